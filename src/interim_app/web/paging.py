"""Search a long table, and show some of its rows."""

from dataclasses import dataclass
from typing import Any

import polars as pl
from flask import request

PAGE_ROWS = 50


@dataclass(frozen=True)
class VisibleRows:
    rows: list[dict[str, Any]]
    search: str
    first_row: int  # counted from 1
    found: int
    total: int

    @property
    def last_row(self) -> int:
        return self.first_row + len(self.rows) - 1

    @property
    def is_partial(self) -> bool:
        return len(self.rows) < self.found

    @property
    def previous_row(self) -> int:
        return max(1, self.first_row - PAGE_ROWS)


def page_of(table: pl.DataFrame, *searched: str) -> VisibleRows:
    """The page that the address asks for, of the rows that have each word sought in a column."""
    search = request.args.get("search", "").strip()
    text = _plain(pl.concat_str(searched, separator=" ", ignore_nulls=True))
    found = table
    for word in search.split():
        found = found.filter(text.str.contains(_plain(pl.lit(word)), literal=True))
    start = max(0, first_row_asked_for() - 1)
    if start >= found.height:
        start = max(0, found.height - 1) // PAGE_ROWS * PAGE_ROWS
    rows = found.slice(start, PAGE_ROWS).to_dicts()
    return VisibleRows(rows, search, start + 1, found.height, table.height)


def first_row_asked_for() -> int:
    of_page = (request.args.get("page", 1, type=int) - 1) * PAGE_ROWS + 1
    return request.args.get("row", of_page, type=int)


def _plain(text: pl.Expr) -> pl.Expr:
    """Without capitals and accents."""
    return text.str.to_lowercase().str.normalize("NFKD").str.replace_all(r"\p{Mn}", "")
