"""Excel workbooks, in and out."""

import io
import warnings
from collections.abc import Iterator
from typing import Any

import openpyxl
import polars as pl
from openpyxl.cell import WriteOnlyCell
from openpyxl.packaging.custom import StringProperty
from openpyxl.utils.exceptions import IllegalCharacterError

from interim.errors import InputError
from interim.tables.text import Row

MAX_ROWS = 1_048_576
OUR_SHEETS = "interim sheets"


def read_sheets(raw: bytes, label: str) -> dict[str, list[Row]]:
    """Every visible sheet's cells as text."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which we do not read
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=computed)
                for computed in (True, False)
            )
            return {
                sheet.title: list(_rows(sheet, formulas[sheet.title]))
                for sheet in values.worksheets
                if sheet.sheet_state == "visible"
            }
    except Exception as error:  # openpyxl lets through whatever zip and XML readers raise
        raise InputError(
            f"{label}: not a readable xlsx workbook ({error}). Save it as xlsx or CSV."
        ) from None


def _rows(values: Any, formulas: Any) -> Iterator[Row]:
    for sheet in values, formulas:
        sheet.reset_dimensions()  # some programs state them wrongly
    for row, written in zip(values.rows, formulas.rows, strict=True):
        yield [_text(cell, formula) for cell, formula in zip(row, written, strict=True)]


def _text(cell: Any, formula: Any) -> str:
    value = cell.value
    if value is None:
        # A formula that was never computed must not pass for a blank.
        return str(formula.value) if formula.data_type == "f" and cell.data_type == "n" else ""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    if float(value).is_integer():
        shown = cell.number_format or ""
        return str(int(value)).zfill(len(shown) if set(shown) == {"0"} else 0)
    return repr(value)


def workbook_bytes(frame: pl.DataFrame) -> bytes:
    if frame.height >= MAX_ROWS:
        raise InputError(f"{frame.height:,} rows do not fit in an xlsx sheet. Write CSV instead.")
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()

    def cell(value: Any) -> Any:
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(sheet, value)
        text.data_type, text.number_format = "s", "@"  # never a formula or a number
        return text

    try:
        rows = [[cell(value) for value in row] for row in (frame.columns, *frame.iter_rows())]
    except IllegalCharacterError:
        raise InputError("a name has a control character, which xlsx forbids. Write CSV.") from None
    for row in rows:
        sheet.append(row)
    return save_as_ours(book)


def save_as_ours(book: Any) -> bytes:
    """An openpyxl workbook's bytes, with a property that records which sheets we wrote."""
    book.custom_doc_props.append(StringProperty(OUR_SHEETS, "/".join(book.sheetnames)))
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()
