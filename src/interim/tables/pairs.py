"""The pairs table and the seats table."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

from interim.errors import InputError, suggestion
from interim.market.priors import (
    MAX_AGENTS,
    NOBODY,
    RULED_OUT,
    Floats,
    Indices,
    Offsets,
    listed_priors,
)
from interim.market.values import Market, stored_values
from interim.tables.cells import NO, names_in, number_names, numbers_in
from interim.tables.sheet import Sheet, Source, read_columns, read_groups

NAMES = ("applicant", "position")
PRIORS = ("applicant_prior", "position_prior")
VALUES = ("applicant_value", "position_value")
RANKS = ("applicant_rank", "position_rank")
STATUS, MET, BOOKED = "status", "met", "booked"
TIE_ORDER = "tie_order"
NamedPair = tuple[str, str]


@dataclass(frozen=True)
class Table:
    """A market with its names. Arrays run over the market's listed pairs."""

    label: str
    applicants: list[str]
    positions: list[str]
    market: Market
    rows: Offsets
    her_interim: Floats  # as she stated it, even where the position ruled the pair out
    ranked: bool  # given in ranks, which are held negated
    booked: NDArray[np.bool_]
    cells: pl.DataFrame  # the source's rows, with the user's own columns
    places: Offsets  # each pair's row of `cells`
    book: Source

    def named(self, applicants: Iterable[int], positions: Iterable[int]) -> list[NamedPair]:
        pairs = zip(applicants, positions, strict=True)
        return [(self.applicants[i], self.positions[j]) for i, j in pairs]

    def named_matching(self, matching: Indices) -> list[NamedPair]:
        matched = np.flatnonzero(matching != NOBODY)
        return self.named(matched, matching[matched])


def read_companion(
    table: Table, source: Source | None, title: str, *groups: tuple[str, ...], encoding: str | None
) -> Sheet | None:
    """A table that has a column from each group, from `source` or else from the pairs' workbook."""
    if source is not None:
        return read_groups(source, f"{title} table", groups, encoding)[0]
    if str(table.book).endswith(".xlsx"):
        try:
            return read_groups(table.book, f"{title} table", groups, encoding)[0]
        except InputError:
            pass
    return None


def read_table(
    pairs: Source,
    seats: Source | None = None,
    encoding: str | None = None,
    *,
    ranks: bool = False,
    sheet: str | None = None,
) -> Table:
    groups = [*zip(NAMES), *zip(PRIORS, VALUES, RANKS, strict=True)]
    try:
        whole = read_groups(pairs, "pairs table", groups, encoding, sheet)[1]
    except InputError:
        read_columns(pairs, "pairs table", NAMES + PRIORS, VALUES, encoding=encoding)
        raise
    return _table(pairs, whole, seats, encoding, ranks)


def _table(
    pairs: Source, whole: Sheet, seats: Source | None, encoding: str | None, ranks: bool
) -> Table:
    by_rank = RANKS[0] in whole.header and PRIORS[0] not in whole.header
    columns = (NAMES + RANKS, ()) if by_rank else (NAMES + PRIORS, VALUES)
    sheet = read_columns(pairs, "pairs table", *columns, encoding=encoding)
    cells = whole.cells.filter(whole.rows.is_in(sheet.rows.implode()))
    status = cells.get_column(STATUS, default=pl.Series([""] * cells.height))
    status = status.cast(pl.String).fill_null("").str.strip_chars().str.to_lowercase()
    if sheet.cells.is_empty():
        raise InputError(f"{sheet.label}: no pairs below the header. Add a row for each pair.")
    applicants, applicant = number_names(sheet, "applicant")
    positions, position = number_names(sheet, "position")
    numbers = numbers_in(sheet, sheet.header[2:])
    if ranks or by_rank:
        numbers = [np.where(column == RULED_OUT, column, -column) for column in numbers]
    if by_rank:
        numbers += [np.where((status == MET).to_numpy(), column, np.nan) for column in numbers]
    numbers += [np.full(len(applicant), np.nan) for _ in range(4 - len(numbers))]
    blank = np.isnan(numbers[:2]) & ~np.any(np.equal(numbers, RULED_OUT), axis=0)
    if blank.any():
        place, side = np.argwhere(blank.T)[0]
        remedy = f"Write the expected value, or '{NO}' to rule the pair out."
        raise sheet.error(int(place), PRIORS[side], f"the prior is missing. {remedy}")

    order = _pair_order(sheet, applicant.astype(np.int64) * len(positions) + position)
    her_prior, its_prior, her_value, its_value = (column[order] for column in numbers)
    her_interim = np.where(np.isnan(her_value) | (her_prior == RULED_OUT), her_prior, her_value)
    # One side's refusal is enough, whatever else the row says or lacks.
    refused = ~((her_prior > RULED_OUT) & (its_prior > RULED_OUT))
    her_prior[refused] = its_prior[refused] = RULED_OUT
    refused |= (her_value == RULED_OUT) | (its_value == RULED_OUT)
    her_value[refused] = its_value[refused] = RULED_OUT

    room = np.ones(len(positions), np.int32)
    if seats is None and str(pairs).endswith(".xlsx"):
        with suppress(InputError):
            _read_seats(pairs, encoding, positions, room)
    elif seats is not None:
        _read_seats(seats, encoding, positions, room)
    priors = listed_priors(
        len(applicants), applicant[order], position[order], her_prior, its_prior, room
    )
    market = Market(priors, stored_values(her_value, its_value))
    rows, booked = sheet.rows.to_numpy()[order], (status == BOOKED).to_numpy()[order]
    return Table(
        sheet.label,
        applicants,
        positions,
        market,
        rows,
        her_interim,
        ranks or by_rank,
        booked,
        cells,
        order,
        pairs,
    )


def _pair_order(sheet: Sheet, keys: Offsets) -> Offsets:
    order = np.argsort(keys, kind="stable")
    repeats = np.flatnonzero(np.diff(keys[order]) == 0)
    if len(repeats):
        earliest = repeats[np.argmin(order[repeats + 1])]
        first, again = int(order[earliest]), int(order[earliest + 1])
        applicant, position = sheet.cells.row(again)[:2]
        problem = f"the pair {applicant}, {position} is also in row {sheet.rows[first]}. Keep one."
        raise sheet.error(again, "position", problem)
    return order


def _read_seats(source: Source, encoding: str | None, positions: list[str], room: Indices) -> None:
    columns, aliases = ("position", "seats"), {"capacity": "seats"}
    sheet = read_columns(source, "seats table", columns, encoding=encoding, aliases=aliases)
    index = {name: j for j, name in enumerate(positions)}
    seen: dict[str, int] = {}
    (counts,) = numbers_in(sheet, ["seats"])
    for place, (name, count) in enumerate(zip(names_in(sheet, "position"), counts, strict=True)):
        if name not in index:
            remedy = suggestion(name, positions) or " Add its pairs, or delete this row."
            raise sheet.error(place, "position", f"'{name}' is not in the pairs table.{remedy}")
        if seen.setdefault(name, place) != place:
            problem = f"'{name}' is also in row {sheet.rows[seen[name]]}. Keep one."
            raise sheet.error(place, "position", problem)
        if not (0 <= count <= MAX_AGENTS and count.is_integer()):
            cell = sheet.cells["seats"][place] or ""
            problem = f"'{cell}' seats. Write a whole number from 0 to {MAX_AGENTS:,}."
            raise sheet.error(place, "seats", problem)
        room[index[name]] = count
