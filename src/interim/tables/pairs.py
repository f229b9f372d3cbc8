"""The pairs table and the seats table."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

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
from interim.tables.sheet import Sheet, Source, read_columns

NAMES = ("applicant", "position")
PRIORS = ("applicant_prior", "position_prior")
VALUES = ("applicant_value", "position_value")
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

    def named(self, applicants: Iterable[int], positions: Iterable[int]) -> list[NamedPair]:
        pairs = zip(applicants, positions, strict=True)
        return [(self.applicants[i], self.positions[j]) for i, j in pairs]

    def named_matching(self, matching: Indices) -> list[NamedPair]:
        matched = np.flatnonzero(matching != NOBODY)
        return self.named(matched, matching[matched])


def read_table(pairs: Source, seats: Source | None = None, encoding: str | None = None) -> Table:
    sheet = read_columns(pairs, "pairs table", NAMES + PRIORS, VALUES, encoding=encoding)
    if sheet.cells.is_empty():
        raise InputError(f"{sheet.label}: no pairs below the header. Add a row for each pair.")
    applicants, applicant = number_names(sheet, "applicant")
    positions, position = number_names(sheet, "position")
    numbers = numbers_in(sheet, sheet.header[2:])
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
    if seats is not None:
        _read_seats(seats, encoding, positions, room)
    priors = listed_priors(
        len(applicants), applicant[order], position[order], her_prior, its_prior, room
    )
    market = Market(priors, stored_values(her_value, its_value))
    return Table(
        sheet.label, applicants, positions, market, sheet.rows.to_numpy()[order], her_interim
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
