"""One matrix of numbers, with names along both edges."""

import re
from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl

from interim.errors import InputError
from interim.market.priors import Floats, require_listable
from interim.tables import headings, plausibility, shapes
from interim.tables.cells import NOTHING, as_ids, broken_cell, names_in, numbers_in, tidy
from interim.tables.headings import is_number, item_in, key
from interim.tables.objects import as_numbers
from interim.tables.pages import FramePage, Page, as_text
from interim.tables.seats import without_seats_sheets
from interim.tables.sheet import BROKEN, Row, Sheet, is_blank, listing, quoted, say, warn
from interim.tables.sources import Book


@dataclass(frozen=True)
class Grid:
    """`applicants` and `positions` are the source's rows and columns, unless it is `turned`."""

    label: str
    applicants: list[str]
    positions: list[str]
    numbers: Floats
    corner: str | None  # None if the names are ours
    row_numbers: dict[str, int]
    turned: bool = False

    def turn(self) -> "Grid":
        sides = self.positions, self.applicants
        return Grid(
            self.label, *sides, self.numbers.T, self.corner, self.row_numbers, not self.turned
        )

    def at(self, i: int, j: int) -> str:
        row, column = (self.applicants[i], self.positions[j])[:: -1 if self.turned else 1]
        return f"{self.label}, row {self.row_numbers[row]}, column {quoted(column)[1:-1]}"


def read_grid(
    book: Book, side: str, names: str | None, known: Collection[str], ranks: bool
) -> Grid:
    """`names` heads the column of names. Without it, the `known` names help to find that."""
    array = None if book.thing is None else as_numbers(book.thing)
    if array is not None:
        book = Book(book.label, thing=_named(array, book.label))
    elif is_dict_of_dicts(book.thing):
        book = Book(book.label, thing=[{"": name, **row} for name, row in book.thing.items()])
    page, place = without_seats_sheets(book).choose(_find_header, side)
    if place is None or len(page.head[place]) < 2 or shapes.is_pairs_table(page.head):
        raise _not_a_matrix(book)
    _require_corner(page, place)
    sheet = page.under(place)
    if ranks:
        sheet = _with_plain_ranks(sheet)
    sheet = _with_names_first(sheet, names, known)
    if ranks:
        sheet = _with_items_as_headings(sheet)
    if len(sheet.header) < 2 or sheet.cells.is_empty():
        raise _not_a_matrix(book)
    _check_first_column(sheet, page, names)

    corner = sheet.header[0].strip()
    columns = _distinct(tidy(pl.Series(sheet.header[1:])).to_list(), sheet.label, "columns")
    require_listable(len(columns) * sheet.cells.height, sheet.label)
    corner_name = "1" if "1" not in columns else ""
    cells = pl.DataFrame(dict(zip([corner_name, *columns], sheet.cells, strict=True)))
    sheet = replace(sheet, cells=cells).without_empty_rows()
    try:
        with sheet.gathering_faults():
            rows = names_in(sheet, corner_name, allow_blank=True)
            numbers = np.transpose(numbers_in(sheet, columns))
    except InputError as error:
        if any(is_number(cell) for row in sheet.cells[:20, 1:] for cell in as_text(row)):
            raise
        first = str(error).partition("\n")[0]
        raise InputError(first + shapes.hint(book, "a matrix")) from None
    rows = _distinct(rows, sheet.label, "rows")
    row_numbers = dict(zip(rows, sheet.rows, strict=True))
    grid = Grid(
        sheet.label, rows, columns, numbers, None if array is not None else corner, row_numbers
    )
    if array is None:
        _warn_of_totals(grid)
    return grid


def is_dict_of_dicts(thing: Any) -> bool:
    return isinstance(thing, Mapping) and all(isinstance(row, Mapping) for row in thing.values())


def _not_a_matrix(book: Book) -> InputError:
    return InputError(
        f"{book.label}: not a matrix. It needs the positions' names in a header row, and then a "
        f"row for each applicant that starts with her name.{shapes.hint(book, 'a matrix')}"
    )


def _named(array: Any, label: str) -> dict[str, Any]:
    if array.ndim != 2 or not array.size or array.dtype.kind not in "iufO":
        raise InputError(f"{label} must be a 2-D array of numbers, with rows of one length")
    columns = {f"p{j + 1}": column for j, column in enumerate(np.asarray(array).T)}
    return {"": [f"a{i + 1}" for i in range(len(array))], **columns}


def _find_header(rows: list[Row]) -> tuple[int | None, int]:
    """The first row that is more than a title, and is as wide as the row below it."""
    used = [(place, row) for place, row in enumerate(rows) if any(map(str.strip, row))]
    if len(rows) == 1 and shapes.width(rows[0][1:]):  # a frame's
        return 0, 0
    for (place, row), (below_place, below) in zip(used, used[1:], strict=False):
        is_title = below_place > place + 1 and shapes.width(row[1:]) < shapes.width(below[1:])
        if shapes.width(row[1:]) and not shapes.width(below[len(row) :]) and not is_title:
            return place, len(row)
    return None, 0


def _require_corner(page: Page, place: int) -> None:
    """R leaves the corner cell out, and the first row of numbers would then pass for the header."""
    header, above = page.head[place], page.head[place - 1] if place else []
    first = header[0].strip()
    if first and not headings.is_name(first) and all(map(is_number, header[1:])):
        if shapes.width(above) == len(header) - 1 > 1:
            raise InputError(
                f"{page.label}, row {place}: the header is one cell short. Put a cell above the "
                "names, even a blank one."
            )


def _with_names_first(sheet: Sheet, names: str | None, known: Collection[str]) -> Sheet:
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


def _with_plain_ranks(sheet: Sheet) -> Sheet:
    """In columns of ranks, "2nd choice" becomes 2, and a dash or NA a blank."""
    columns = sheet.cells.get_columns()
    for k, cells in enumerate(columns[1:], 1):
        if cells.dtype == pl.String:
            words = [cell for cell in cells.drop_nulls().unique() if not is_number(cell)]
            plain = {word: "" for word in words if word.strip().casefold() in NOTHING}
            plain |= {word: str(rank) for word in words if (rank := headings.rank_in(word))}
            columns[k] = cells.replace(plain) if plain else cells
    return replace(sheet, cells=pl.DataFrame(columns))


def _with_items_as_headings(sheet: Sheet) -> Sheet:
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
    place, _ = _find_header(head)
    if place is None or shapes.is_pairs_table(head):
        return False
    header, rows = head[place][: shapes.MAX_COLUMNS], head[place + 1 :]
    names = []
    for k, heading in enumerate(header[1:], 1):
        name = item_in(heading) or heading.strip()
        cells = {row[k].strip() for row in rows if row[k:]}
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


def _check_first_column(sheet: Sheet, page: Page, names: str | None) -> None:
    """Numbers in the first column or the corner may mean that the matrix has no names."""
    corner, first = sheet.header[0].strip(), sheet.cells.to_series(0)
    if names is not None or not corner or headings.is_name(corner):
        return
    if is_number(corner) or (isinstance(page, FramePage) and first.dtype.is_numeric()):
        warn(
            f"{sheet.label}: the column headed {quoted(corner)} holds numbers, and is taken for "
            "the names. If it holds scores, add a first column of names, and a header."
        )


def _distinct(names: list[str], label: str, what: str) -> list[str]:
    names = as_ids(pl.Series(names, dtype=pl.String)).to_list()
    for number, name in enumerate(names, 1):
        if not name or name.startswith(BROKEN):
            problem = f"is broken: {broken_cell(name)}" if name else "has no name. Add it."
            raise InputError(f"{label}: number {number} of the {what} {problem}")
    if len(set(names)) < len(names):
        name, count = Counter(names).most_common(1)[0]
        raise InputError(f"{label}: {count} {what} are named {quoted(name)}. Keep one.")
    return names


def _warn_of_totals(grid: Grid) -> None:
    for names, numbers, is_row in (
        (grid.applicants, grid.numbers, True),
        (grid.positions, grid.numbers.T, False),
    ):
        totals = [name for name in names if headings.is_total(name)]
        if not totals and plausibility.last_row_is_total(numbers):
            totals = names[-1:]
        for name in totals:
            where = f"row {grid.row_numbers[name]}" if is_row else f"column {names.index(name) + 2}"
            plausibility.warn_of_total(f"{grid.label}, {where}", name)
