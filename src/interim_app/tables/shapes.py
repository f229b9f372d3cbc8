"""What a file in the wrong shape seems to be, and the command that would read it."""

import shlex
from collections.abc import Mapping
from itertools import islice

from interim_app.tables import headings
from interim_app.tables.formats.objects import is_list
from interim_app.tables.formats.pages import Page
from interim_app.tables.formats.sources import Book
from interim_app.tables.headings import NAMES, PRIORS, RANKS, VALUES, is_number
from interim_app.tables.sheet import Row

MAX_COLUMNS = 100  # that are looked at to tell a shape

_COMMANDS = {
    "a pairs table": "`interim next {0}` or `interim match {0}`",
    "a matching": "`interim check PAIRS {0}`",
    "a seats table": "`interim next PAIRS --seats {0}`",
    "a matrix": "`interim convert --applicant-values {0} --position-values FILE` "
    "(add --ranks if 1 is best), or `interim match` with the same flags",
    "ranked lists": "`interim convert --applicant-lists {0} --position-lists FILE`, "
    "or `interim match` with the same flags",
}
_ARGUMENTS = {
    "a pairs table": "pairs",
    "a matching": "matching",
    "a seats table": "seats",
    "a matrix": "applicant_values",
    "ranked lists": "applicant_lists",
}


def width(row: Row) -> int:
    return len(row) - list(map(str.strip, row)).count("")


def is_wide(row: Row) -> bool:
    """Whether it has several cells in use."""
    return len(list(islice(filter(str.strip, row), 2))) == 2


def wide_rows(page: Page) -> int:
    """How many of its first rows have several cells."""
    return sum(map(is_wide, page.head))


def is_pairs_table(head: list[Row]) -> bool:
    sides = [set(map(headings.key, side)) for side in zip(PRIORS, VALUES, RANKS, strict=True)]
    head = [row for row in head if NAMES[1] in "".join(row).casefold()]  # a quick sieve
    rows = [set(map(headings.key, row[:MAX_COLUMNS])) for row in head]
    return any(row >= set(NAMES) and all(row & side for side in sides) for row in rows)


def is_matrix(head: list[Row]) -> bool:
    """A row of names, and below it numbers alone after the first cell."""
    rows = [row[:MAX_COLUMNS] for row in head if width(row[1:MAX_COLUMNS])]
    if len(rows) < 2:
        return False
    (corner, *names), *body = rows
    cells = [cell.strip() for row in body for cell in row[1:] if cell.strip()]
    if any(map(headings.is_plainly_choices, names)) or not any(map(is_number, cells)):
        return False
    if not all(is_number(cell) or cell.lower() == "no" for cell in cells):
        return False
    has_corner = not corner.strip() or headings.is_name(corner)
    return has_corner or not any(map(is_number, [*names, *(row[0] for row in body)]))


def shape_of(book: Book) -> str | None:
    if isinstance(book.thing, Mapping) and all(map(is_list, book.thing.values())):
        if set(NAMES).isdisjoint(headings.key(str(name)) for name in book.thing):
            return "ranked lists"
    head = max(book.pages, key=wide_rows).head
    rows = [row for row in head if width(row) > 1]
    if is_pairs_table(head):
        return "a pairs table"
    for row in rows:
        if set(map(headings.key, row)) >= set(NAMES):
            return "a matching" if width(row) == 2 else None
    if len(rows) < 2 or any("prior" in cell.lower().split("_") for cell in rows[0]):
        return None
    if all(width(row) == 2 for row in rows) and all(is_number(row[1]) for row in rows[1:]):
        return "a seats table"
    return "a matrix" if is_matrix(head) else "ranked lists"


def hint(book: Book, unless: str = "") -> str:
    """A sentence to end an error with, or nothing."""
    shape = shape_of(book)
    if shape is None or shape == unless:
        return ""
    if book.thing is not None and book.label.startswith("the "):
        return f" It looks like {shape}: pass it as `{_ARGUMENTS[shape]}=`."
    return f" It looks like {shape}: try {_COMMANDS[shape].format(shlex.quote(book.label))}."
