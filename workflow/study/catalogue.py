"""Which notebooks a grid calls for, the data that each reads, and the figures that each draws.

An entry of figures.yaml is a part of a notebook. The part begins at the cell tagged with the
entry's name, and ends where the next part begins. Cells before the first part always run.
"""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import yaml

from interim import InputError
from study.grid import Grid

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"


@dataclass(frozen=True)
class Notebook:
    """One run of a notebook, or of some of its parts."""

    name: str
    source: Path
    figures: dict[str, str]  # those that this run writes, each with its caption or ""
    experiments: list[str]  # whose summaries it reads, whether or not the grid has them
    parameters: dict[str, Any]
    title: str  # in the report, or "" for the notebook's own heading
    reads: list[str] = field(default_factory=list)  # other files of the data folder
    paper: bool = False
    in_report: bool = True
    parts: dict[str, bool] = field(default_factory=dict)  # whether each of them runs
    also_shows: dict[str, str] = field(default_factory=dict)  # figures that another run writes

    @property
    def runs_by_default(self) -> bool:
        return self.in_report or self.paper

    def data_files(self, grid: Grid) -> list[Path]:
        summaries = [
            f"summaries/{name}.csv" for name in self.experiments if name in grid.experiments
        ]
        return [grid.output / "data" / name for name in summaries + self.reads]

    def plan(self, grid: Grid) -> dict[str, Any]:
        """The arguments of scripts/render.py."""
        return {
            "parameters": self.parameters | {"output": str(grid.output)},
            "parts": self.parts,
            "experiments": self.experiments,
            "data": self.data_files(grid),
            "figures": list(self.figures),
        }


def read_catalogue(present: Collection[str] = ()) -> list[Notebook]:
    """A run for each entry of every figures.yaml, in a study with these experiments."""
    parts: dict[str, Notebook] = {}
    listings = sorted(NOTEBOOKS.rglob("figures.yaml"), key=lambda path: (len(path.parts), path))
    for listing in listings:
        for name, entry in (yaml.safe_load(listing.read_bytes()) or {}).items():
            if name in parts:
                raise InputError(f"{listing}: another entry is also called '{name}'")
            listed = entry.get("figures", [])
            figures = listed if isinstance(listed, dict) else dict.fromkeys(listed, {})
            needs = [about.get("experiments", []) for about in (entry, *figures.values())]
            parts[name] = Notebook(
                name,
                listing.with_name(f"{entry.get('notebook', name)}.ipynb"),
                {figure: about.get("caption", "") for figure, about in figures.items()},
                sorted(set().union(*needs)),
                entry.get("parameters", {}),
                title=entry.get("section", ""),
                reads=entry.get("reads", []) + (["exhibits.json"] if entry.get("exhibits") else []),
                paper=entry.get("paper", False),
                in_report="only_with" not in entry or _overlap(entry["only_with"], present),
            )
    return list(parts.values())


def plan_notebooks(grid: Grid) -> list[Notebook]:
    experiments = grid.configuration["experiments"]
    notebooks = _listed_notebooks(experiments)
    shown = {name for notebook in notebooks if notebook.in_report for name in notebook.experiments}
    for name, experiment in experiments.items():
        in_report = "plot" in experiment or name not in shown
        notebooks.append(replace(_experiment_notebook(name, experiment), in_report=in_report))
    return notebooks + [_market_notebook(*each) for each in grid.configuration["tables"].items()]


def _listed_notebooks(present: Collection[str]) -> list[Notebook]:
    """A part runs if the grid has any of its experiments. One that has none goes with them."""
    catalogue = read_catalogue(present)
    running = [
        part for part in catalogue if not part.experiments or _overlap(part.experiments, present)
    ]
    if not any(part.experiments for part in running):
        return []
    notebooks = []
    for source in dict.fromkeys(part.source for part in running):
        parts = [part for part in running if part.source == source]
        whole, papers = _joined(parts, catalogue), [part for part in parts if part.paper]
        if papers and not whole.paper:
            # The paper's figures get a short run of their own, which waits for nothing else.
            short = _joined(papers, catalogue)
            notebooks.append(replace(short, name=f"{short.name}_paper", in_report=False))
            for figure in short.figures:
                whole.also_shows[figure] = whole.figures.pop(figure)
        notebooks.append(whole)
    return notebooks


def _joined(parts: list[Notebook], catalogue: list[Notebook]) -> Notebook:
    source = parts[0].source
    return Notebook(
        source.stem,
        source,
        {name: caption for part in parts for name, caption in part.figures.items()},
        sorted({name for part in parts for name in part.experiments}),
        {name: value for part in parts for name, value in part.parameters.items()},
        title=parts[0].title,
        reads=sorted({name for part in parts for name in part.reads}),
        paper=all(part.paper for part in parts),
        in_report=any(part.in_report for part in parts),
        parts={part.name: part in parts for part in catalogue if part.source == source},
    )


def _overlap(names: Collection[str], others: Collection[str]) -> bool:
    return not set(names).isdisjoint(others)


def _experiment_notebook(name: str, experiment: dict[str, Any]) -> Notebook:
    run, source = f"experiment_{name}", NOTEBOOKS / "experiment.ipynb"
    parameters = {
        "experiment": name,
        "title": experiment.get("title"),
        **experiment.get("plot", {}),
    }
    return Notebook(run, source, {run: ""}, [name], parameters, f"The experiment “{name}”")


def _market_notebook(name: str, table: dict[str, Any]) -> Notebook:
    run, source = f"market_{name}", NOTEBOOKS / "market.ipynb"
    figures, reads = {f"waves_of_{name}": "", run: ""}, [f"positions/{name}.csv"]
    parameters = {"market": name, "noise": table.get("noise")}
    return Notebook(run, source, figures, [name], parameters, f"Your market “{name}”", reads)
