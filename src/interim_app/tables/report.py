"""A reading as a person can check it: a line for each file, and the same as data."""

from itertools import zip_longest

import numpy as np

from interim_app.tables.formats.pages import Page
from interim_app.tables.formats.sources import Book
from interim_app.tables.headings import POSITION
from interim_app.tables.mapped import MappedTable, describe
from interim_app.tables.mapping import GRID, LOW, ORDER, ROLES, SEATS
from interim_app.tables.readers.lists import Lists
from interim_app.tables.reading import ColumnReading, FileReading
from interim_app.tables.sheet import BROKEN, listing
from interim_app.tables.stated import Seats

_PREVIEW_ROWS, _PREVIEW_COLUMNS = 50, 200
_NAMES_IN_A_SENTENCE = 3


def cells_shown(argument: str, book: Book, page: Page, is_turned: bool) -> FileReading:
    rows, count = page.preview(_PREVIEW_ROWS, _PREVIEW_COLUMNS)
    rows = [[cell.removeprefix(BROKEN) for cell in row] for row in rows]
    cells = [list(line) for line in zip_longest(*rows, fillvalue="")] if is_turned else rows
    sheets = [sheet.title for sheet in book.sheets] or book.tables()
    return FileReading(argument, page.label, rows, count, sheets, page.title, cells=cells)


def file_reading(table: MappedTable, book: Book) -> FileReading:
    mapping, block = table.mapping, table.block
    reading = cells_shown(table.argument, book, table.cells.page, block.cells.is_turned)
    reading.mapping, reading.header = mapping, block.header_row
    reading.shape, reading.layout = str(mapping.shape), str(mapping.layout)
    numbers = "ranks" if mapping.best == LOW else "scores"
    of_choices = numbers if mapping.shape == GRID else "choices"
    words = {"ignore": "ignored", "number": numbers, "choices": of_choices}
    roles = {each: words.get(role, role) for role in ROLES[::-1] for each in table.columns(role)}
    reading.columns = [
        ColumnReading(column.number, column.heading, roles.get(column, "ignored"))
        for column in block.columns
    ]
    reading.how = describe(table)
    return reading


def line_about(table: MappedTable, reading: FileReading) -> str:
    side, kind = table.side, table.argument.rpartition("_")[2]
    if table.mapping.shape == GRID:
        scores = f"{kind.replace('lists', 'scores')}, higher being better"
        numbers = "ranks, 1 being best" if table.mapping.best == LOW else scores
        what = f"a matrix of the {side}s' {numbers}"
    else:
        fixed = {SEATS: SEATS, ORDER: f"one order of the applicants, which all {POSITION}s share"}
        what = fixed.get(reading.shape, f"the {side}s' lists")
    return f"read as {what}, with {reading.how}. {reading.sentence}."


def first_list(lists: Lists) -> str:
    """As in "Ann Lee ranks Kiln, then Loom (and 29 more lists)"."""
    first = int(lists.owner.min()) if len(lists.owner) else 0
    entries = np.flatnonzero(lists.owner == first)
    entries = entries[np.argsort(lists.rank[entries], kind="stable")]
    words = "" if len(entries) else "nobody"
    for place, entry in enumerate(entries[:_NAMES_IN_A_SENTENCE]):
        if place:
            words += " = " if lists.rank[entry] == lists.rank[entries[place - 1]] else ", then "
        words += lists.names[lists.name[entry]]
    if len(entries) > _NAMES_IN_A_SENTENCE:
        words += f", then {len(entries) - _NAMES_IN_A_SENTENCE:,} more"
    rest = len(lists.owners) - 1
    more = f" (and {rest:,} more list{'s' if rest > 1 else ''})" if rest else ""
    return _printable(f"{lists.owners[first]} ranks {words}{more}")


def seats_sentence(seats: Seats, chosen: int) -> str:
    """The first `chosen` of the positions are in the other files."""
    positions, counts = seats.positions, seats.counts
    unchosen = f"; nobody chose {listing(positions[chosen:])}" if positions[chosen:] else ""
    return _printable(f"{positions[0]} has {counts[0]:,} of the {counts.sum():,} seats{unchosen}")


def _printable(text: str) -> str:
    return "".join(each if each.isprintable() else repr(each)[1:-1] for each in text)
