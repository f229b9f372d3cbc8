"""Job files, by which Snakemake notices an edited import, argument or table.

A job's file is one of its inputs. It holds the job's arguments, a digest of its code and the
checksums of the user's files that it reads. It is rewritten only when one of those changes, so
Snakemake's ordinary rule, to rerun a job whose input is newer than its output, does the rest.
Job files are written as the Snakefile is read, before Snakemake looks at any input.
"""

import hashlib
import json
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from interim.files import write_atomically
from study.batches import Markets, Run
from study.fingerprint import code_digest, registered_file
from study.grid import Grid

SCRIPTS = Path(__file__).resolve().parents[1] / "scripts"


def write_job(
    path: Path,
    script: str,
    arguments: Any = None,
    uses: Sequence[Path] | None = None,
    files: Iterable[str | Path] = (),
) -> Path:
    """`uses` is the code that the script loads by name, and `files` the user's that it reads."""
    job = {
        "arguments": arguments,
        "code": code_digest(SCRIPTS / f"{script}.py", uses),
        "files": [hashlib.sha256(Path(file).read_bytes()).hexdigest() for file in files],
    }
    content = json.dumps(job, default=str).encode()
    if not path.exists() or path.read_bytes() != content:
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, content)
    return path


def write_grid_jobs(grid: Grid, folder: Path) -> None:
    """For each job of the rules that have wildcards."""
    for name, conversion in grid.conversions.items():
        path = folder / "to_parquet" / f"{name}.json"
        write_job(path, "to_parquet", conversion.arguments, files=conversion.files)
    for batch, markets in grid.markets.items():
        write_job(folder / "instances" / f"{batch}.json", "instances", markets.definitions)
        if markets.full_information:
            _write_simulation(folder / "simulate" / batch / "full-information.json", grid, markets)
    for name, run in grid.runs.items():
        _write_simulation(folder / "simulate" / f"{name}.json", grid, grid.markets[run.batch], run)
    for name, batch in grid.tables.items():
        uses = [registered_file("schedulers", "lookahead")]
        write_job(folder / "positions" / f"{name}.json", "position_loads", batch, uses)
    for name in grid.experiments:
        write_job(folder / "summarise" / f"{name}.json", "summarise", grid.result_files(name))


def code_used(markets: Markets, run: Run | None) -> list[Path]:
    """The model, scheduler and measures that a simulation loads by name."""
    model = [] if markets.table else [registered_file("models", markets.model)]
    if run is None:
        return model
    measures = [registered_file("measures", name) for name in run.measures]
    return [*model, registered_file("schedulers", run.algorithm), *measures]


def _write_simulation(path: Path, grid: Grid, markets: Markets, run: Run | None = None) -> None:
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
    write_job(path, "simulate", arguments, code_used(markets, run))
