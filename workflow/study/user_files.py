"""Read the tables and starts that a configuration names. Simulations get them as Parquet."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from interim.runs.interface import Family, Start
from interim_app.replay import read_run_limits
from interim_app.starts import read_family_start, read_table_start
from interim_app.store.pairs import Table, read_table

TABLE_FILES = ("pairs", "seats", "limits")


def table_of(entry: dict[str, Any]) -> Table:
    """From an entry of the configuration's `tables`."""
    table = read_table(entry["pairs"], entry.get("seats"), entry.get("encoding"))
    limits = read_run_limits(table, entry.get("limits"), entry.get("encoding"))
    return replace(table, market=replace(table.market, limits=limits))


def file_named(source: str) -> str:
    """Without the #SHEET by which a configuration picks a workbook's sheet."""
    return source if Path(source).exists() else source.rpartition("#")[0]


def start_of(source: Family | Table, interviews: str | None, matching: str | None) -> Start | None:
    if isinstance(source, Family):
        return read_family_start(source, interviews, matching)
    return read_table_start(source, interviews, matching)
