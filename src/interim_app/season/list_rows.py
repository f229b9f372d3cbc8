"""The rows and marks that record who has answered, and who has yet to be asked."""

from collections.abc import Collection, Iterable

import numpy as np
import polars as pl

from interim_app.season.said import is_indifferent
from interim_app.season.state import Person, Season
from interim_app.store.people import NAME
from interim_app.store.result import pairs_frame
from interim_app.store.statuses import (
    BOTH,
    REVISED_BY,
    sides_named,
)
from interim_app.store.table import NamedPair
from interim_app.tables.headings import NAME_COLUMNS, RANKS, STATUS


def with_unasked_pairs(season: Season, rows: pl.DataFrame, late: Iterable[Person]) -> pl.DataFrame:
    """A blank row for each latecomer and each possible partner, since no row would mean `no`."""
    late = list(late)
    everyone = {
        side: [*names_of(season, side), *(n for s, n in late if s == side)] for side in NAME_COLUMNS
    }
    pairs = pairs_frame(
        pair_of(side, name, other) for side, name in late for other in everyone[other_side(side)]
    )
    added = pairs.unique(maintain_order=True).join(
        rows, NAME_COLUMNS, "anti", maintain_order="left"
    )
    for side, rank in zip(NAME_COLUMNS, RANKS, strict=True):
        if is_indifferent(season.table, side):
            is_late = pl.col(side).is_in([name for its_side, name in late if its_side == side])
            added = added.with_columns(pl.when(~is_late).then(1.0).alias(rank))
    return pl.concat([rows, added.with_columns(pl.lit("").alias(STATUS))], how="diagonal")


def is_withdrawn(season: Season, side: str) -> pl.Expr:
    gone = season.everyone.filter(pl.Series(season.withdrawn), side=side)[NAME]
    return pl.col(side).is_in(gone.implode())


def taking_lists(rows: pl.DataFrame) -> pl.DataFrame:
    if REVISED_BY in rows.columns:
        return rows
    return rows.with_columns(pl.lit(None, pl.String).alias(REVISED_BY))


def with_side(
    rows: pl.DataFrame, column: str, side: str, where: pl.Series, is_named: bool | pl.Series
) -> pl.DataFrame:
    """Put a side into a column that names one side or both, or take it out."""
    named = sides_named(rows, column)
    own = NAME_COLUMNS.index(side)
    named[own] = np.where(where.to_numpy(), np.asarray(is_named), named[own])
    by_applicant, by_position = named
    words = pl.Series(column, [None, *NAME_COLUMNS, BOTH])
    return rows.with_columns(words.gather(by_applicant + 2 * by_position))


def with_new_positions(seats: pl.DataFrame, names: Collection[str]) -> pl.DataFrame:
    added = pl.DataFrame({NAME_COLUMNS[1]: list(names)}, {NAME_COLUMNS[1]: pl.String})
    return pl.concat([seats, added.with_columns(seats=1)], how="diagonal_relaxed")


def other_side(side: str) -> str:
    return NAME_COLUMNS[1 - NAME_COLUMNS.index(side)]


def pair_of(side: str, name: str, partner: str) -> NamedPair:
    return (name, partner) if side == NAME_COLUMNS[0] else (partner, name)


def names_of(season: Season, side: str) -> list[str]:
    return season.table.applicants if side == NAME_COLUMNS[0] else season.table.positions
