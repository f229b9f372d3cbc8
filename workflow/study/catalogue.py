"""Which notebooks a grid calls for, and the figures that each draws."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from study.grid import Grid

_FIGURES = Path(__file__).parents[2] / "notebooks" / "figures.yaml"


@dataclass(frozen=True)
class Figure:
    name: str
    section: str
    caption: str


@dataclass(frozen=True)
class Notebook:
    name: str
    source: str
    figures: list[Figure]
    parameters: dict[str, Any]


def plan_notebooks(grid: Grid) -> list[Notebook]:
    experiments, tables = grid.configuration["experiments"], grid.configuration["tables"]
    notebooks: list[Notebook] = []

    def add(name: str, source: str, figures: list[Figure], **more: Any) -> None:
        parameters = {"output": str(grid.output), "wanted": [each.name for each in figures]}
        notebooks.append(Notebook(name, source, figures, parameters | more))

    shown: set[str] = set()
    for source, entry in yaml.safe_load(_FIGURES.read_text("utf-8")).items():
        drawn = {
            name: about
            for name, about in entry["figures"].items()
            if experiments.keys() & about["experiments"]
        }
        shown.update(name for about in drawn.values() for name in about["experiments"])
        if drawn:
            section = entry["section"]
            add(source, source, [Figure(name, section, drawn[name]["caption"]) for name in drawn])

    for name, experiment in experiments.items():
        if "plot" in experiment or name not in shown:
            caption = experiment.get("title", f"The experiment '{name}'.")
            figure = Figure(f"experiment_{name}", "Further experiments", caption)
            add(figure.name, "experiment", [figure], experiment=name, **experiment.get("plot", {}))
    for name, table in tables.items():
        caption = f"Every suitable scheduler on the market '{name}'."
        if "noise" in table:
            caption += f" Blank values are drawn within ±{table['noise']} of their priors."
        figure = Figure(f"market_{name}", "Your markets", caption)
        add(figure.name, "market", [figure], market=name)
    return notebooks
