"""Draw a study's figures from its summary.csv alone, for a study that takes too long to rerun.

    redraw.py CONFIGURATION FOLDER

A notebook that needs more than summaries is left out.
"""

import sys
from pathlib import Path

import polars as pl
import yaml

from render import render
from study.catalogue import plan_notebooks
from study.grid import plan_grid
from study.results import write_csv


def main(configuration: str, folder: str) -> None:
    given = yaml.safe_load(Path(configuration).read_bytes()) | {"output": folder}
    grid, data = plan_grid(given, [Path(configuration)]), Path(folder, "data")
    summary = pl.read_csv((data / "summary.csv").read_bytes(), infer_schema=False)
    for name in "summaries", "notebooks":
        (data / name).mkdir(parents=True, exist_ok=True)
    for name in grid.experiments:
        write_csv(summary.filter(experiment=name), data / "summaries" / f"{name}.csv")

    for notebook in plan_notebooks(grid):
        if notebook.runs_by_default and not notebook.reads:
            executed = data / "notebooks" / f"{notebook.name}.ipynb"
            render(notebook.source, executed, notebook.plan(grid))


if __name__ == "__main__":
    main(*sys.argv[1:])
