"""What she types into one cell, read as a sheet would be, and named in her words if wrong."""

import math
from contextlib import suppress

import polars as pl

from interim.errors import InputError
from interim.market.priors import MAX_AGENTS, RULED_OUT
from interim_app.season.state import Person
from interim_app.store.people import DETAILS, MARKS
from interim_app.store.table import NamedPair
from interim_app.tables.cells import NO, numbers_in
from interim_app.tables.headings import NAME_COLUMNS, SEATS
from interim_app.tables.sheet import Sheet, quoted

_NUMBER_WORDS = {"prior": "expected score", "value": "score", "rank": "rank"}
_COUNT_WORDS = {"slots": "limit for a wave", "budget": "limit for the season", SEATS: "seats"}


def cell_text(pair: NamedPair, column: str) -> str:
    side, kind = column.split("_")
    name, partner = pair if side == NAME_COLUMNS[0] else pair[::-1]
    return f"{name}'s {_NUMBER_WORDS[kind]} for {partner}"


def typed_number(where: str, cell: object) -> float | None:
    """As it would be read from a sheet."""
    text = "" if cell is None else str(cell).strip()
    if cell == RULED_OUT or text.lower() == NO:
        return RULED_OUT
    if not text:
        return None
    with suppress(ValueError):
        if math.isfinite(number := float(text)):
            return number
    with suppress(InputError):
        sheet = Sheet(where, ["cell"], pl.DataFrame({"cell": [text]}), pl.Series([1]))
        return float(numbers_in(sheet, ["cell"])[0][0])
    raise InputError(f"{where}: {quoted(text)} is not a number. Write one, or '{NO}'.")


def person_cell(person: Person, column: str, cell: object) -> object:
    if column in MARKS:
        return bool(cell)
    if column in DETAILS:
        return str(cell or "").strip() or None
    where = f"{person[1]}'s {_COUNT_WORDS[column]}"
    count = typed_number(where, cell)
    if column == SEATS and person[0] != NAME_COLUMNS[1]:
        raise InputError(f"{where}: only a position has seats")
    if count is None:
        if column == SEATS:
            raise InputError(f"{where} cannot be blank. Write a number, or 0 for none.")
        return None
    if not 0 <= count <= MAX_AGENTS or not count.is_integer():
        raise InputError(f"{where}: {quoted(cell)} is not a whole number from 0 to {MAX_AGENTS:,}")
    return int(count)
