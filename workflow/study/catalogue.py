"""Which notebooks a grid calls for, the data that each reads, and the figures that each draws."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from interim import InputError
from study.grid import Grid

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"


@dataclass(frozen=True)
class Figure:
    name: str
    section: str
    caption: str


@dataclass(frozen=True)
class Notebook:
    """One rendering of a notebook."""

    name: str
    source: Path
    figures: list[Figure]
    experiments: list[str]  # whose summaries it reads, whether or not the grid has them
    parameters: dict[str, Any]
    reads: list[str] = field(default_factory=list)  # other files of the data folder
    paper: bool = False


def read_catalogue() -> dict[Path, dict[str, Any]]:
    """Each listed notebook's entry, those of the top folder first."""
    entries: dict[Path, dict[str, Any]] = {}
    listings = sorted(NOTEBOOKS.rglob("figures.yaml"), key=lambda path: (len(path.parts), path))
    for listing in listings:
        for name, entry in (yaml.safe_load(listing.read_bytes()) or {}).items():
            if name in {source.stem for source in entries}:
                raise InputError(f"{listing}: another notebook is also called '{name}'")
            entries[listing.with_name(f"{name}.ipynb")] = entry
    return entries


def plan_notebooks(grid: Grid) -> list[Notebook]:
    listed = _listed_notebooks(grid)
    shown = {name for notebook in listed for name in notebook.experiments}
    general = [
        _experiment_notebook(grid, name, experiment)
        for name, experiment in grid.configuration["experiments"].items()
        if "plot" in experiment or name not in shown
    ]
    markets = [_market_notebook(grid, *each) for each in grid.configuration["tables"].items()]
    return listed + general + markets


def _listed_notebooks(grid: Grid) -> list[Notebook]:
    """A notebook runs if the grid has any of its experiments. One that has none goes with them."""
    notebooks = []
    for source, entry in read_catalogue().items():
        listed = entry.get("figures", {})
        needed = {name for about in listed.values() for name in about.get("experiments", [])}
        if not needed or needed & grid.configuration["experiments"].keys():
            section = entry["section"]
            notebook = Notebook(
                source.stem,
                source,
                [Figure(name, section, about["caption"]) for name, about in listed.items()],
                sorted(needed),
                {"output": str(grid.output)},
                reads=entry.get("reads", []) + (["exhibits.json"] if entry.get("exhibits") else []),
                paper=entry.get("paper", False),
            )
            notebooks.append(notebook)
    return notebooks if any(notebook.experiments for notebook in notebooks) else []


def _experiment_notebook(grid: Grid, name: str, experiment: dict[str, Any]) -> Notebook:
    caption = experiment.get("title", f"The experiment '{name}'.")
    figure = Figure(f"experiment_{name}", "Further experiments", caption)
    parameters = {"output": str(grid.output), "experiment": name, **experiment.get("plot", {})}
    if "title" in experiment:
        parameters["title"] = experiment["title"]
    return Notebook(figure.name, NOTEBOOKS / "experiment.ipynb", [figure], [name], parameters)


def _market_notebook(grid: Grid, name: str, table: dict[str, Any]) -> Notebook:
    caption = f"Every suitable scheduler on the market '{name}'."
    if "noise" in table:
        caption += f" Blank values are drawn within ±{table['noise']} of their priors."
    figure = Figure(f"market_{name}", "Your markets", caption)
    waves = Figure(
        f"waves_of_{name}",
        figure.section,
        "Above: the plans that no other with as many waves beats on both interviews and match "
        "value. Below: lookahead with each number of waves and slots. Where ratings tie, a run "
        "that ends stable also gains seats from its tie rule.",
    )
    parameters = {"output": str(grid.output), "market": name}
    (source,) = NOTEBOOKS.glob("**/market.ipynb")
    return Notebook(figure.name, source, [waves, figure], [name], parameters)
