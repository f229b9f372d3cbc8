"""The stored formats: Parquet results, with a row per trial, and the summary made from them."""

import json
from io import BytesIO
from pathlib import Path

import polars as pl

from interim import InputError
from interim.files import write_atomically

FORMAT_VERSION = 1
MARKET = ["experiment", "model", "parameters", "n", "m", "m_rule"]
CELL = [*MARKET, "algorithm", "options"]

# The summary has each one's mean, and `<name>_ci`, half the width of its 95% interval.
MEASURES = {
    "interviews": "interviews",
    "interviews_per_applicant": "interviews per applicant",
    "rounds": "rounds",
    "parallel_rounds": "rounds of the parallel phase",
    "sequential_rounds": "rounds of the sequential phase",
    "fallback_rounds": "rounds of the fallback",
    "busiest_applicant": "busiest applicant's interviews",
    "busiest_position": "busiest position's interviews",
    "busiest_agent": "busiest agent's interviews",
    "share_matched": "share of applicants matched",
    "blocking_pairs": "blocking pairs",
    "share_blocking": "share of agents in a blocking pair",
    "applicant_value": "applicants' mean value",
    "position_value": "positions' mean value",
    "full_applicant_value": "applicants' mean value with full information",
    "full_position_value": "positions' mean value with full information",
}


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


def rows_of(summary: pl.DataFrame, *experiments: str, **equal: object) -> pl.DataFrame:
    return summary.filter(pl.col("experiment").is_in(experiments), **equal)
