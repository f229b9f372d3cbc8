"""One matrix of numbers, with names along both edges."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl

from interim.errors import InputError
from interim.market.priors import Floats, require_listable
from interim_app.notes import Notes, Place, refusal
from interim_app.tables import headings, kinds, plausibility
from interim_app.tables.cells import fault_in_name, numbers_in
from interim_app.tables.formats.objects import frame_of
from interim_app.tables.formats.pages import as_text
from interim_app.tables.headings import APPLICANT, POSITION
from interim_app.tables.inputs import remedy, side_of
from interim_app.tables.mapped import MappedTable
from interim_app.tables.mapping import BLANK, COLUMNS, HIGH, LISTS, LOW, ROWS, Mapping
from interim_app.tables.readers.names import Spellings
from interim_app.tables.readers.newest import replaced_rows
from interim_app.tables.readers.owners import senders
from interim_app.tables.sheet import Sheet, listing, quoted


@dataclass(frozen=True)
class Matrix:
    """`numbers` has a row for each applicant. So has the source, unless it is `turned`."""

    argument: str
    mapping: Mapping
    label: str
    applicants: list[str]
    positions: list[str]
    numbers: Floats
    row_numbers: dict[str, int]
    turned: bool = False

    @property
    def is_low(self) -> bool:
        return self.mapping.best == LOW

    @property
    def refusing_number(self) -> float:
        """The one that rules a pair out, or else NaN, which equals nothing."""
        unacceptable = self.mapping.unacceptable
        return np.nan if unacceptable in (None, BLANK) else float(unacceptable)

    def turn(self) -> "Matrix":
        swapped = replace(self, applicants=self.positions, positions=self.applicants)
        return replace(swapped, numbers=self.numbers.T, turned=not self.turned)

    def at(self, i: int, j: int) -> Place:
        row, column = self.applicants[i], self.positions[j]
        if self.turned:
            row, column = column, row
        return Place(self.label, f"row {self.row_numbers[row]}, column {quoted(column)[1:-1]}")


def grid_of_array(array: Any, label: str, argument: str, mapping: Mapping) -> Matrix:
    """An array has no names, so its agents become a1, a2, ... and p1, p2, ..."""
    if array.ndim != 2 or not array.size or array.dtype.kind not in "iufO":
        raise InputError(f"{label} must be a 2-D array of numbers, with rows of one length")
    require_listable(array.size, label)
    is_turned = mapping.layout == (ROWS if side_of(argument) == POSITION else COLUMNS)
    down, across = "pa" if is_turned else "ap"
    rows = {f"{down}{i + 1}": i + 1 for i in range(len(array))}
    columns = {f"{across}{j + 1}": column for j, column in enumerate(np.asarray(array).T)}
    cells = frame_of(columns.items(), label)
    sheet = Sheet(label, cells.columns, cells, pl.Series(list(rows.values())))
    numbers = np.transpose(numbers_in(sheet, list(columns)))
    grid = Matrix(argument, mapping, label, list(rows), list(columns), numbers, rows)
    return grid.turn() if is_turned else grid


def read_grid(table: MappedTable, spellings: Spellings, notes: Notes) -> Matrix:
    label, choices = table.label, table.columns("choices")
    require_no_cells_past_header(table)
    columns = _distinct(spellings.apply(table.column_names), label, "columns")
    require_listable(len(columns) * len(table.block.rows), label)
    sheet = replace(table.block.sheet(dict(zip(columns, choices, strict=True))), notes=notes)
    if table.may_leave_blanks:
        are_labels = any(column.kind in (kinds.RANKS, kinds.WORDS) for column in choices)
        is_form = bool(choices[0].heading) and table.column_names[0] != choices[0].heading
        sheet = with_plain_ranks(sheet, are_labels or is_form)
    numbers = np.transpose(numbers_in(sheet, columns))
    names = senders(table, spellings)
    kept = np.array([bool(name) for name in names]) | ~np.isnan(numbers).all(axis=1)
    if table.times:
        kept &= ~replaced_rows(table, names, notes=notes)
    rows = _distinct([names[k] for k in np.flatnonzero(kept)], label, "rows")
    row_numbers = dict(zip(rows, sheet.rows.filter(kept), strict=True))
    numbers = numbers if kept.all() else numbers[kept]
    grid = Matrix(table.argument, table.mapping, label, rows, columns, numbers, row_numbers)
    _doubt_totals(grid, table, notes)
    grid = grid if table.row_side == APPLICANT else grid.turn()
    if table.argument.endswith(LISTS) and not table.mapping.gives("best"):
        _require_ranks(grid)
    return grid


def _require_ranks(grid: Matrix) -> None:
    """Nobody has said what these numbers are, so they have to run 1, 2, 3."""
    own = grid.numbers if side_of(grid.argument) == APPLICANT else grid.numbers.T
    if plausibility.rows_are_ranks(own):
        return
    if np.isin(own[np.isfinite(own)], (0, 1)).all():
        raise refusal(
            "ticks",
            grid.label,
            f"the columns {listing(grid.applicants if grid.turned else grid.positions, 8)} hold "
            "only 0 and 1, as a form's tick boxes do, and so give no order. Give a column for "
            "each choice, or for each partner's rank.",
            remedy(grid.argument, "If 1 is a tick", best=HIGH, unacceptable=0),
        )
    raise refusal(
        "numbers",
        grid.label,
        "this is a matrix of numbers.",
        remedy(grid.argument, "If 1 is best", best=LOW),
        remedy(grid.argument, "If higher is better", best=HIGH),
        remedy(grid.argument, "If they are ids", shape=LISTS),
    )


def require_no_cells_past_header(table: MappedTable) -> None:
    """A comma within a cell shifts those after it, and R leaves the corner cell out."""
    block, mapping = table.block, table.mapping
    if not block.header or not (mapping.choices or mapping.separator == "comma"):
        return
    told = [role for role in ("names", "ignore", "seats") if role == "names" or mapping.gives(role)]
    settled = {column for role in told for column in table.columns(role)}
    for column in block.columns:
        if column.number > max(block.header) and column.is_numeric and column not in settled:
            raise refusal(
                "past-header",
                block.cells.at(min(column.by_row), column.number),
                "more cells than the header has. Put quotes round any name or number that has a "
                "comma in it. If the header is one cell short, put a cell above the names, even "
                "a blank one.",
            )


def with_plain_ranks(sheet: Sheet, are_labels: bool) -> Sheet:
    """In columns of ranks, "2nd choice" becomes 2, and a dash or "Not interested" a blank.

    If the cells `are_labels` that a form offered, any other words also mean unlisted.
    """
    texts = pl.concat(map(as_text, sheet.cells)).unique(maintain_order=True)
    plain, unknown = {}, []
    for text in texts.filter(texts.cast(pl.Float64, strict=False).is_null()):
        cell = text.strip()
        kind = kinds.kind_of_cell(cell)
        if kind == kinds.RANKS:
            plain[text] = str(kinds.rank_of(cell))
        elif kind == kinds.EMPTY and cell.casefold() != "no":
            plain[text] = ""
        elif are_labels and kind in (kinds.WORDS, kinds.TEXT) and kinds.only_number_in(cell):
            plain[text] = str(kinds.only_number_in(cell))
        elif are_labels and kind in (kinds.WORDS, kinds.TEXT) and not re.search(r"\d", cell):
            plain[text] = ""
            unknown.append(cell)
    if unknown:
        problem = f"{listing(unknown)} is no rank, and is taken to mean unlisted"
        sheet.notes.warn("no-rank", sheet.label, problem)
    if not plain:
        return sheet
    columns = {cells.name: as_text(cells).replace(plain) for cells in sheet.cells}
    return replace(sheet, cells=pl.DataFrame(columns))


def _distinct(names: list[str], label: str, what: str) -> list[str]:
    for number, name in enumerate(names, 1):
        if not name or fault_in_name(name):
            problem = f"is broken: {fault_in_name(name)}" if name else "has no name. Add it."
            raise refusal("bad-name", label, f"number {number} of the {what} {problem}")
    if len(set(names)) < len(names):
        name, count = Counter(names).most_common(1)[0]
        raise refusal("same-name", label, f"{count} {what} are named {quoted(name)}. Keep one.")
    return names


def _doubt_totals(grid: Matrix, table: MappedTable, notes: Notes) -> None:
    """The grid is as the source has it."""
    columns = [column.number for column in table.columns("choices")]
    for line, names, numbers, places, field in (
        ("row", grid.applicants, grid.numbers, list(grid.row_numbers.values()), "skip_rows"),
        ("column", grid.positions, grid.numbers.T, columns, "ignore"),
    ):
        totals = headings.totals(names)
        if not totals and plausibility.last_row_is_total(numbers):
            totals = names[-1:]
        is_settled = table.mapping.gives("choices" if line == "column" else field)
        for name in () if is_settled else totals:
            place = places[names.index(name)]
            leave_out = remedy(table.argument, "To leave it out", **{field: [place]})
            plausibility.doubt_total(Place(grid.label, f"{line} {place}"), name, notes, leave_out)
