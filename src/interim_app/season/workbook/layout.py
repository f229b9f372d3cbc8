"""One sheet's cells and looks, and how they are written with openpyxl."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, datetime, time
from typing import Any

import polars as pl
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.properties import PageSetupProperties

from interim.errors import InputError
from interim_app.tables.cells import FORMULA_START, NO
from interim_app.tables.headings import NAMES, TIE_ORDER

_GRID = Side("thin", color="C8B560")
BOLD = {"font": Font("Calibri", 11, bold=True)}  # the other cells' font
HEADING = BOLD | {"fill": PatternFill("solid", fgColor="DDE5F0")}
OVER_NUMBERS = HEADING | {"alignment": Alignment("right", indent=2)}  # clear of its filter button
AMONG_NUMBERS = {"alignment": Alignment("right")}
GROUP_START = {"border": Border(top=Side("thin", color="808080"))}
TO_FILL_IN = {
    "fill": PatternFill("solid", fgColor="FFF2B3"),
    "border": Border(_GRID, _GRID, _GRID, _GRID),  # a fill hides the grid
}

# Rules for what may be typed: a formula about the cell `{0}`, and the message if it fails.
SCORE = f'OR(ISNUMBER({{0}}),{{0}}="{NO}")', f"Type a number, or {NO} to rule the pair out."
RANK = (
    f'IF(ISNUMBER({{0}}),{{0}}>0,{{0}}="{NO}")',
    f"Type a rank, where 1 is best and 2.5 is between 2 and 3, or {NO} to rule the pair out.",
)
COUNT = "IF(ISNUMBER({0}),AND({0}>=0,{0}=INT({0})),FALSE)", "Type a whole number, 0 or more."

_LAST_ROW = 1_048_576
_WIDEST = 40


@dataclass
class Layout:
    title: str
    header: Sequence[str]  # empty for a page of text
    rows: Sequence[Sequence[object]]
    styles: dict[tuple[int, int], dict[str, Any]] = field(default_factory=dict)  # by row, column
    rules: dict[str, tuple[str, str]] = field(default_factory=dict)  # by heading
    choices: dict[str, Sequence[str]] = field(default_factory=dict)  # offered, but not enforced

    def __post_init__(self) -> None:
        for row in self.values():
            for value in row:
                if isinstance(value, str) and ILLEGAL_CHARACTERS_RE.search(value):
                    problem = "has a control character, which a workbook cannot hold. Remove it."
                    raise InputError(f"{value[:40]!r} {problem}")

    @classmethod
    def of(cls, title: str, frame: pl.DataFrame, **looks: Any) -> "Layout":
        """Names stay text. Other text that spells a number or a date becomes one."""
        readers = [_name if column in NAMES else _typed for column in frame.columns]
        rows = [
            [read(value) for read, value in zip(readers, row, strict=True)]
            for row in frame.iter_rows()
        ]
        return cls(title, frame.columns, rows, **looks)

    def values(self) -> Iterator[Sequence[object]]:
        yield self.header
        yield from self.rows

    def add_to(self, book: Any) -> None:
        sheet = book.create_sheet(self.title)
        sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
        for column, width in self._widths().items():
            sheet.column_dimensions[get_column_letter(column + 1)].width = width
        if self.header:
            sheet.freeze_panes = "A2"
            sheet.print_title_rows = "1:1"
            sheet.auto_filter.ref = f"A1:{get_column_letter(len(self.header))}{len(self.rows) + 1}"
            self._add_validations(sheet)
            looks = dict.fromkeys([*self.rules, TIE_ORDER], OVER_NUMBERS)
            sheet.append([_cell(sheet, text, looks.get(text, HEADING)) for text in self.header])
        for place, row in enumerate(self.rows):
            sheet.append(
                [_cell(sheet, value, self.styles.get((place, k))) for k, value in enumerate(row)]
            )

    def _widths(self) -> dict[int, int]:
        widths = {column: len(text) + 5 for column, text in enumerate(self.header)}  # and a button
        for row in self.rows:
            if len(row) > 1:  # a line of text may run over its neighbours
                for column, value in enumerate(row):
                    width = 10 if isinstance(value, float) else len(str(value or "")) + 2
                    widths[column] = min(max(widths.get(column, 0), width), _WIDEST)
        return widths

    def _add_validations(self, sheet: Any) -> None:
        for column, heading in enumerate(self.header, 1):
            letter = get_column_letter(column)
            if heading in self.rules:
                formula, message = self.rules[heading]
                rule = DataValidation("custom", formula.format(f"{letter}2"), error=message)
                rule.showErrorMessage = True
            elif heading in self.choices:
                rule = DataValidation("list", f'"{",".join(self.choices[heading])}"')
            else:
                continue
            rule.allow_blank = True
            rule.add(f"{letter}2:{letter}{_LAST_ROW}")
            sheet.data_validations.append(rule)


def _cell(sheet: Any, value: Any, style: dict[str, Any] | None) -> Any:
    is_day = isinstance(value, datetime) and value.time() == time()
    risky = isinstance(value, str) and not value[:1].isalpha()
    if not (style or is_day or risky):
        return value
    cell = WriteOnlyCell(sheet, value)
    if risky:
        cell.data_type, cell.number_format = "s", "@"  # never a formula or a number
    if is_day:
        cell.number_format = "yyyy-mm-dd"
    for part, look in (style or {}).items():
        setattr(cell, part, look)
    return cell


def _name(name: str | None) -> str | None:
    """Reading takes one apostrophe off a name that would otherwise start a formula."""
    return f"'{name}" if name and re.match(f"'+{FORMULA_START}", name) else name or None


def _typed(value: object) -> object:
    if isinstance(value, float):
        return value if math.isfinite(value) else {-math.inf: NO}.get(value)
    if value is None or isinstance(value, int):
        return value
    text = str(value)
    # Not 007, 1.10 or a long id, which a spreadsheet would change.
    if re.fullmatch(r"-?(0|[1-9]\d*)(\.\d*[1-9])?", text, re.ASCII) and len(text) < 12:
        return float(text)
    if isinstance(value, date) or re.fullmatch(r"\d{4}-\d\d-\d\d( \d\d:\d\d(:\d\d)?)?", text):
        with suppress(ValueError):
            moment = datetime.fromisoformat(text)
            if moment.tzinfo is None and moment.year > 1900:
                return moment
    return text or None
