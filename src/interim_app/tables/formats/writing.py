"""Write tables safely: whole or not at all, and never over an input or someone's workbook."""

import zipfile
from collections.abc import Iterable
from io import BytesIO
from pathlib import Path

import polars as pl

from interim.errors import InputError
from interim.files import write_atomically
from interim_app.notes import explain_failure, say
from interim_app.tables.cells import FORMULA_START
from interim_app.tables.formats.limits import MAX_ROWS as MAX_ROWS
from interim_app.tables.formats.sources import read_bytes, split_sheet
from interim_app.tables.sheet import listing

SUFFIXES = (".csv", ".tsv", ".xlsx", ".parquet")


def require_writable(path: Path, inputs: Iterable[Path | None]) -> None:
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"{path}: the output's name must end in one of {', '.join(SUFFIXES)}")
    require_not_input(path, inputs)
    if path.is_file() and zipfile.is_zipfile(path):
        from interim_app.tables.formats.workbook import (
            foreign_sheets,  # slow to import, and seldom needed
        )
        from interim_app.tables.formats.xlsx import Workbook

        raw = read_bytes(path)
        if foreign := foreign_sheets(raw, str(path)):
            raise InputError(
                f"{path}: has sheets that interim did not write ({listing(foreign)}), "
                "so it is not replaced. Pick another name."
            )
        titles = Workbook(raw, str(path)).titles
        if len(titles) > 1 and titles[:2] != ["matching", "summary"]:
            raise InputError(f"{path}: is a season's workbook, and may hold results. Pick another.")


def require_not_input(path: Path, inputs: Iterable[Path | None]) -> None:
    for source in (split_sheet(each)[0] for each in inputs if each):
        if path.is_file() and source.exists() and path.samefile(source):
            raise InputError(f"{path}: that is an input, which is never overwritten. Pick another.")


def guard_formulas(frame: pl.DataFrame, pattern: str) -> pl.DataFrame:
    """An apostrophe keeps a spreadsheet from running a name. Reading takes it off again."""
    names = pl.col(name for name in ("applicant", "position") if name in frame.columns)
    return frame.with_columns(names.str.replace(f"^({pattern}{FORMULA_START})", "'$1"))


def table_bytes(frame: pl.DataFrame, suffix: str = ".csv") -> bytes:
    buffer = BytesIO()
    if suffix in (".csv", ".tsv"):
        separator = "\t" if suffix == ".tsv" else ","
        guard_formulas(frame, "'*").write_csv(buffer, separator=separator)
        return buffer.getvalue()
    frame = guard_formulas(frame, "'+")  # typed cells need no guard, but reading removes one
    if suffix == ".xlsx":
        from interim_app.tables.formats.workbook import (
            workbook_bytes,  # slow to import, and seldom needed
        )

        return workbook_bytes(frame)
    frame.write_parquet(buffer)
    return buffer.getvalue()


def write_table(frame: pl.DataFrame, path: Path) -> None:
    suffix = path.suffix.lower()
    content = table_bytes(frame, suffix)
    if suffix in (".csv", ".tsv") and not content.isascii():
        content = "\ufeff".encode() + content  # without it Excel garbles accents
    write_file(path, content)


def write_file(path: Path, content: bytes, *, replace: bool = True) -> None:
    existed = path.exists()
    try:
        write_atomically(path, content, replace=replace)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {explain_failure(error)}") from None
    if existed:
        say(f"{path}: replaced the file that was there")
