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
from study.measures import added_measures
from study.results import measures_in, write_csv


def _own_rows(summary: pl.DataFrame, experiment: str) -> pl.DataFrame:
    """As its own summary had them: without the measures that only other experiments take."""
    rows = summary.filter(experiment=experiment)
    added = [[name, f"{name}_ci"] for name in added_measures(measures_in(rows))]
    taken = [column for pair in added if rows[pair[0]].count() for column in pair]
    return rows.select(pl.exclude(sum(added, [])), *taken)


def main(configuration: str, folder: str) -> None:
    given = yaml.safe_load(Path(configuration).read_bytes()) | {"output": folder}
    grid, data = plan_grid(given, [Path(configuration)]), Path(folder, "data")
    summary = pl.read_csv((data / "summary.csv").read_bytes(), infer_schema=False)
    for name in "summaries", "notebooks":
        (data / name).mkdir(parents=True, exist_ok=True)
    for name in grid.experiments:
        write_csv(_own_rows(summary, name), data / "summaries" / f"{name}.csv")

    for notebook in plan_notebooks(grid):
        if notebook.runs_by_default and not notebook.reads:
            executed = data / "notebooks" / f"{notebook.name}.ipynb"
            render(notebook.source, executed, notebook.plan(grid))


if __name__ == "__main__":
    main(*sys.argv[1:])
