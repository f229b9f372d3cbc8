"""One matrix of numbers, with names along both edges."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl

from interim.errors import InputError
from interim.market.priors import Floats, require_listable
from interim_app.tables import headings, plausibility, shapes
from interim_app.tables.cells import as_ids, broken_cell, names_in, numbers_in, tidy
from interim_app.tables.formats.objects import as_numbers, is_dict_of_dicts
from interim_app.tables.formats.pages import FramePage, Page, as_text
from interim_app.tables.formats.sources import Book
from interim_app.tables.grid_layout import (
    find_header,
    with_items_as_headings,
    with_names_first,
    with_names_moved_left,
    with_plain_ranks,
)
from interim_app.tables.headings import is_number
from interim_app.tables.seats import without_seats_sheets
from interim_app.tables.sheet import BROKEN, Sheet, quoted, warn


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
    page, place = without_seats_sheets(book).choose(find_header, side)
    if place is None or len(page.head[place]) < 2 or shapes.is_pairs_table(page.head):
        raise _not_a_matrix(book)
    _require_corner(page, place)
    sheet = with_names_moved_left(page, place).under(place)
    if ranks:
        sheet = with_plain_ranks(sheet)
    sheet = with_names_first(sheet, names, known)
    if ranks:
        sheet = with_items_as_headings(sheet)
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
