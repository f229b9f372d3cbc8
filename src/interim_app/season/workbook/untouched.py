"""Tell whether a workbook still holds exactly what we wrote, so that replacing it loses nothing."""

import hashlib
import warnings
from collections.abc import Iterable, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

import openpyxl

from interim_app.season.workbook.layout import Layout

_PREFIX = "interim "


def record_contents(book: Any, sheets: Iterable[Layout]) -> None:
    book.properties.identifier = _digest(row for sheet in sheets for row in sheet.values())


def is_untouched(path: Path) -> bool:
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            closing(openpyxl.load_workbook(path, read_only=True)) as book,
        ):
            recorded = book.properties.identifier or ""
            rows = (row for sheet in book for row in sheet.iter_rows(values_only=True))
            return recorded.startswith(_PREFIX) and recorded == _digest(rows)
    except Exception:  # openpyxl lets through whatever zip and XML readers raise
        return False


def _digest(rows: Iterable[Sequence[object]]) -> str:
    digest = hashlib.sha256()
    for row in rows:
        cells = [
            (column, f"{value:.16g}" if isinstance(value, int | float) else str(value))
            for column, value in enumerate(row)
            if value is not None
        ]
        if cells:
            digest.update(repr(cells).encode())
    return _PREFIX + digest.hexdigest()
