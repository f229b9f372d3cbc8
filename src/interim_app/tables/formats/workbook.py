"""Write xlsx workbooks, marked so that we know them again."""

import io
import re
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import openpyxl
import polars as pl
from openpyxl.cell import WriteOnlyCell
from openpyxl.packaging.custom import StringProperty
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.properties import PageSetupProperties

from interim.errors import InputError
from interim_app.tables.formats.limits import MAX_ROWS
from interim_app.tables.formats.pages import as_text
from interim_app.tables.formats.xlsx import OUR_SHEETS, Workbook
from interim_app.tables.formats.xlsx_rows import FORMATS, MINUTE, header_xml, rows_xml
from interim_app.tables.headings import NAME_COLUMNS, PRIORS, VALUES

PLAIN, BOLD, HEADING, OVER_NUMBERS, AMONG_NUMBERS, GROUP_START, GROUP_NAME, TO_FILL_IN = range(8)
_BOLD = {"font": Font("Calibri", 11, bold=True)}  # the other cells' font
_HEADING = _BOLD | {"fill": PatternFill("solid", fgColor="DDE5F0")}
_LINE_ABOVE = {"border": Border(top=Side("thin", color="808080"))}
_GRID = Side("thin", color="C8B560")
_LOOKS: dict[int, dict[str, Any]] = {
    PLAIN: {},
    BOLD: _BOLD,
    HEADING: _HEADING,
    OVER_NUMBERS: _HEADING | {"alignment": Alignment("right", indent=2)},  # clear of its button
    AMONG_NUMBERS: {"alignment": Alignment("right")},
    GROUP_START: _LINE_ABOVE,
    GROUP_NAME: _LINE_ABOVE | _BOLD,
    TO_FILL_IN: {
        "fill": PatternFill("solid", fgColor="FFF2B3"),
        "border": Border(_GRID, _GRID, _GRID, _GRID),  # a fill hides the grid
    },
}
_WIDEST, _NUMBER_WIDTH, _MARGIN, _BUTTON_WIDTH = 40, 8, 2, 3  # in characters
_EMPTY_SHEET = re.compile(rb"<sheetData\s*/>|<sheetData>\s*</sheetData>")


@dataclass
class Layout:
    """One sheet's cells and looks. The dicts go by heading."""

    title: str
    cells: pl.DataFrame
    has_header: bool = True  # or else it is a page of text
    as_typed: Sequence[str] = ()  # columns whose text becomes a number or a date if it spells one
    times: Sequence[str] = ()  # columns in which a date and a time will be typed
    looks: dict[str, pl.Series] = field(default_factory=dict)
    rules: dict[str, tuple[str, str]] = field(default_factory=dict)  # about cell {0}, and why
    choices: dict[str, Sequence[str]] = field(default_factory=dict)  # offered, but not enforced

    def mark(self, column: str, rows: pl.Series, look: int) -> None:
        before = self.looks.get(column, pl.zeros(self.cells.height, pl.Int32, eager=True))
        self.looks[column] = before.clone().scatter(rows.arg_true(), look)


def workbook_bytes(frame: pl.DataFrame) -> bytes:
    return sheets_bytes([Layout("Sheet", frame)])


def sheets_bytes(sheets: Sequence[Layout], opening_on: str | None = None) -> bytes:
    """A workbook, with a property that records which sheets we wrote."""
    book: Any = openpyxl.Workbook(write_only=True)
    for layout in sheets:
        if layout.cells.height >= MAX_ROWS:
            raise InputError(f"{layout.cells.height:,} rows do not fit in a sheet. Keep to CSV.")
        _add_empty_sheet(book, layout)
    book.active = book.sheetnames.index(opening_on) if opening_on else 0
    for sheet in book:
        sheet.sheet_view.tabSelected = sheet is book.active
    styles = [_style(book.active, look, code) for look in _LOOKS.values() for code in FORMATS]
    book.custom_doc_props.append(StringProperty(OUR_SHEETS, "/".join(book.sheetnames)))
    empty, filled = io.BytesIO(), io.BytesIO()
    book.save(empty)

    layouts = {sheet.path.lstrip("/"): layout for sheet, layout in zip(book, sheets, strict=True)}
    with (
        zipfile.ZipFile(empty) as source,
        zipfile.ZipFile(filled, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target,
    ):
        for name in source.namelist():
            with target.open(name, "w") as part:
                if name in layouts:
                    part.writelines(_filled(source.read(name), layouts[name], styles))
                else:
                    part.write(source.read(name))
    return filled.getvalue()


def _style(sheet: Any, look: dict[str, Any], code: str) -> int:
    cell = WriteOnlyCell(sheet)
    cell.number_format = code
    for part, value in look.items():
        setattr(cell, part, value)
    return int(cell.style_id)


def _filled(empty_sheet: bytes, layout: Layout, styles: list[int]) -> Iterator[bytes]:
    before, after = _EMPTY_SHEET.split(empty_sheet)
    cells = layout.cells
    yield before + b"<sheetData>"
    if layout.has_header:
        looks = [OVER_NUMBERS if dtype.is_numeric() else HEADING for dtype in cells.dtypes]
        yield header_xml(cells.columns, looks, styles)
    first_row = 2 if layout.has_header else 1
    yield from rows_xml(cells, layout.looks, styles, first_row=first_row, as_typed=layout.as_typed)
    yield b"</sheetData>" + after


def _add_empty_sheet(book: Any, layout: Layout) -> None:
    sheet, cells = book.create_sheet(layout.title), layout.cells
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    for column, name in enumerate(cells.columns, 1):
        letter = get_column_letter(column)
        sheet.column_dimensions[letter].width = _width(layout, name)
        if name in layout.times:
            sheet.column_dimensions[letter].number_format = MINUTE
        if rule := _validation(layout, name, f"{letter}2"):
            rule.add(f"{letter}2:{letter}{MAX_ROWS}")
            sheet.data_validations.append(rule)
    if layout.has_header:
        sheet.freeze_panes = "A2"
        sheet.print_title_rows = "1:1"
        sheet.auto_filter.ref = f"A1:{get_column_letter(cells.width)}{cells.height + 1}"
    else:
        sheet.sheet_view.showGridLines = False


def _width(layout: Layout, name: str) -> int:
    cells, least = layout.cells[name], len(name) + _BUTTON_WIDTH
    if not layout.has_header:
        # A line of text may run over its neighbours.
        cells, least = cells.filter(layout.cells[:, 1].is_not_null()), _NUMBER_WIDTH
    if name in layout.times or (cells.dtype == pl.String and cells.is_null().all()):
        # Whatever is typed here later must fit, even a date.
        least = max(least, len(MINUTE))
    lengths = [_NUMBER_WIDTH]
    if not cells.dtype.is_numeric():
        lengths = as_text(cells).str.len_chars().drop_nulls().top_k(1).to_list()
    return max(least, min(max(lengths, default=0), _WIDEST)) + _MARGIN


def _validation(layout: Layout, name: str, first_cell: str) -> DataValidation | None:
    if name in layout.rules:
        formula, message = layout.rules[name]
        formula = formula.format(first_cell)
        return DataValidation(
            "custom", formula, error=message, showErrorMessage=True, allow_blank=True
        )
    if name in layout.choices:
        return DataValidation("list", f'"{",".join(layout.choices[name])}"', allow_blank=True)
    return None


def foreign_sheets(raw: bytes, label: str) -> list[str]:
    """The titles of the sheets that we did not write."""
    book = Workbook(raw, label)
    if book.titles == ["Sheet"] and book.visible and not book.written_by_us:
        # Version 0.1.0 left no mark, but wrote only these.
        cells = book.cells("Sheet")
        header = tuple(cells.filter(row=1)["text"])
        if header in (NAME_COLUMNS, NAME_COLUMNS + PRIORS + VALUES) and cells[
            "column"
        ].max() == len(header):
            return []
    return [title for title in book.titles if title not in book.written_by_us]
