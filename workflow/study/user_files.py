"""Read the tables and starts that a configuration names. Simulations get them as Parquet."""

from typing import Any

from interim.runs.interface import Family, Start
from interim_app.starts import read_family_start, read_table_start
from interim_app.tables.pairs import Table, read_table

TABLE_FILES = ("pairs", "seats")


def table_of(entry: dict[str, Any]) -> Table:
    """From an entry of the configuration's `tables`."""
    return read_table(entry["pairs"], entry.get("seats"), entry.get("encoding"))


def start_of(source: Family | Table, interviews: str | None, matching: str | None) -> Start | None:
    if isinstance(source, Family):
        return read_family_start(source, interviews, matching)
    return read_table_start(source, interviews, matching)
