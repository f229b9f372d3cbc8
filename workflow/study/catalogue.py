"""Which notebooks a grid calls for, the data that each reads, and the figures that each draws.

An entry of figures.yaml is a part of a notebook. The part begins at the cell tagged with the
entry's name, and ends where the next part begins. Cells before the first part always run.
"""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import yaml

from interim import InputError
from study.grid import Grid

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"


@dataclass(frozen=True)
class Figure:
    name: str
    part: str
    caption: str = ""


@dataclass(frozen=True)
class Part:
    """An entry of figures.yaml."""

    name: str
    source: Path
    figures: list[Figure]
    experiments: list[str]
    reads: list[str]
    paper: bool
    only_with: list[str] | None
    parameters: dict[str, Any]
    section: str


@dataclass(frozen=True)
class Notebook:
    """One run of a notebook."""

    name: str
    source: Path
    figures: list[Figure]  # that this run writes
    experiments: list[str]  # whose summaries it reads, whether or not the grid has them
    parameters: dict[str, Any]
    reads: list[str] = field(default_factory=list)  # other files of the data folder
    paper: bool = False
    parts: dict[str, bool] = field(default_factory=dict)  # whether each of the notebook's runs
    in_report: bool = True
    title: str = ""  # in the report; by default the notebook's own heading

    @property
    def runs_by_default(self) -> bool:
        return self.in_report or self.paper


def read_catalogue() -> list[Part]:
    """The entries of every figures.yaml, those of the top folder first."""
    parts: dict[str, Part] = {}
    listings = sorted(NOTEBOOKS.rglob("figures.yaml"), key=lambda path: (len(path.parts), path))
    for listing in listings:
        for name, entry in (yaml.safe_load(listing.read_bytes()) or {}).items():
            if name in parts:
                raise InputError(f"{listing}: another entry is also called '{name}'")
            parts[name] = _read_part(listing, name, entry)
    return list(parts.values())


def _read_part(listing: Path, name: str, entry: dict[str, Any]) -> Part:
    figures = entry.get("figures", {})
    if isinstance(figures, list):
        figures = {figure: {} for figure in figures}
    experiments = {
        each for about in (entry, *figures.values()) for each in about.get("experiments", [])
    }
    return Part(
        name,
        listing.with_name(f"{entry.get('notebook', name)}.ipynb"),
        [Figure(figure, name, about.get("caption", "")) for figure, about in figures.items()],
        sorted(experiments),
        reads=entry.get("reads", []) + (["exhibits.json"] if entry.get("exhibits") else []),
        paper=entry.get("paper", False),
        only_with=entry.get("only_with"),
        parameters=entry.get("parameters", {}),
        section=entry.get("section", ""),
    )


def plan_notebooks(grid: Grid) -> list[Notebook]:
    listed = _listed_notebooks(grid)
    shown = {name for notebook in listed if notebook.in_report for name in notebook.experiments}
    general = [
        _experiment_notebook(grid, name, experiment, "plot" in experiment or name not in shown)
        for name, experiment in grid.configuration["experiments"].items()
    ]
    markets = [_market_notebook(grid, *each) for each in grid.configuration["tables"].items()]
    return listed + general + markets


def _listed_notebooks(grid: Grid) -> list[Notebook]:
    """A part runs if the grid has any of its experiments. One that has none goes with them."""
    catalogue, present = read_catalogue(), set(grid.configuration["experiments"])
    if not any(present.intersection(part.experiments) for part in catalogue):
        return []
    notebooks = []
    for source in dict.fromkeys(part.source for part in catalogue):
        every = [part for part in catalogue if part.source == source]
        parts = [part for part in every if not part.experiments or present & {*part.experiments}]
        papers = [part for part in parts if part.paper]
        if not parts:
            continue
        whole = _run_of(grid, parts, every)
        if papers and papers != parts:
            # The paper's figures get a short run of their own, which waits for nothing else.
            short = _run_of(grid, papers, every)
            notebooks.append(replace(short, name=f"{short.name}_paper", in_report=False))
            whole = replace(
                whole, figures=[each for each in whole.figures if each not in short.figures]
            )
        notebooks.append(whole)
    return notebooks


def _run_of(grid: Grid, parts: list[Part], every: list[Part]) -> Notebook:
    present = set(grid.configuration["experiments"])
    parameters = {name: value for part in parts for name, value in part.parameters.items()}
    return Notebook(
        parts[0].source.stem,
        parts[0].source,
        [figure for part in parts for figure in part.figures],
        sorted({name for part in parts for name in part.experiments}),
        {"output": str(grid.output), **parameters},
        reads=sorted({name for part in parts for name in part.reads}),
        paper=all(part.paper for part in parts),
        parts={part.name: part in parts for part in every},
        in_report=any(part.only_with is None or present & {*part.only_with} for part in parts),
        title=parts[0].section,
    )


def _experiment_notebook(
    grid: Grid, name: str, experiment: dict[str, Any], in_report: bool
) -> Notebook:
    parameters = {"output": str(grid.output), "experiment": name, **experiment.get("plot", {})}
    if "title" in experiment:
        parameters["title"] = experiment["title"]
    run = f"experiment_{name}"
    return Notebook(
        run,
        NOTEBOOKS / "experiment.ipynb",
        [Figure(run, run)],
        [name],
        parameters,
        in_report=in_report,
        title=f"The experiment “{name}”",
    )


def _market_notebook(grid: Grid, name: str, table: dict[str, Any]) -> Notebook:
    run = f"market_{name}"
    return Notebook(
        run,
        NOTEBOOKS / "market.ipynb",
        [Figure(f"waves_of_{name}", run), Figure(run, run)],
        [name],
        {"output": str(grid.output), "market": name, "noise": table.get("noise")},
        reads=[f"positions/{name}.csv"],
        title=f"Your market “{name}”",
    )
