"""From the rows of an instance file to the markets that they stand for."""

import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import polars as pl

from interim.runs.interface import Family, Market, Start, fill_blanks
from interim_app.starts import read_family_start, read_table_start
from interim_app.tables.pairs import Table, read_table
from study.batches import TABLE
from study.measures import MARKET


@dataclass(frozen=True)
class Source:
    """The trials of one market."""

    trials: list[dict[str, Any]]
    build: Callable[[int], Market]
    read_start: Callable[..., Start | None]
    table: Table | None = None


def sources(instances: pl.DataFrame, model: str | None = None) -> Iterator[Source]:
    """`model` is needed for FILE.py:FUNCTION, since the rows leave out a file that may move."""
    for _, rows in instances.group_by(MARKET, maintain_order=True):
        trials = rows.to_dicts()
        name, parameters = model or trials[0]["model"], json.loads(trials[0]["parameters"])
        if name == TABLE:
            noise = parameters.pop("noise", 0.0)
            table = read_table(**parameters)
            build = partial(fill_blanks, table.market, noise)
            yield Source(trials, build, partial(read_table_start, table), table)
        else:
            family = Family.parse(name, trials[0]["n"], trials[0]["m"], parameters)
            yield Source(trials, family.build, partial(read_family_start, family))
