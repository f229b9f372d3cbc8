"""Execute a notebook with papermill, and stamp its figures with what drew them."""

import os
import sys
from pathlib import Path
from typing import Any

from interim import InputError
from study.results import DECLARED, read_arguments
from study.stamps import origin, stamp


def render(source: Path, output: Path, plan: dict[str, Any]) -> None:
    import papermill  # after `study`, which makes this import a second quicker

    parameters = plan["parameters"]
    # papermill would only warn, and draw the figure with a default.
    if unknown := parameters.keys() - papermill.inspect_notebook(source).keys():
        raise InputError(f"{source} has no parameter {', '.join(sorted(unknown))}")
    os.environ.update({"SOURCE_DATE_EPOCH": "0", DECLARED: " ".join(plan["experiments"])})
    papermill.execute_notebook(
        source, output, parameters, kernel_name="python3", progress_bar=False
    )
    made_from = origin(source, parameters, plan["data"])
    for figure in plan["figures"]:
        stamp(Path(figure), made_from)


if __name__ == "__main__":
    job, source, output = sys.argv[1:]
    render(Path(source), Path(output), read_arguments(job))
