"""What the jobs that render a notebook and the report are told."""

from pathlib import Path
from typing import Any

from study.catalogue import Notebook
from study.grid import Grid


def data_files(grid: Grid, notebook: Notebook) -> list[Path]:
    present = [name for name in notebook.experiments if name in grid.experiments]
    names = [f"summaries/{name}.csv" for name in present] + notebook.reads
    return [grid.output / "data" / name for name in names]


def figure_files(grid: Grid, notebook: Notebook, suffix: str = "png") -> list[Path]:
    return [grid.output / "figures" / f"{figure.name}.{suffix}" for figure in notebook.figures]


def render_plan(grid: Grid, notebook: Notebook) -> dict[str, Any]:
    return {
        "parameters": notebook.parameters,
        "parts": notebook.parts,
        "experiments": notebook.experiments,
        "data": data_files(grid, notebook),
        "figures": figure_files(grid, notebook),
    }


def chapter_plan(notebook: Notebook) -> dict[str, Any]:
    captions = {figure.name: figure.caption for figure in notebook.figures}
    return {"name": notebook.name, "title": notebook.title, "captions": captions}
