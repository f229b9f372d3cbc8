"""Search a long table, and show one page of it."""

import math
from dataclasses import dataclass
from typing import Any

import polars as pl
from flask import request

PAGE_ROWS = 50


@dataclass(frozen=True)
class Page:
    rows: list[dict[str, Any]]
    search: str
    number: int
    last_number: int
    found: int
    total: int

    @property
    def first_row(self) -> int:
        return (self.number - 1) * PAGE_ROWS + 1

    @property
    def last_row(self) -> int:
        return self.first_row + len(self.rows) - 1


def page_of(table: pl.DataFrame, *searched: str) -> Page:
    """The page that the address asks for, of the rows that have each word sought in a column."""
    search = request.args.get("search", "").strip()
    text = pl.concat_str(searched, separator=" ", ignore_nulls=True).str.to_lowercase()
    found = table
    for word in search.lower().split():
        found = found.filter(text.str.contains(word, literal=True))
    last_number = max(1, math.ceil(found.height / PAGE_ROWS))
    number = min(max(1, request.args.get("page", 1, type=int)), last_number)
    rows = found.slice((number - 1) * PAGE_ROWS, PAGE_ROWS).to_dicts()
    return Page(rows, search, number, last_number, found.height, table.height)
