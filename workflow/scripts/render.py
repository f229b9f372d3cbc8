"""Execute a notebook with papermill."""

import json
import os
import sys
import tempfile

import papermill
from traitlets.config import Config

from interim import InputError


def main(source: str, output: str, given: str) -> None:
    parameters = json.loads(given)
    # papermill would only warn, and draw the figure with a default.
    if unknown := parameters.keys() - papermill.inspect_notebook(source).keys():
        raise InputError(f"{source} has no parameter {', '.join(sorted(unknown))}")
    os.environ["SOURCE_DATE_EPOCH"] = "0"
    with tempfile.TemporaryDirectory() as folder:
        # Sockets in a folder of its own, since notebooks run at once can race for a port.
        sockets = Config({"KernelManager": {"transport": "ipc", "ip": f"{folder}/kernel"}})
        papermill.execute_notebook(
            source, output, parameters, kernel_name="python3", progress_bar=False, config=sockets
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
