"""Execute a notebook with papermill, and stamp its figures with what drew them."""

import os
import sys
from pathlib import Path
from typing import Any

import study  # noqa: F401 - before nbformat, whose import it makes two seconds quicker

# isort: split
import nbformat
import papermill

from interim import InputError
from study.results import DECLARED, HEADLINES, WANTED, read_arguments
from study.stamps import origin, stamp


def with_parts(source: Path, parts: dict[str, bool]) -> nbformat.NotebookNode:
    """The notebook without the parts that do not run. A part begins at a cell with its tag."""
    notebook: nbformat.NotebookNode = nbformat.read(source, as_version=4)
    kept, runs = [], True
    for cell in notebook.cells:
        for tag in cell.metadata.get("tags", []):
            runs = parts.get(tag, runs)
        if runs:
            kept.append(cell)
    notebook.cells = kept
    return notebook


def render(source: Path, output: Path, plan: dict[str, Any]) -> None:
    parameters = plan["parameters"]
    # papermill would only warn, and draw the figure with a default.
    if unknown := parameters.keys() - papermill.inspect_notebook(source).keys():
        raise InputError(f"{source} has no parameter {', '.join(sorted(unknown))}")
    os.environ["SOURCE_DATE_EPOCH"] = "0"
    os.environ[DECLARED] = " ".join(plan["experiments"])
    os.environ[WANTED] = "\n".join(plan["figures"])
    os.environ[HEADLINES] = "yes" if plan["headlines"] else "no"
    notebook, given, folder = with_parts(source, plan["parts"]), parameters, None
    if plan["in_own_folder"]:  # as in Jupyter, so that it finds its neighbours
        folder = source.resolve().parent
        given = parameters | {"output": os.path.relpath(parameters["output"], folder)}
        os.environ["PYTHONPATH"] = os.pathsep.join([os.getenv("PYTHONPATH", ""), str(folder)])
    papermill.execute_notebook(
        notebook, output, given, kernel_name="python3", progress_bar=False, cwd=folder
    )
    made_from = origin(source, parameters | {HEADLINES: plan["headlines"]}, plan["data"])
    for figure in plan["figures"]:
        stamp(Path(parameters["output"], "figures", f"{figure}.png"), made_from)


if __name__ == "__main__":
    job, source, output = sys.argv[1:]
    render(Path(source), Path(output), read_arguments(job))
