"""The cells of one table, between given rows, and its columns."""

import re
from collections import defaultdict
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate, islice

import numpy as np
import polars as pl

from interim_app.notes import Place, refusal
from interim_app.tables import kinds
from interim_app.tables.cells import tidy
from interim_app.tables.formats.pages import Page, spread
from interim_app.tables.headings import key
from interim_app.tables.mapping import ColumnName, Columns
from interim_app.tables.sheet import Sheet, listing, quoted
from interim_app.tables.splitting import words_of

Line = dict[int, str]  # the cells in use in a row or a column, by number
Lines = dict[int, Line]

SAMPLE_ROWS, SAMPLE_CELLS = 200, 10_000  # enough to tell what a table is
TOP_ROWS, _TOP_COLUMNS = 12, 60  # enough to tell a header

# Markdown's rules and fences, and the row of codes under the header of a Qualtrics export.
_MARKUP = re.compile(r':?-{3,}:?$|```|\{"ImportId"')


@dataclass(frozen=True, eq=False)
class Cells:
    """A page's cells in use."""

    page: Page
    frame: pl.DataFrame  # row, column, text
    separator: str | None = None  # as a Mapping names it
    sheet: str | None = None  # or key
    is_keyed: bool = False  # a dict, which has become a row for each key
    turned_from: "Cells | None" = None  # if its rows are the page's columns
    _whole_columns: dict[int, Line] = field(default_factory=dict, init=False)

    @cached_property
    def turned(self) -> "Cells":
        frame = self.frame.rename({"row": "column", "column": "row"})
        return Cells(self.page, frame, self.separator, self.sheet, turned_from=self)

    @property
    def is_turned(self) -> bool:
        return self.turned_from is not None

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
    def sample(self) -> Lines:
        return _rows_of(self.frame.filter(pl.col("row") <= self.last_of_sample))

    def whole_column(self, number: int) -> Line:
        if self.is_small:
            return self.by_column.get(number, {})
        if number not in self._whole_columns:
            cells = self.frame.filter(column=number)
            texts = tidy(cells["text"]).str.replace(f"^({_MARKUP.pattern}).*", "")
            self._whole_columns[number] = dict(zip(cells["row"], texts, strict=True))
        return self._whole_columns[number]

    def rows_from(self, first: int) -> Lines:
        """The few rows and columns in which a header shows."""
        rows = self.sample
        if first:
            rows = _rows_of(self.frame.filter(pl.col("row").is_between(first, first + TOP_ROWS)))
        top = list(rows.items())[:TOP_ROWS]
        return {number: dict(list(row.items())[:_TOP_COLUMNS]) for number, row in top}

    @cached_property
    def by_column(self) -> Lines:
        """The sample's cells, by column and then by row. Other columns have their first cells."""
        columns: defaultdict[int, Line] = defaultdict(dict)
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

    def at(self, row: int, column: int) -> Place:
        if self.is_turned:
            row, column = column, row
        return Place(self.page.label, f"row {row}, column {column}")


def _rows_of(frame: pl.DataFrame) -> Lines:
    rows: defaultdict[int, Line] = defaultdict(dict)
    tidied = frame.select("row", "column", tidy(frame["text"])).sort("row", "column")
    for row, column, cell in tidied.iter_rows():
        if cell and not _MARKUP.match(cell):
            rows[row][column] = cell
    return dict(rows)


@dataclass(frozen=True, eq=False)
class Column:
    number: int
    heading: str
    by_row: Line  # a sample
    line: str = "column"  # what it is in the file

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
        cells, words = set(self.cells), words_of(self.cells)
        return cells if words != cells and self.kind == kinds.TIMES else words

    def holds_any(self, names: Container[str]) -> bool:
        return any(word in names for word in self.words)

    def __str__(self) -> str:
        return quoted(self.heading) if self.heading else f"{self.line} {self.number}"


@dataclass(frozen=True, eq=False)
class Block:
    """The rows are numbered as in a Mapping."""

    cells: Cells
    header_row: int
    first_row: int
    last_row: int
    skip_rows: Container[int]

    @property
    def label(self) -> str:
        return self.cells.page.label

    @cached_property
    def header(self) -> Line:
        return self.cells.sample.get(self.header_row, {})

    @property
    def titles(self) -> list[str]:
        top = self.header_row or self.first_row
        return [row[min(row)] for number, row in self.cells.sample.items() if number < top]

    @cached_property
    def rows(self) -> list[int]:
        """Without mere markup, or the header again, as where two exports were joined."""
        cells = self.cells
        sampled = [number for number, row in cells.sample.items() if row != self.header]
        rest = [number for number in cells.row_sizes if number > cells.last_of_sample]
        span = range(self.first_row, (self.last_row or max(cells.row_sizes)) + 1)
        return [row for row in sampled + rest if row in span and row not in self.skip_rows]

    @cached_property
    def columns(self) -> list[Column]:
        columns, rows = [], set(self.rows)
        line = "row" if self.cells.is_turned else "column"
        for number, cells in sorted(self.cells.by_column.items()):
            body = {row: cell for row, cell in cells.items() if row in rows}
            if body or number in self.header:
                columns.append(Column(number, self.header.get(number, ""), body, line))
        return columns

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

    def names_in(self, columns: Sequence[Column], numbered_from: int | None) -> list[str]:
        """By row. Several columns are joined, and with none the rows are numbered."""
        if not columns:
            return [str(row - self.first_row + (numbered_from or 0)) for row in self.rows]
        if len(columns) == 1:
            return self.texts(columns[0])
        return [" ".join(each).strip() for each in zip(*map(self.texts, columns), strict=True)]

    def first_filled(self, columns: Sequence[Column]) -> list[str]:
        """By row, the first cell in use among these columns. Empty, if there are none."""
        rows = zip(*map(self.texts, columns), strict=True)
        return [next(filter(None, cells), "") for cells in rows]

    def sheet(self, columns: dict[str, Column]) -> Sheet:
        """Some columns under new names, for reading numbers from."""
        chosen = list(columns.values())
        rows = pl.Series(self.rows, dtype=pl.Int32)
        texts = spread(self.body(chosen), rows, [column.number for column in chosen])
        cells = pl.DataFrame(dict(zip(columns, texts, strict=True)))
        return Sheet(self.label, list(columns), cells, rows, self.cells.page.separator)

    def find(self, wanted: Iterable[ColumnName | Columns] | None) -> list[Column]:
        """The columns that a Mapping names."""
        return [column for tier in self.find_tiers(wanted) for column in tier]

    def find_tiers(self, wanted: Iterable[ColumnName | Columns] | None) -> list[list[Column]]:
        """Likewise, in groups that tie, as "A=B" do. "A..B" is all from A to B."""
        tiers = []
        for each in wanted or ():
            if isinstance(each, tuple):
                tiers.append(self.find(each))
            elif not isinstance(each, str) or each in self._places:
                tiers.append([self.columns[self._place(each)]])
            elif ".." in each:
                first, last = each.split("..", 1)
                start, end = self._place(first), self._place(last or self.columns[-1].number)
                span = self.columns[min(start, end) : max(start, end) + 1]
                tiers += [[column] for column in (span if start <= end else span[::-1])]
            else:
                parts = [each] if key(each) in self._places_by_key else each.split("=")
                tiers.append([self.columns[self._place(part)] for part in parts])
        return tiers

    @cached_property
    def _places(self) -> dict[ColumnName, int]:
        last_first = list(enumerate(self.columns))[::-1]
        return {name: k for k, each in last_first for name in (each.heading, each.number) if name}

    @cached_property
    def _places_by_key(self) -> dict[str, int]:
        last_first = list(enumerate(self.columns))[::-1]
        return {key(each.heading): k for k, each in last_first if key(each.heading)}

    def _place(self, wanted: ColumnName) -> int:
        """Of the column with this heading, or else with this number."""
        if wanted in self._places:
            return self._places[wanted]
        if isinstance(wanted, str):
            if key(wanted) in self._places_by_key:
                return self._places_by_key[key(wanted)]
            if wanted.isdecimal() and len(wanted) < 10 and int(wanted) in self._places:
                return self._places[int(wanted)]
        top = list(self.cells.sample.get(self.header_row or self.first_row, {}).values())
        raise refusal("no-column", self.label, f"no column {quoted(wanted)} in {listing(top)}")
