"""The stored formats: Parquet results, with a row per trial, and the summary made from them."""

import json
import os
from collections.abc import Iterable
from io import BytesIO
from pathlib import Path
from typing import Any

import polars as pl

from interim import InputError
from interim.files import write_atomically
from study.measures import CELL

FORMAT_VERSION = 1
# While a rule renders a notebook, this variable lists the experiments that the rule knows it reads.
DECLARED = "STUDY_DECLARED_EXPERIMENTS"
# And this one the figures that the rule must write, one a line.
WANTED = "STUDY_WANTED_FIGURES"
# And this one is "no" if figures go without their titles.
HEADLINES = "STUDY_HEADLINES"


def write_results(frame: pl.DataFrame, path: str | Path) -> None:
    buffer = BytesIO()
    frame.with_columns(format_version=FORMAT_VERSION).write_parquet(buffer)
    write_atomically(path, buffer.getvalue())


def read_results(path: str | Path) -> pl.DataFrame:
    frame = pl.read_parquet(Path(path).read_bytes())
    if (frame["format_version"] > FORMAT_VERSION).any():
        raise InputError(f"{path} has a newer format than this release reads. Upgrade interim.")
    return frame.drop("format_version")


def read_arguments(job: str | Path) -> Any:
    """From a job file, as `study.jobs` writes it."""
    return json.loads(Path(job).read_bytes())["arguments"]


def write_csv(frame: pl.DataFrame, path: str | Path) -> None:
    write_atomically(path, frame.write_csv(float_scientific=False).encode())


def read_summary(path: str | Path) -> pl.DataFrame:
    """With a column more for each model parameter and scheduler option that any row sets."""
    return _with_settings(_read_cells(path))


def measures_in(summary: pl.DataFrame) -> list[str]:
    """The columns that are means, and so have an interval."""
    return [name.removesuffix("_ci") for name in summary.columns if name.endswith("_ci")]


def _read_cells(path: str | Path) -> pl.DataFrame:
    schema = dict.fromkeys(CELL, pl.String()) | {"n": pl.Int64(), "m": pl.Int64()}
    content = Path(path).read_bytes()
    measures = measures_in(pl.read_csv(content, n_rows=0, infer_schema=False))
    numbers = {name + end: pl.Float64() for name in measures for end in ("", "_ci")}
    return pl.read_csv(content, schema_overrides=schema | numbers, infer_schema_length=None)


def _with_settings(summary: pl.DataFrame) -> pl.DataFrame:
    settings = [
        json.loads(parameters) | json.loads(options)
        for parameters, options in summary.select("parameters", "options").rows()
    ]
    defaults = {"slots": 1, "rule": "standard", "proposing": "applicants"}
    names = {name: None for each in (defaults, *settings) for name in each}
    return summary.with_columns(
        pl.Series(name, [each.get(name, defaults.get(name)) for each in settings], strict=False)
        for name in names
        if name not in summary.columns
    )


def read_experiments(output: str | Path, *experiments: str) -> pl.DataFrame:
    """The summary's rows for these experiments, from a study's folder.

    An experiment that the study lacks gives no rows. A fresh clone has only the committed summary
    of the whole study, which is then read instead.
    """
    if DECLARED in os.environ and (others := set(experiments) - set(os.environ[DECLARED].split())):
        raise InputError(
            f"list the experiment '{min(others)}' in figures.yaml, or a change to it would leave "
            "this notebook's figures stale"
        )
    data = Path(output, "data")
    # If all are lacking, another of the rule's inputs gives the columns. The whole summary is no
    # input, and may not be made yet.
    declared = os.environ.get(DECLARED, "").split()
    files = _summaries(data, experiments) or _summaries(data, declared) or [data / "summary.csv"]
    cells = pl.concat(map(_read_cells, files), how="diagonal_relaxed")
    return _with_settings(rows_of(cells, *experiments))


def _summaries(data: Path, experiments: Iterable[str]) -> list[Path]:
    paths = [data / "summaries" / f"{name}.csv" for name in sorted(set(experiments))]
    return [path for path in paths if path.exists()]


def rows_of(summary: pl.DataFrame, *experiments: str, **equal: object) -> pl.DataFrame:
    return summary.filter(pl.col("experiment").is_in(experiments), **equal)
