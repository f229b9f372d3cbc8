"""Where a matrix has its header, its names and its numbers, as in the export of a form."""

import csv
import io
import re
from collections.abc import Collection, Mapping
from dataclasses import replace

import polars as pl

from interim.errors import InputError
from interim_app.tables import headings, shapes
from interim_app.tables.cells import NOTHING, as_ids, tidy
from interim_app.tables.formats.objects import is_dict_of_dicts
from interim_app.tables.formats.pages import Page, TextPage, as_text
from interim_app.tables.formats.sources import Book
from interim_app.tables.headings import is_number, item_in, key
from interim_app.tables.seats import without_seats_sheets
from interim_app.tables.sheet import BROKEN, Row, Sheet, is_blank, listing, quoted, say, warn


def find_header(rows: list[Row]) -> tuple[int | None, int]:
    """The first row that is more than a title, and is as wide as the row below it."""
    used = [(place, row) for place, row in enumerate(rows) if any(map(str.strip, row))]
    if len(rows) == 1 and shapes.width(rows[0][1:]):  # a frame's
        return 0, 0
    for (place, row), (below_place, below) in zip(used, used[1:], strict=False):
        is_title = below_place > place + 1 and shapes.width(row[1:]) < shapes.width(below[1:])
        if shapes.width(row[1:]) and not shapes.width(below[len(row) :]) and not is_title:
            return place, len(row)
    return None, 0


def with_names_moved_left(page: Page, place: int) -> Page:
    """For a matrix whose corner, and so its column of names, is on the right."""
    header, *rows = (row for row in page.head[place:] if shapes.width(row))
    corner, firsts = header[-1].strip(), [row[0].strip() for row in rows]
    lasts = {row[-1].strip() for row in rows if len(row) == len(header)}
    if not isinstance(page, TextPage) or not header[0].strip() or headings.is_aside(header[0]):
        return page
    has_names = len({name for name in lasts if name and not is_number(name)}) == len(rows) > 1
    has_numbers = all(is_number(cell) for cell in firsts if cell)
    has_ids = firsts == sorted(set(firsts) - {""}, key=lambda cell: (len(cell), cell))
    if not (has_names and has_numbers and (headings.is_name(corner) or not (corner or has_ids))):
        return page
    text = io.StringIO()
    rows = list(csv.reader(io.StringIO(page.raw.decode()), delimiter=page.separator))
    writer = csv.writer(text, delimiter=page.separator, lineterminator="\n")
    writer.writerows(row[-1:] + row[:-1] for row in rows)
    return replace(page, raw=text.getvalue().encode())


def with_names_first(sheet: Sheet, names: str | None, known: Collection[str]) -> Sheet:
    """The column of names, and to its right all that are not text."""
    header, columns = sheet.header, sheet.cells.get_columns()
    empty = [is_blank(cells).all() for cells in columns]
    texts = [k for k, cells in enumerate(columns) if _is_text(cells)]
    if names is None:
        first = next((k for k, heading in enumerate(header) if heading.strip() or not empty[k]), 0)
        if headings.is_aside(header[first]):  # a form's export may start with a time or a number
            rivals = [k for k in texts if headings.is_name(header[k])]
            first = max([first, *rivals], key=lambda k: _merit(header[k], columns[k], known))
    elif key(names) in map(key, header):
        first = list(map(key, header)).index(key(names))
    else:
        raise InputError(f"{sheet.label}: no column {quoted(names)} in {listing(header)}")
    notes = [k for k, heading in enumerate(header) if empty[k] and headings.is_note(heading)]
    places = [first, *(k for k in range(first + 1, len(header)) if k not in texts + notes)]
    ignored = [heading for k, heading in enumerate(header) if k not in places and not empty[k]]
    if ignored and places[1:]:
        tell = say if names or all(map(headings.is_aside, ignored)) else warn
        tell(
            f"{sheet.label}: names in {quoted(header[first])}, ignoring the columns "
            f"{listing(ignored)}"
        )
    return _only(sheet, places)


def _only(sheet: Sheet, places: list[int]) -> Sheet:
    return replace(sheet, header=[sheet.header[k] for k in places], cells=sheet.cells[:, places])


def _merit(heading: str, cells: pl.Series, known: Collection[str]) -> tuple[bool, ...]:
    names = set(as_ids(tidy(as_text(cells))))
    is_unique = len(names) == len(cells)
    is_known, is_mail = not names.isdisjoint(known), "mail" in heading.casefold()
    return is_known, headings.is_name(heading), is_unique, _is_text(cells), not is_mail


def with_plain_ranks(sheet: Sheet) -> Sheet:
    """In columns of ranks, "2nd choice" becomes 2, and a dash or NA a blank."""
    columns = sheet.cells.get_columns()
    for k, cells in enumerate(columns[1:], 1):
        if cells.dtype == pl.String:
            words = [cell for cell in cells.drop_nulls().unique() if not is_number(cell)]
            plain = {word: "" for word in words if word.strip().casefold() in NOTHING}
            plain |= {word: str(rank) for word in words if (rank := headings.rank_in(word))}
            columns[k] = cells.replace(plain) if plain else cells
    return replace(sheet, cells=pl.DataFrame(columns))


def with_items_as_headings(sheet: Sheet) -> Sheet:
    """A form heads each column of a grid with the question, as in "Rank the sites [Kiln]"."""
    items = {k: item for k, heading in enumerate(sheet.header) if (item := item_in(heading)) and k}
    if len(items) < 2:
        return sheet
    if ignored := [heading for k, heading in enumerate(sheet.header) if k and k not in items]:
        say(f"{sheet.label}: ignored the columns {listing(ignored)}")
    return replace(_only(sheet, [0, *items]), header=[sheet.header[0], *items.values()])


def is_grid_of_ranks(book: Book, surely: bool) -> bool:
    """Whether a source given as lists has partners for headings, and numbers below them.

    Headings that only count, such as 1, 2, 3, may stand over ids: then it takes `surely`.
    """
    if is_dict_of_dicts(book.thing):
        return bool(book.thing)
    if isinstance(book.thing, Mapping):
        return False
    head = max(without_seats_sheets(book).pages, key=shapes.wide_rows).head
    place, _ = find_header(head)
    if place is None or shapes.is_pairs_table(head):
        return False
    header, rows = head[place][: shapes.MAX_COLUMNS], head[place + 1 :]
    names = []
    for k, heading in enumerate(header[1:], 1):
        name = item_in(heading) or heading.strip()
        cells = {row[k].strip() for row in rows if len(row) > k}
        cells = {cell for cell in cells if cell and cell.casefold() not in NOTHING}
        if headings.is_plainly_choices(name) and (header[0].strip() or not surely):
            return False
        if cells and all(is_number(cell) or headings.rank_in(cell) for cell in cells):
            names += [name] * (not headings.is_name(name))
    labels = [row[0] for row in rows if shapes.width(row)]
    has_names = not header[0].strip() or headings.is_aside(header[0])
    if len(names) < 2 or not (has_names or not any(map(is_number, labels))):
        return False
    counting = sum(headings.number_in(name) is not None for name in names) > 1
    return surely or not counting or all(map(item_in, header[-1:]))


def _is_text(cells: pl.Series) -> bool:
    if cells.dtype.is_numeric() or is_number(str(cells.first())):
        return False
    texts = set(tidy(as_text(cells)).str.to_lowercase()) - {"", "no"}
    numeric = re.compile(rf"{BROKEN}|[\W\d]*\d[\W\d]*(e[-+]?\d+)?$")  # also (3), 1 200 and 5 %
    return bool(texts) and not any(map(numeric.match, texts))
