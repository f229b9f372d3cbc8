"""What a file in the wrong place seems to be, and the command that would read it."""

import shlex
from collections.abc import Mapping
from itertools import islice

from interim_app.tables import headings
from interim_app.tables.formats.objects import is_list
from interim_app.tables.formats.pages import Page
from interim_app.tables.formats.sources import Book
from interim_app.tables.headings import (
    NAME_COLUMNS,
    POSITION,
    PRIORS,
    RANKS,
    SEATS,
    VALUES,
    key,
)
from interim_app.tables.kinds import is_number
from interim_app.tables.sheet import Row

_MAX_COLUMNS = 100  # that are looked at to tell a shape
_OR_MATCH = ", or `interim match` with the same flags"
_ARGUMENT_AND_COMMAND = {
    "a pairs table": ("pairs", "`interim next {0}` or `interim match {0}`"),
    "a matching": ("matching", "`interim check PAIRS {0}`"),
    "a seats table": ("seats", "`interim next PAIRS --seats {0}`"),
    "a matrix": (
        "applicant_values",
        "`interim convert --applicant-values {0} --position-values FILE` (add --ranks if 1 is best)"
        + _OR_MATCH,
    ),
    "ranked lists": (
        "applicant_lists",
        "`interim convert --applicant-lists {0} --position-lists FILE`" + _OR_MATCH,
    ),
    "both sides' lists": (
        "applicant_lists=` and as `position_lists",
        "`interim match --applicant-lists {0} --position-lists {0}`",
    ),
}


def width(row: Row) -> int:
    return len(row) - list(map(str.strip, row)).count("")


def wide_rows(page: Page) -> int:
    """How many of its first rows have several cells in use."""
    return sum(len(list(islice(filter(str.strip, row), 2))) == 2 for row in page.head)


def is_pairs_table(head: list[Row]) -> bool:
    sides = [set(map(key, side)) for side in zip(PRIORS, VALUES, RANKS, strict=True)]
    head = [row for row in head if POSITION in "".join(row).casefold()]  # a quick sieve
    rows = [set(map(key, row[:_MAX_COLUMNS])) for row in head]
    return any(row >= set(NAME_COLUMNS) and all(row & side for side in sides) for row in rows)


def is_seats_sheet(page: Page) -> bool:
    if is_pairs_table(page.head) or key(page.title) == "limits":
        return False
    for row in page.head[:10]:
        if any(map(headings.is_plainly_choices, row)) or "applicant" in map(key, row):
            return False
        if width(row) > 1 and any(map(headings.is_seats, row)):
            # A matrix with a column of seats has many numbers in a row.
            return all(sum(map(is_number, below)) < 5 for below in page.head)
    return headings.is_titled(page.title, SEATS)


def has_both_sides(book: Book) -> bool:
    return len(book.tables()) > 1 or all(map(book.part, NAME_COLUMNS))


def _seems_to_be(book: Book) -> str | None:
    if has_both_sides(book):
        return "both sides' lists"
    if isinstance(book.thing, Mapping) and all(map(is_list, book.thing.values())):
        if set(NAME_COLUMNS).isdisjoint(key(str(name)) for name in book.thing):
            return "ranked lists"
    head = max(book.pages, key=wide_rows).head
    rows = [row[:_MAX_COLUMNS] for row in head if width(row) > 1]
    if is_pairs_table(head):
        return "a pairs table"
    for row in rows:
        if set(map(key, row)) >= set(NAME_COLUMNS):
            return "a matching" if width(row) == 2 else None
    if len(rows) < 2 or any("prior" in cell.lower().split("_") for cell in rows[0]):
        return None
    cells = [cell.strip().lower() for row in rows[1:] for cell in row[1:]]
    if not all(is_number(cell) or cell in ("", "no") for cell in cells):
        return "ranked lists"
    if all(width(row) == 2 for row in rows):
        return "a seats table"
    return "ranked lists" if any(map(headings.is_plainly_choices, rows[0][1:])) else "a matrix"


def hint(book: Book, unless: str = "") -> str:
    """A sentence to end an error with, or nothing."""
    shape = _seems_to_be(book)
    if shape is None or shape == unless:
        return ""
    argument, command = _ARGUMENT_AND_COMMAND[shape]
    if book.thing is not None and book.label.startswith("the "):
        return f" It looks like {shape}: pass it as `{argument}=`."
    return f" It looks like {shape}: try {command.format(shlex.quote(book.label))}."
