"""One matrix of numbers, with names along both edges."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl

from interim.errors import InputError
from interim.market.priors import Floats, require_listable
from interim_app.tables import headings
from interim_app.tables.cells import broken_cell, numbers_in
from interim_app.tables.detect import kinds
from interim_app.tables.detect.proposal import Proposal
from interim_app.tables.formats.objects import frame_of
from interim_app.tables.formats.pages import FramePage, as_text
from interim_app.tables.headings import APPLICANT, POSITION
from interim_app.tables.inputs import Request
from interim_app.tables.readers import plausibility, unconfirmed
from interim_app.tables.readers.names import Spellings
from interim_app.tables.readers.newest import replaced_rows
from interim_app.tables.sheet import BROKEN, Sheet, listing, quoted, warn


@dataclass(frozen=True)
class Grid:
    """`numbers` has a row for each applicant. So has the source, unless it is `turned`."""

    label: str
    applicants: list[str]
    positions: list[str]
    numbers: Floats
    row_numbers: dict[str, int]
    turned: bool = False

    def turn(self) -> "Grid":
        sides = self.positions, self.applicants
        return Grid(self.label, *sides, self.numbers.T, self.row_numbers, not self.turned)

    def at(self, i: int, j: int) -> str:
        row, column = self.applicants[i], self.positions[j]
        if self.turned:
            row, column = column, row
        return f"{self.label}, row {self.row_numbers[row]}, column {quoted(column)[1:-1]}"


def grid_of_array(array: Any, label: str, request: Request) -> Grid:
    """An array has no names, so its agents become a1, a2, ... and p1, p2, ..."""
    if array.ndim != 2 or not array.size or array.dtype.kind not in "iufO":
        raise InputError(f"{label} must be a 2-D array of numbers, with rows of one length")
    require_listable(array.size, label)
    down, across = "pa" if request.row_side == POSITION else "ap"
    rows = {f"{down}{i + 1}": i + 1 for i in range(len(array))}
    columns = {f"{across}{j + 1}": column for j, column in enumerate(np.asarray(array).T)}
    cells = frame_of(columns.items(), label)
    sheet = Sheet(label, cells.columns, cells, pl.Series(list(rows.values())))
    grid = Grid(
        label, list(rows), list(columns), np.transpose(numbers_in(sheet, list(columns))), rows
    )
    return grid.turn() if request.row_side == POSITION else grid


def read_grid(proposal: Proposal, spellings: Spellings) -> Grid:
    profile, label = proposal.profile, proposal.profile.label
    require_no_cells_past_header(proposal)
    columns = _distinct(spellings.apply(proposal.column_names), label, "columns")
    require_listable(len(columns) * len(profile.rows), label)
    sheet = profile.sheet(dict(zip(columns, proposal.choices, strict=True)))
    if proposal.request.has_ranks:
        are_labels = any(column.kind in (kinds.RANKS, kinds.NAMES) for column in proposal.choices)
        is_form = bool(headings.item_in(proposal.choices[0].heading))
        sheet = with_plain_ranks(sheet, are_labels or is_form)
    numbers = np.transpose(numbers_in(sheet, columns))
    names = spellings.apply(proposal.row_names)
    kept = np.array([bool(name) for name in names]) | ~np.isnan(numbers).all(axis=1)
    if proposal.times:
        kept &= ~replaced_rows(proposal, names)
    rows = _distinct([names[k] for k in np.flatnonzero(kept)], label, "rows")
    row_numbers = dict(zip(rows, sheet.rows.filter(kept), strict=True))
    grid = Grid(label, rows, columns, numbers if kept.all() else numbers[kept], row_numbers)
    _warn_of_totals(grid, proposal)
    if proposal.request.has_ranks:
        unconfirmed.check(proposal)
    corner = proposal.names[0].heading
    is_typed = isinstance(profile.cells.page, FramePage) and proposal.names[0].is_numeric
    may_be_scores = kinds.is_number(corner) or (
        is_typed and corner and not headings.is_name(corner)
    )
    if may_be_scores and not proposal.request.names:
        warn(
            f"{label}: the column headed {quoted(corner)} holds numbers, and is taken for "
            "the names. If it holds scores, add a first column of names, and a header."
        )
    return grid if proposal.row_side == APPLICANT else grid.turn()


def require_no_cells_past_header(proposal: Proposal) -> None:
    """A comma within a cell shifts those after it, and R leaves the corner cell out."""
    profile = proposal.profile
    for column in profile.columns if profile.header else ():
        is_past = column.number > max(profile.header) and column not in proposal.names
        if (
            is_past
            and column.is_numeric
            and (proposal.choices or profile.cells.page.separator == ",")
        ):
            raise InputError(
                f"{profile.cells.at(min(column.by_row), column.number)}: more cells than the "
                "header has. Put quotes round any name or number that has a comma in it. If the "
                "header is one cell short, put a cell above the names, even a blank one."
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
        elif are_labels and kind in (kinds.NAMES, kinds.TEXT) and kinds.only_number_in(cell):
            plain[text] = str(kinds.only_number_in(cell))
        elif are_labels and kind in (kinds.NAMES, kinds.TEXT) and not re.search(r"\d", cell):
            plain[text] = ""
            unknown.append(cell)
    if unknown:
        warn(f"{sheet.label}: {listing(unknown)} is no rank, and is taken to mean unlisted")
    if not plain:
        return sheet
    columns = {cells.name: as_text(cells).replace(plain) for cells in sheet.cells}
    return replace(sheet, cells=pl.DataFrame(columns))


def _distinct(names: list[str], label: str, what: str) -> list[str]:
    for number, name in enumerate(names, 1):
        if not name or name.startswith(BROKEN):
            problem = f"is broken: {broken_cell(name)}" if name else "has no name. Add it."
            raise InputError(f"{label}: number {number} of the {what} {problem}")
    if len(set(names)) < len(names):
        name, count = Counter(names).most_common(1)[0]
        raise InputError(f"{label}: {count} {what} are named {quoted(name)}. Keep one.")
    return names


def _warn_of_totals(grid: Grid, proposal: Proposal) -> None:
    rows = [f"row {number}" for number in grid.row_numbers.values()]
    columns = [f"column {column.number}" for column in proposal.choices]
    for names, numbers, places in (
        (grid.applicants, grid.numbers, rows),
        (grid.positions, grid.numbers.T, columns),
    ):
        totals = headings.totals(names)
        if not totals and plausibility.last_row_is_total(numbers):
            totals = names[-1:]
        for name in totals:
            plausibility.warn_of_total(f"{grid.label}, {places[names.index(name)]}", name)
