"""From the rows of an instance file to the markets that they stand for.

A user's table and starts come as Parquet, so that a simulation needs no reader of spreadsheets.
"""

import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import polars as pl

from interim.runs.interface import (
    Family,
    Limits,
    Market,
    Start,
    fill_blanks,
    indices,
    listed_pairs,
    listed_priors,
    stored_values,
)
from study.measures import MARKET
from study.results import read_results, write_results


@dataclass(frozen=True)
class Source:
    """The trials of one market, and the function that builds it from a trial's seed."""

    trials: list[dict[str, Any]]
    build: Callable[[int], Market]


def sources(
    instances: pl.DataFrame, model: str | None = None, table: str | None = None
) -> Iterator[Source]:
    """`model` is needed for FILE.py:FUNCTION, since the rows leave out a file that may move."""
    for _, rows in instances.group_by(MARKET, maintain_order=True):
        trials = rows.to_dicts()
        first, parameters = trials[0], json.loads(trials[0]["parameters"])
        if table:
            noise = parameters.get("noise", 0.0)
            yield Source(trials, partial(fill_blanks, read_market(table), noise))
        else:
            family = Family.parse(model or first["model"], first["n"], first["m"], parameters)
            yield Source(trials, family.build)


def write_market(market: Market, position_names: list[str], path: str | Path) -> None:
    """As a single row of lists, since some run over the pairs and some over the agents."""
    applicant, position = listed_pairs(market.priors)
    lists: dict[str, Any] = {
        "applicant": applicant,
        "position": position,
        "applicant_prior": market.priors.applicant_prior,
        "position_prior": market.priors.position_prior,
        "applicant_value": market.oracle.applicant_value,
        "position_value": market.oracle.position_value,
        "seats": market.priors.seats,
        "position_name": position_names,
    }
    if market.limits:
        lists |= market.limits._asdict()
    row = pl.DataFrame(pl.Series(name, values).implode() for name, values in lists.items())
    write_results(row.with_columns(n=market.priors.n), path)


def read_market(path: str | Path) -> Market:
    row = read_results(path)

    def arrays(*names: str) -> list[Any]:
        return [row[name].item().to_numpy(writable=True) for name in names]

    pairs = arrays("applicant", "position", "applicant_prior", "position_prior")
    priors = listed_priors(row["n"].item(), *pairs, *arrays("seats"))
    values = stored_values(*arrays("applicant_value", "position_value"))
    limits = Limits(*arrays(*Limits._fields)) if "budget" in row.columns else None
    return Market(priors, values, limits=limits)


def write_start(start: Start | None, path: str | Path) -> None:
    start = start or Start(indices([]), indices([]))
    pairs = pl.DataFrame({"applicant": start.applicant, "position": start.position})
    is_matched = pl.int_range(pl.len()) >= pairs.height - start.matched
    write_results(pairs.with_columns(matched=is_matched), path)


def read_start(path: str | Path) -> Start | None:
    pairs = read_results(path)
    if pairs.is_empty():
        return None
    applicant, position = (indices(pairs[side].to_numpy()) for side in ("applicant", "position"))
    return Start(applicant, position, int(pairs["matched"].sum()))
