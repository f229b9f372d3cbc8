"""Write xlsx workbooks, marked so that we know them again."""

import io
from typing import Any

import openpyxl
import polars as pl
from openpyxl.cell import WriteOnlyCell
from openpyxl.packaging.custom import StringProperty
from openpyxl.utils.exceptions import IllegalCharacterError

from interim.errors import InputError
from interim_app.tables.formats.xlsx import OUR_SHEETS, Workbook
from interim_app.tables.headings import NAMES, PRIORS, VALUES

MAX_ROWS = 1_048_576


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


def foreign_sheets(raw: bytes, label: str) -> list[str]:
    """The titles of the sheets that we did not write."""
    book = Workbook(raw, label)
    if book.titles == ["Sheet"] and book.visible and not book.written_by_us:
        # Version 0.1.0 left no mark, but wrote only these.
        cells = book.cells("Sheet")
        header = tuple(cells.filter(row=1)["text"])
        if header in (NAMES, NAMES + PRIORS + VALUES) and cells["column"].max() == len(header):
            return []
    return [title for title in book.titles if title not in book.written_by_us]
