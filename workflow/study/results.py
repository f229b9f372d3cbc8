"""The stored formats: Parquet results, with a row per trial, and the summary made from them."""

import json
from io import BytesIO
from pathlib import Path

import polars as pl

from interim import InputError
from interim.tables.files import write_atomically
from study.measures import CELL, MEASURES

FORMAT_VERSION = 1


def write_results(frame: pl.DataFrame, path: str | Path) -> None:
    buffer = BytesIO()
    frame.with_columns(format_version=FORMAT_VERSION).write_parquet(buffer)
    write_atomically(path, buffer.getvalue())


def read_results(path: str | Path) -> pl.DataFrame:
    frame = pl.read_parquet(Path(path).read_bytes())
    if (frame["format_version"] > FORMAT_VERSION).any():
        raise InputError(f"{path} has a newer format than this release reads. Upgrade interim.")
    return frame.drop("format_version")


def write_csv(frame: pl.DataFrame, path: str | Path) -> None:
    write_atomically(path, frame.write_csv(float_scientific=False).encode())


def read_summary(path: str | Path) -> pl.DataFrame:
    """With a column more for each model parameter and scheduler option that any row sets."""
    schema = dict.fromkeys(CELL, pl.String()) | {"n": pl.Int64(), "m": pl.Int64()}
    numbers = {name + end: pl.Float64() for name in MEASURES for end in ("", "_ci")}
    summary = pl.read_csv(Path(path).read_bytes(), schema_overrides=schema | numbers)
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
    """The summary's rows for these experiments, from a study's folder."""
    return rows_of(read_summary(Path(output, "data", "summary.csv")), *experiments)


def rows_of(summary: pl.DataFrame, *experiments: str, **equal: object) -> pl.DataFrame:
    return summary.filter(pl.col("experiment").is_in(experiments), **equal)
