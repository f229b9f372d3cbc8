"""Which notebooks a grid calls for, the data that each reads, and the figures that each draws.

An entry of figures.yaml is a part of a notebook. The part begins at the cell tagged with the
entry's name, and ends where the next part begins. Cells before the first part always run.
Our listing is in notebooks/. A study's own lies beside its configuration.
"""

import warnings
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from interim import InputError, InputWarning
from interim.runs.interface import require_choice
from study.configuration import at_key, read_yaml
from study.grid import Grid

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"
_KEYS = (
    "experiments figures notebook parameters reads files exhibits section only_with paper".split()
)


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
    files: list[Path] = field(default_factory=list)  # and those beside its listing
    ours: bool = False  # a chapter about the project's own experiments
    in_own_folder: bool = False  # it runs there, and not where Snakemake does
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
        return [grid.output / "data" / name for name in summaries + self.reads] + self.files

    def plan(self, grid: Grid) -> dict[str, Any]:
        """The arguments of scripts/render.py."""
        return {
            "parameters": self.parameters | {"output": str(grid.output)},
            "parts": self.parts,
            "experiments": self.experiments,
            "data": self.data_files(grid),
            "figures": list(self.figures),
            "headlines": grid.configuration.get("headlines", True),
            "in_own_folder": self.in_own_folder,
        }


def read_catalogue(present: Collection[str] = ()) -> list[Notebook]:
    """A run for each entry of every figures.yaml of notebooks/, given the study's experiments."""
    parts: dict[str, Notebook] = {}
    listings = sorted(NOTEBOOKS.rglob("figures.yaml"), key=lambda path: (len(path.parts), path))
    for listing in listings:
        for part in _read_listing(listing, present):
            if part.name in parts:
                raise InputError(f"{listing}: another entry is also called '{part.name}'")
            parts[part.name] = replace(part, ours=listing.parent == NOTEBOOKS)
    return list(parts.values())


def _read_listing(listing: Path, present: Collection[str]) -> list[Notebook]:
    with at_key(str(listing)):
        return [_part(listing, name, entry, present) for name, entry in read_yaml(listing).items()]


def _part(listing: Path, name: str, entry: Any, present: Collection[str]) -> Notebook:
    if not isinstance(entry, dict):
        raise InputError(f"{name}: an entry must have keys, such as experiments and figures")
    for key in entry:
        require_choice("key", key, _KEYS)
    listed = entry.get("figures", [])
    figures = listed if isinstance(listed, dict) else dict.fromkeys(listed, {})
    needs = [about.get("experiments", []) for about in (entry, *figures.values())]
    source = listing.parent / f"{entry.get('notebook', name)}.ipynb"
    files = [listing.parent / file for file in entry.get("files", [])]
    for path in source, *files:
        if not path.is_file():
            raise InputError(f"{name}: there is no file {path}")
    return Notebook(
        name,
        source,
        {figure: about.get("caption", "") for figure, about in figures.items()},
        sorted(set().union(*needs)),
        entry.get("parameters", {}),
        title=entry.get("section", ""),
        reads=entry.get("reads", []) + (["exhibits.json"] if entry.get("exhibits") else []),
        files=files,
        paper=entry.get("paper", False),
        in_report="only_with" not in entry or _overlap(entry["only_with"], present),
    )


def plan_notebooks(grid: Grid) -> list[Notebook]:
    experiments = grid.configuration["experiments"]
    notebooks = _project_notebooks(grid) + _own_notebooks(grid)
    shown = {name for notebook in notebooks if notebook.in_report for name in notebook.experiments}
    for name, experiment in experiments.items():
        in_report = "plot" in experiment or name not in shown
        notebooks.append(replace(_experiment_notebook(grid, name), in_report=in_report))
    notebooks += [_market_notebook(*each) for each in grid.configuration["tables"].items()]
    _require_distinct("notebooks", [notebook.name for notebook in notebooks])
    _require_distinct("figures", [name for notebook in notebooks for name in notebook.figures])
    return notebooks


def _require_distinct(what: str, names: list[str]) -> None:
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"two of the study's {what} are called '{name}'. Rename yours")


def _project_notebooks(grid: Grid) -> list[Notebook]:
    """A part runs if the grid has any of its experiments. One that has none goes with them."""
    present = grid.configuration["experiments"].keys()
    catalogue = read_catalogue(present - grid.namesakes)
    running = [
        part
        for part in catalogue
        if (not part.experiments or _overlap(part.experiments, present))
        and not (part.ours and _overlap(part.experiments, grid.namesakes))
    ]
    return _runs_of(running, catalogue) if any(part.experiments for part in running) else []


def _own_notebooks(grid: Grid) -> list[Notebook]:
    """Those of the figures.yaml beside the study's configuration."""
    folder = grid.folder
    if not folder or folder.resolve().is_relative_to(NOTEBOOKS.resolve()):
        return []
    if not (folder / "figures.yaml").exists():
        return []
    catalogue, running = _read_listing(folder / "figures.yaml", grid.experiments), []
    for part in catalogue:
        if not part.experiments or _overlap(part.experiments, grid.experiments):
            running.append(part)
        else:
            doubt = f"figures.yaml: {part.name} does not run, since the study has none of"
            warnings.warn(f"{doubt} {', '.join(part.experiments)}", InputWarning, stacklevel=2)
    return [replace(each, in_own_folder=True) for each in _runs_of(running, catalogue)]


def _runs_of(running: list[Notebook], catalogue: list[Notebook]) -> list[Notebook]:
    """One run for all the running parts of each notebook."""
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
        files=sorted({file for part in parts for file in part.files}),
        ours=parts[0].ours,
        paper=all(part.paper for part in parts),
        in_report=any(part.in_report for part in parts),
        parts={part.name: part in parts for part in catalogue if part.source == source},
    )


def _overlap(names: Collection[str], others: Collection[str]) -> bool:
    return not set(names).isdisjoint(others)


def _experiment_notebook(grid: Grid, name: str) -> Notebook:
    experiment = grid.configuration["experiments"][name]
    run, source = f"experiment_{name}", NOTEBOOKS / "experiment.ipynb"
    parameters = {
        "experiment": name,
        "title": experiment.get("title"),
        "labels": grid.labels(name),
        **experiment.get("plot", {}),
    }
    return Notebook(run, source, {run: ""}, [name], parameters, f"The experiment “{name}”")


def _market_notebook(name: str, table: dict[str, Any]) -> Notebook:
    run, source = f"market_{name}", NOTEBOOKS / "market.ipynb"
    figures, reads = {f"waves_of_{name}": "", run: ""}, [f"positions/{name}.csv"]
    parameters = {"market": name, "noise": table.get("noise")}
    return Notebook(run, source, figures, [name], parameters, f"Your market “{name}”", reads)
