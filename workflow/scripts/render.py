"""Execute a notebook with papermill, and stamp its figures with what drew them."""

import json
import os
import sys
from pathlib import Path

import papermill

from interim import InputError
from study.execution.notebooks import ENGINE
from study.results import DECLARED
from study.stamps import origin, stamp


def main(source: str, output: str, plan_json: str) -> None:
    plan = json.loads(plan_json)
    parameters = plan["parameters"]
    # papermill would only warn, and draw the figure with a default.
    if unknown := parameters.keys() - papermill.inspect_notebook(source).keys():
        raise InputError(f"{source} has no parameter {', '.join(sorted(unknown))}")
    os.environ.update({"SOURCE_DATE_EPOCH": "0", DECLARED: " ".join(plan["experiments"])})
    papermill.execute_notebook(source, output, parameters, engine_name=ENGINE, progress_bar=False)
    made_from = origin(Path(source), parameters, plan["data"])
    for figure in plan["figures"]:
        stamp(Path(figure), made_from)


if __name__ == "__main__":
    main(*sys.argv[1:])
