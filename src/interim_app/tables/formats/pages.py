"""A rectangle of cells before any header is known: a sheet, a frame, or text cut one way."""

import json
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property, partial

import polars as pl

from interim.errors import InputError
from interim.market.priors import MAX_PAIRS
from interim_app.tables.formats import text
from interim_app.tables.formats.limits import LONG_CELL, MAX_CELL_LENGTH
from interim_app.tables.sheet import Row, Sheet

CELLS = pl.Schema({"row": pl.Int32, "column": pl.Int32, "text": pl.String})


@dataclass
class Page(ABC):
    label: str
    title: str  # of a workbook's sheet, or else empty
    separator: str | None = field(default=None, kw_only=True)  # if it is text

    @cached_property
    @abstractmethod
    def head(self) -> list[Row]:
        """The first rows."""

    @abstractmethod
    def under(self, place: int) -> Sheet:
        """What lies below that row of `head`, with it as the header."""

    @abstractmethod
    def _load(self) -> pl.DataFrame: ...

    @cached_property
    def _cells(self) -> pl.DataFrame:
        cells = self._load()
        long = cells.filter(pl.col("text").str.len_bytes() > MAX_CELL_LENGTH)  # bytes count faster
        for row, column, cell in long.iter_rows():
            if len(cell) > MAX_CELL_LENGTH:
                raise InputError(f"{self.label}, row {row}, column {column}: {LONG_CELL}")
        return cells

    def with_dates_by_value(self) -> "Page":
        """A workbook's dates and times in ISO form, to the second, however they are shown."""
        return self

    def cells(self) -> pl.DataFrame:
        """The cells in use as CELLS, row by row, numbered from 1 as the user sees them."""
        return self._cells

    def preview(self, rows: int, columns: int) -> tuple[list[Row], int]:
        """The first cells, from A1, and the number of the last row."""
        last = self._cells["row"][-1] if self._cells.height else 0
        top = self._cells.filter(pl.col("row") <= rows, pl.col("column") <= columns)
        width = max(top["column"], default=0)
        shown = [[""] * width for _ in range(min(rows, last))]
        for row, column, cell in top.iter_rows():
            shown[row - 1][column - 1] = cell
        return shown, last

    def _header(self, place: int) -> Row:
        header = list(self.head[place])
        while header and not header[-1].strip():
            header.pop()
        return header


@dataclass
class TextPage(Page):
    raw: bytes
    separator: str = field(kw_only=True)

    @cached_property
    def head(self) -> list[Row]:
        return text.first_rows(self.raw, self.separator)

    def under(self, place: int) -> Sheet:
        header = self._header(place)
        cells = text.parse(self.raw, self.label, self.separator, place, len(header))
        rows = pl.int_range(place + 2, place + 2 + cells.height, eager=True)
        sheet = Sheet(self.label, header, cells[:, :-1], rows, self.separator)
        # A nameless column of notes is harmless, but a comma inside a cell shifts those after it.
        spill = cells[:, -1]
        if self.separator == "," and spill.null_count() < len(spill):
            shifted = spill.str.strip_chars().str.contains(r"^-?[0-9.]+$|^no$").fill_null(False)
            problem = (
                "more cells than the header has. "
                "Put quotes round any name or number that has a comma in it."
            )
            sheet.refuse_where(shifted.to_numpy(), str(len(header) + 1), problem)
        return sheet

    def _load(self) -> pl.DataFrame:
        return cells_of(*text.ragged(self.raw, self.label, self.separator))


@dataclass
class SparsePage(Page):
    """Holds only the cells in use, however far apart they are."""

    load: Callable[[], pl.DataFrame]

    def _load(self) -> pl.DataFrame:
        return self.load()

    @cached_property
    def _head_rows(self) -> list[int]:
        return self._cells["row"].unique().sort().head(text.HEAD_ROWS).to_list()

    @cached_property
    def head(self) -> list[Row]:
        rows: dict[int, Row] = {number: [] for number in self._head_rows}
        top = self._cells.filter(pl.col("row") <= max(rows, default=0))
        for row, column, cell in top.iter_rows():
            rows[row] += [""] * (column - len(rows[row]))
            rows[row][column - 1] = cell
        return list(rows.values())

    def under(self, place: int) -> Sheet:
        header, above = self._header(place), self._head_rows[place]
        body = self._cells.filter(pl.col("row") > above, pl.col("column") <= len(header))
        rows = body["row"].unique().sort()
        if len(rows) * body["column"].n_unique() > 2 * MAX_PAIRS:
            raise InputError(f"{self.label}: too many rows and columns. Delete the stray cells.")
        columns = spread(body, rows, range(1, len(header) + 1))
        cells = pl.DataFrame({str(place): column for place, column in enumerate(columns)})
        return Sheet(self.label, header, cells, rows)


@dataclass
class WorkbookPage(SparsePage):
    load: Callable[..., pl.DataFrame]

    def with_dates_by_value(self) -> Page:
        return SparsePage(self.label, self.title, partial(self.load, dates_by_value=True))


@dataclass
class FramePage(Page):
    frame: pl.DataFrame

    @cached_property
    def head(self) -> list[Row]:
        return [self.frame.columns]

    def under(self, place: int) -> Sheet:
        rows = pl.int_range(1, self.frame.height + 1, eager=True)
        return Sheet(self.label, self.frame.columns, self.frame, rows)

    def _load(self) -> pl.DataFrame:
        """The header is row 1."""
        if not self.frame.width:
            return pl.DataFrame(schema=CELLS)
        width, height = self.frame.width, self.frame.height + 1
        columns = [pl.Series([name]).append(as_text(self.frame[name])) for name in self.head[0]]
        by_column = cells_of(pl.concat(columns), pl.Series([height] * width))
        cells = by_column.select(row="column", column="row", text="text")
        return cells.sort("row", "column")


def as_text(cells: pl.Series) -> pl.Series:
    """Any column as unnamed text, with a list in a cell as JSON, and nothing as an empty string."""
    cells = cells.alias("")  # Polars takes a name such as * or ^a.*$ for a pattern
    if cells.dtype.is_nested():
        lists = [cell and json.dumps(cell, default=str) or "" for cell in cells.to_list()]
        return pl.Series(lists, dtype=pl.String)
    if cells.dtype.is_float():
        cells = cells.fill_nan(None).cast(pl.String).str.strip_suffix(".0")
    return cells.cast(pl.String).fill_null("")


def spread(cells: pl.DataFrame, rows: pl.Series, numbers: Iterable[int]) -> list[pl.Series]:
    """Some CELLS as the columns with these numbers, each with a text or a null for each row."""
    blank = pl.Series([None], dtype=pl.String).new_from_index(0, len(rows))
    columns = dict.fromkeys(numbers, blank)
    for (number,), used in cells.partition_by("column", as_dict=True).items():
        columns[number] = used["text"]
        if used.height < len(rows):
            columns[number] = blank.clone().scatter(rows.search_sorted(used["row"]), used["text"])
    return list(columns.values())


def cells_of(texts: pl.Series, lengths: pl.Series) -> pl.DataFrame:
    """Rows of these lengths, given end to end, as CELLS."""
    columns = pl.int_ranges(1, pl.col("length") + 1, dtype=pl.Int32)
    rows = lengths.to_frame("length").with_row_index("row", 1).filter(pl.col("length") > 0)
    cells = rows.select(pl.col("row").cast(pl.Int32), column=columns).explode("column")
    return cells.with_columns(text=texts).filter(pl.col("text") != "")
