"""A table's header, and what each of its columns holds."""

import re
from collections import defaultdict
from collections.abc import Container, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate, islice

import numpy as np
import polars as pl

from interim.errors import InputError
from interim_app.tables.cells import tidy
from interim_app.tables.detect import kinds
from interim_app.tables.detect.header import CERTAIN, NONE, TOP_ROWS, HeaderSearch, Row, Rows, gaps
from interim_app.tables.detect.kinds import Known
from interim_app.tables.detect.splitting import words_of
from interim_app.tables.formats.pages import Page, spread
from interim_app.tables.headings import key, other
from interim_app.tables.inputs import COLUMNS, ROWS, Request
from interim_app.tables.sheet import Sheet, listing, quoted

SAMPLE_ROWS, SAMPLE_CELLS = 200, 10_000  # enough to tell what a table is
_TOP_COLUMNS = 60  # enough to tell a header
_MOST_GAPS = 10  # with more, blank rows are only spacing

# Markdown's rules and fences, and the row of codes under the header of a Qualtrics export.
_MARKUP = re.compile(r':?-{3,}:?$|```|\{"ImportId"')


@dataclass(frozen=True, eq=False)
class Cells:
    """A page's cells in use. If the layout is COLUMNS, its rows and columns have changed places."""

    page: Page
    frame: pl.DataFrame  # row, column, text
    layout: str = ROWS
    _whole_columns: dict[int, Row] = field(default_factory=dict)

    @cached_property
    def turned(self) -> "Cells":
        """Without the titles on top, which would otherwise pass for names."""
        rows = self.rows_from(0)
        top, *rest = rows
        if len(rows[top]) == 2 and len(rest) > 1 and gaps(list(rows)) == rest[:1]:
            del rows[top]
        first = next((number for number, row in rows.items() if len(row) > 1), 0)
        frame = self.frame.filter(pl.col("row") >= first)
        return Cells(self.page, frame.rename({"row": "column", "column": "row"}), COLUMNS)

    @cached_property
    def row_sizes(self) -> dict[int, int]:
        sizes = np.bincount(self.frame["row"].to_numpy())
        rows = np.flatnonzero(sizes)
        return dict(zip(rows.tolist(), sizes[rows].tolist(), strict=True))

    @cached_property
    def last_of_sample(self) -> int:
        rows = list(islice(self.row_sizes, SAMPLE_ROWS))
        totals = accumulate(self.row_sizes[row] for row in rows)
        count = sum(total <= SAMPLE_CELLS for total in totals)
        return max(rows[: max(count, TOP_ROWS)], default=0)

    @cached_property
    def is_small(self) -> bool:
        """The sample is all of it."""
        return self.last_of_sample == max(self.row_sizes, default=0)

    @cached_property
    def sample(self) -> Rows:
        return _rows_of(self.frame.filter(pl.col("row") <= self.last_of_sample))

    def whole_column(self, number: int) -> Row:
        if self.is_small:
            return self.by_column.get(number, {})
        if number not in self._whole_columns:
            cells = self.frame.filter(column=number)
            texts = tidy(cells["text"]).str.replace(f"^({_MARKUP.pattern}).*", "")
            self._whole_columns[number] = dict(zip(cells["row"], texts, strict=True))
        return self._whole_columns[number]

    def rows_from(self, first: int) -> Rows:
        """The few rows and columns in which a header shows."""
        rows = self.sample
        if first:
            rows = _rows_of(self.frame.filter(pl.col("row").is_between(first, first + TOP_ROWS)))
        top = list(rows.items())[:TOP_ROWS]
        return {number: dict(list(row.items())[:_TOP_COLUMNS]) for number, row in top}

    @cached_property
    def by_column(self) -> dict[int, Row]:
        """The sample's cells, by column and then by row. Other columns have their first cells."""
        columns: defaultdict[int, Row] = defaultdict(dict)
        for number, row in self.sample.items():
            for column, cell in row.items():
                columns[column][number] = cell
        if not self.is_small:
            full = [column for column, cells in columns.items() if len(cells) >= TOP_ROWS]
            rest = self.frame.filter(~pl.col("column").is_in(full))
            for number, row in _rows_of(rest.group_by("column").head(2 * TOP_ROWS)).items():
                for column, cell in row.items():
                    columns[column][number] = cell
        return columns

    def at(self, row: int, column: int) -> str:
        if self.layout == COLUMNS:
            row, column = column, row
        return f"{self.page.label}, row {row}, column {column}"


def _rows_of(frame: pl.DataFrame) -> Rows:
    rows: defaultdict[int, Row] = defaultdict(dict)
    tidied = frame.select("row", "column", tidy(frame["text"])).sort("row", "column")
    for row, column, cell in tidied.iter_rows():
        if cell and not _MARKUP.match(cell):
            rows[row][column] = cell
    return dict(rows)


@dataclass(frozen=True, eq=False)
class Column:
    number: int
    heading: str
    by_row: Row  # a sample

    @cached_property
    def cells(self) -> list[str]:
        return list(self.by_row.values())

    @cached_property
    def kind(self) -> str:
        return kinds.kind_of(self.cells)

    @property
    def is_numeric(self) -> bool:
        return self.kind in kinds.NUMERIC

    @cached_property
    def words(self) -> set[str]:
        return set(self.cells) if self.kind == kinds.TIMES else words_of(self.cells)

    def holds_any(self, names: Container[str]) -> bool:
        return any(word in names for word in self.words)

    def __str__(self) -> str:
        return quoted(self.heading) if self.heading else f"column {self.number}"


@dataclass(frozen=True, eq=False)
class Profile:
    """One table, with what the user and the other files have said."""

    cells: Cells
    request: Request
    known: Known
    first: int  # the table's first row, below any titles
    certainty: int  # that this row is a header. With NONE, it is not read as one.
    end: int | None = None  # the first row of whatever follows the table

    @classmethod
    def of(cls, cells: Cells, request: Request, known: Known) -> "Profile":
        search = HeaderSearch(
            owners=known[request.side],
            partners=known[other(request.side)],
            is_turned=cells.layout == COLUMNS,
            has_lone_names=request.kind == "lists" and not request.says_grid,
        )
        first, certainty = _header_as_told(cells, request) or search.find(cells.rows_from(0))
        profile = cls(cells, request, known, first, certainty)
        starts = gaps([row for row in cells.row_sizes if row >= first + bool(certainty)])
        for start in starts if len(starts) <= _MOST_GAPS and cells.layout == ROWS else ():
            rows = cells.rows_from(start)
            if rows and rows.get(start) != profile.header and search.starts_something_else(rows):
                return replace(profile, end=start)
        return profile

    @property
    def label(self) -> str:
        return self.cells.page.label

    @cached_property
    def header(self) -> Row:
        return self.cells.sample.get(self.first, {}) if self.certainty else {}

    @property
    def titles(self) -> list[str]:
        return [row[min(row)] for number, row in self.cells.sample.items() if number < self.first]

    @cached_property
    def _body(self) -> range:
        return range(self.first + bool(self.certainty), self.end or max(self.cells.row_sizes) + 1)

    @cached_property
    def _sampled_rows(self) -> list[int]:
        """Without mere markup, or the header again, as where two exports were joined."""
        sample = self.cells.sample
        return [row for row in sample if row in self._body and sample[row] != self.header]

    @cached_property
    def columns(self) -> list[Column]:
        columns, skipped = [], self.cells.sample.keys() - self._sampled_rows
        for number, cells in sorted(self.cells.by_column.items()):
            body = {row: cells[row] for row in cells if row in self._body and row not in skipped}
            if body or number in self.header:
                columns.append(Column(number, self.header.get(number, ""), body))
        return columns

    @cached_property
    def rows(self) -> list[int]:
        """The numbers of all the rows below the header."""
        rest = range(self.cells.last_of_sample + 1, self._body.stop)
        return self._sampled_rows + [row for row in self.cells.row_sizes if row in rest]

    def body(self, columns: Sequence[Column]) -> pl.DataFrame:
        """All the cells of some columns."""
        frame = self.cells.frame
        has_row = np.zeros(max(self.cells.row_sizes) + 1, bool)
        rows, numbers = frame["row"].to_numpy(), frame["column"].to_numpy()
        has_column = np.zeros(numbers.max() + 1, bool)
        has_row[self.rows] = has_column[[column.number for column in columns]] = True
        return frame.filter(has_row[rows] & has_column[numbers])

    def texts(self, column: Column) -> list[str]:
        """A column's cell in each of the `rows`."""
        cells = self.cells.whole_column(column.number)
        return [cells.get(row, "") for row in self.rows]

    def sheet(self, columns: dict[str, Column]) -> Sheet:
        """Some columns under new names, for reading numbers from."""
        chosen = list(columns.values())
        rows = pl.Series(self.rows, dtype=pl.Int32)
        texts = spread(self.body(chosen), rows, [column.number for column in chosen])
        cells = pl.DataFrame(dict(zip(columns, texts, strict=True)))
        return Sheet(self.label, list(columns), cells, rows, self.cells.page.separator)

    def asked_for(self, wanted: Sequence[str | int]) -> list[Column]:
        """The columns that the user named. "A..B" is all from A to B."""
        columns = []
        for each in wanted:
            is_range = ".." in str(each) and each not in self.header.values()
            ends = [self._place(end) for end in (str(each).split("..", 1) if is_range else [each])]
            span = self.columns[min(ends) : max(ends) + 1]
            columns += span if ends[0] <= ends[-1] else span[::-1]
        return columns

    def _place(self, wanted: str | int) -> int:
        """Of the column with this heading, or else with this number."""
        keys = [key(column.heading) for column in self.columns]
        numbers = [str(column.number) for column in self.columns]
        if isinstance(wanted, str) and key(wanted) and key(wanted) in keys:
            return keys.index(key(wanted))
        if str(wanted) in numbers:
            return numbers.index(str(wanted))
        first_row = list(self.cells.sample.get(self.first, {}).values())
        raise InputError(f"{self.label}: no column {quoted(wanted)} in {listing(first_row)}")


def _header_as_told(cells: Cells, request: Request) -> tuple[int, int] | None:
    """The row that the user gave, or else the one with a heading that she named."""
    if request.header == 0 or request.is_keyed:
        return min(cells.sample), NONE
    if request.header:
        if request.header not in cells.sample:
            raise InputError(
                f"{cells.page.label}: no header in {cells.layout[:-1]} {request.header}"
            )
        return request.header, CERTAIN
    asked = map(str, [*request.names, *request.choices, *request.seats])
    ends = [end for each in asked for end in (each, *each.split(".."))]
    titles = {key(end) for end in ends if kinds.has_letters(end)}
    for number, row in cells.sample.items() if titles else ():
        if not titles.isdisjoint(map(key, row.values())):
            return number, CERTAIN
    return None
