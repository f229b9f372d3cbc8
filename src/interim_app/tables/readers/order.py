"""One order of the applicants that every position shares, such as by grade."""

from dataclasses import replace

import numpy as np
import polars as pl

from interim.market.priors import RULED_OUT, Floats, indices
from interim_app.tables.cells import numbers_in
from interim_app.tables.headings import APPLICANT, PRIORS, RANKS, VALUES
from interim_app.tables.mapped import MappedTable
from interim_app.tables.mapping import HIGH
from interim_app.tables.readers.lists import Lists
from interim_app.tables.readers.names import Spellings
from interim_app.tables.sheet import listing
from interim_app.tables.stated import StatedPairs

EVERY_POSITION = "Each position"


def with_shared_order(
    pairs: StatedPairs, table: MappedTable, spellings: Spellings
) -> tuple[StatedPairs, Lists]:
    """The pairs with this order in place of the positions' indifference, and it as a list."""
    names = spellings.apply(table.row_names)
    names = spellings.respell(APPLICANT, names, pairs.applicants, table.at_name)
    by_name = dict(zip(names, _scores(table).tolist(), strict=True))
    scores = np.array([by_name.get(name, RULED_OUT) for name in pairs.applicants], float)
    if lacking := [pairs.applicants[i] for i in np.flatnonzero(scores == RULED_OUT)]:
        problem = f"no place for {listing(lacking)}, so no position takes them"
        spellings.notes.warn("not-in-order", table.label, problem)
        rows = {name: table.at_name(row) for row, name in enumerate(names) if name}
        spellings.ask_about_unshared(APPLICANT, rows, pairs.applicants, table.label)
    rank = pl.Series(scores).rank("min", descending=True).to_numpy()
    columns = {
        PRIORS[1]: scores,
        VALUES[1]: scores,
        RANKS[1]: np.where(scores > RULED_OUT, rank, RULED_OUT),
    }
    shared = {
        name: np.where(np.isnan(pairs.numbers[name]), np.nan, cells[pairs.applicant])
        for name, cells in columns.items()
        if name in pairs.numbers
    }
    placed = indices(np.flatnonzero(scores > RULED_OUT))
    owners, entries = [EVERY_POSITION], (0 * placed, placed, indices(rank[placed]))
    as_list = Lists(
        table.argument, table.label, table.side, owners, pairs.applicants, *entries, table.at_name
    )
    return replace(pairs, numbers=pairs.numbers | shared), as_list


def _scores(table: MappedTable) -> Floats:
    """By row. Higher is better."""
    column = table.column("number")
    if column is None:
        return -np.arange(1.0, len(table.row_names) + 1)
    heading = str(column.number)
    (numbers,) = numbers_in(table.block.sheet({heading: column}), [heading])
    return np.where(
        np.isfinite(numbers), numbers if table.mapping.best == HIGH else -numbers, RULED_OUT
    )
