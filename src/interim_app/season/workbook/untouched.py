"""Tell whether a workbook still holds exactly what we wrote, so that replacing it loses nothing."""

import hashlib
import io
import warnings
import zipfile
from collections.abc import Iterable, Sequence
from contextlib import closing
from pathlib import Path

import openpyxl

_PREFIX = "interim "


def marked_untouched(content: bytes) -> bytes:
    """With a mark in the archive's comment, which fits only until any of its parts changes."""
    marked = io.BytesIO(content)
    with zipfile.ZipFile(marked, "a") as archive:
        archive.comment = _mark(archive)
    return marked.getvalue()


def is_untouched(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            if archive.comment == _mark(archive):
                return True
        return _has_its_recorded_cells(path)
    except Exception:  # zip and XML readers raise many kinds
        return False


def _mark(archive: zipfile.ZipFile) -> bytes:
    parts = [(part.filename, part.CRC, part.file_size) for part in archive.infolist()]
    return (_PREFIX + hashlib.sha256(repr(parts).encode()).hexdigest()).encode()


def _has_its_recorded_cells(path: Path) -> bool:
    """Version 0.2 recorded a digest of the cells instead."""
    with (
        warnings.catch_warnings(action="ignore"),
        closing(openpyxl.load_workbook(path, read_only=True)) as book,
    ):
        recorded = book.properties.identifier or ""
        rows = (row for sheet in book for row in sheet.iter_rows(values_only=True))
        return recorded.startswith(_PREFIX) and recorded == _digest(rows)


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
