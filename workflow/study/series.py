"""Split the summary's rows into series, the points that one line may join, and name each."""

import json
from collections.abc import Mapping, Sequence

import polars as pl

from interim import InputError
from study.formulas import evaluate, names_in
from study.measures import added_measures
from study.results import measures_in

_FORMULAS = {"n+1": "n + 1", "n+ceil(10*log2(n))": "n + ⌈10 log₂ n⌉", "2*n": "2n", "n//2": "n/2"}


def settings(rows: pl.DataFrame) -> list[str]:
    """The model parameters and scheduler options that any of these rows sets."""
    texts = [*rows["parameters"], *rows["options"]]
    return list(dict.fromkeys(name for text in texts for name in json.loads(text)))


def with_defaults(rows: pl.DataFrame, **defaults: str | float | None) -> pl.DataFrame:
    """A column for each of these settings, with its default where the grid does not set it."""
    return rows.with_columns(
        pl.coalesce(*([name] if name in rows.columns else []), pl.lit(default)).alias(name)
        for name, default in defaults.items()
    )


def with_axis(rows: pl.DataFrame, x: str) -> pl.DataFrame:
    """If x is a formula such as "m / n", add it as a column. It is blank where a setting is."""
    if x in rows.columns:
        return rows
    values = [
        None if None in row.values() else float(evaluate(x, **row))
        for row in rows.select(names_in(x)).to_dicts()
    ]
    return rows.with_columns(pl.Series(x, values, pl.Float64))


def chosen_measures(rows: pl.DataFrame, names: Sequence[str] | None) -> list[str]:
    """By default, what the experiment's `measures` gave, or else the interviews and rounds."""
    added = [name for name in added_measures(measures_in(rows)) if rows[name].count()]
    for name in names or []:
        if name not in rows.columns:
            raise InputError(f"there is no measure '{name}'. Yours gave: {', '.join(added)}")
    return list(names or added or ["interviews_per_applicant", "rounds"])


def series_columns(rows: pl.DataFrame, x: str) -> list[str]:
    """What tells the series apart, for a legend.

    A setting that only follows from the rest, as one that is a formula in n does, is left out.
    So is a size that follows from a formula on the axis.
    """
    keys = [name for name in grid_columns(rows, x) if rows[name].n_unique() > 1]
    in_formula = [] if x.isidentifier() else names_in(x)
    sizes = [name for name, size in (("m_rule", "m"), ("n", "n")) if size in in_formula]
    for setting in sizes + settings(rows):
        others = [key for key in keys if key != setting]
        if rows.n_unique([x, *others]) == rows.height:
            keys = others
    return keys


def with_series(rows: pl.DataFrame, x: str, first: str) -> pl.DataFrame:
    """Add `series`, a label: the column `first`, then whatever else varies beside it."""
    labelled = []
    for group in rows.partition_by(first):
        others = series_columns(group, x)
        for part in group.partition_by(others) if others else [group]:
            words = [str(part[first][0]), describe(part, others)]
            labelled.append(part.with_columns(series=pl.lit(", ".join(filter(None, words)))))
    return pl.concat(labelled) if labelled else rows


def describe(
    rows: pl.DataFrame, columns: Sequence[str], labels: Mapping[str, str] | None = None
) -> str:
    """The first row's values, as in "hybrid, uniform, m = 2n, slots = 3"."""
    words, labels = [], labels or {}
    for name in columns:
        value = rows[name][0]
        if name in ("algorithm", "model"):
            words.append(labels.get(value, value))
        elif name == "m_rule":
            words.append(positions_label(value))
        elif value is not None:
            words.append(f"{labels.get(name, name.replace('_', ' '))} = {value}")
    return ", ".join(words)


def positions_label(m_rule: str) -> str:
    """The grid's formula for m, as a reader would write it."""
    return f"m = {_FORMULAS.get(m_rule, m_rule)}"


def grid_columns(rows: pl.DataFrame, x: str) -> list[str]:
    """What a grid can vary, besides x."""
    columns = ["algorithm", "model", "n", "m_rule", *settings(rows)]
    return [name for name in columns if name != x and (name, x) != ("m_rule", "m")]
