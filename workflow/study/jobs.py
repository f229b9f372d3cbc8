"""Job files, by which Snakemake notices an edited import, argument or table.

A job's file is one of its inputs. It holds the job's arguments, a hash of its code and the
checksums of the user's files that it reads. It is named by its content, and never rewritten. So a
change gives the job a new input, which Snakemake reruns it for, and reading the Snakefile with
another configuration cannot disturb a run that is under way.
"""

import hashlib
import json
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from interim.files import write_atomically
from study.batches import Markets, Simulation
from study.fingerprint import code_digest, registered_file
from study.grid import Grid

SCRIPTS = Path(__file__).resolve().parents[1] / "scripts"


class JobFiles:
    """The current file of each job, by the job's name."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.paths: dict[str, Path] = {}

    def write(
        self,
        name: str,
        script: str,
        arguments: Any = None,
        uses: Sequence[Path] | None = None,
        files: Iterable[str | Path] = (),
    ) -> Path:
        """`uses` is the code that the script loads by name, and `files` what else it reads."""
        job = {
            "arguments": arguments,
            "code": code_digest(SCRIPTS / f"{script}.py", uses),
            "files": [hashlib.sha256(Path(file).read_bytes()).hexdigest() for file in files],
        }
        content = json.dumps(job, default=str).encode()
        path = self.folder / name / f"{hashlib.sha256(content).hexdigest()[:16]}.json"
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(path, content)
        self.paths[name] = path
        return path

    def remove_other_versions(self) -> None:
        """If one is wanted again, it is then newer than the outputs that replaced its own."""
        for path in self.paths.values():
            for other in set(path.parent.glob("*.json")) - {path}:
                other.unlink()


def write_grid_jobs(grid: Grid, folder: Path) -> JobFiles:
    """For each job of the rules that have wildcards."""
    jobs = JobFiles(folder)
    for name, conversion in grid.conversions.items():
        jobs.write(f"to_parquet/{name}", "to_parquet", conversion.arguments, files=conversion.files)
    for batch, markets in grid.markets.items():
        jobs.write(f"instances/{batch}", "instances", markets.definitions)
        if markets.full_information:
            _write_simulation(jobs, f"{batch}/full-information", grid, markets)
    for name, run in grid.runs.items():
        _write_simulation(jobs, name, grid, grid.markets[run.batch], run)
    for name, batch in grid.tables.items():
        uses = [registered_file("schedulers", "lookahead")]
        jobs.write(f"positions/{name}", "position_loads", batch, uses)
    for name in grid.experiments:
        jobs.write(f"summarise/{name}", "summarise", grid.result_files(name))
        jobs.write(f"latex_table/{name}", "latex_table", grid.table_layout(name))
    return jobs


def _code_used(markets: Markets, run: Simulation | None) -> list[Path]:
    """The model, scheduler and measures that a simulation loads by name."""
    model = [] if markets.table else [registered_file("models", markets.model)]
    if run is None:
        return model
    measures = [registered_file("measures", name) for name in run.measures]
    return [*model, registered_file("schedulers", run.algorithm), *measures]


def _write_simulation(
    jobs: JobFiles, name: str, grid: Grid, markets: Markets, run: Simulation | None = None
) -> None:
    arguments: dict[str, Any] = {"model": markets.model}
    if markets.table:
        arguments["table"] = str(grid.source_file(markets.table))
    if run:
        settings = [
            setting | {"start": str(grid.source_file(start))} if start else setting
            for setting, start in zip(run.settings, run.starts, strict=True)
        ]
        arguments["settings"] = json.dumps(settings)
        arguments["measures"] = run.measures
    jobs.write(f"simulate/{name}", "simulate", arguments, _code_used(markets, run))
