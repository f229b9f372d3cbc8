"""Cells as names and as numbers."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from functools import partial

import numpy as np
import polars as pl

from interim.errors import InputError
from interim.market.priors import RULED_OUT, Floats, Indices, floats, indices
from interim_app.tables.formats.limits import LONG_NAME, MAX_NAME_LENGTH
from interim_app.tables.formats.pages import as_text
from interim_app.tables.sheet import BROKEN, Sheet, quoted

NO = "no"
ERRORS = frozenset("#N/A #REF! #VALUE! #NAME? #DIV/0! #NUM! #NULL! #SPILL! #ERROR!".split())
FORMULA_START = r"[=+\-@]"
_COUNTS = ("seats", "slots", "budget")
_PADDING = " \t\n\r\u00a0\u202f\u2007\u3000\u200b\ufeff"
_PLAIN_SIGNS = {"\u2212": "-"} | {chr(ord(sign) + 0xFEE0): sign for sign in "0123456789+-.,"}
_DOUBTFUL = r"^[+-]?[1-9]\d{0,2}[.,]\d{3}$"  # 1,234 or 1.234


def _as_text(sheet: Sheet, column: str) -> pl.Series:
    cells = sheet.cells[column]
    if not cells.dtype.is_nested():
        with suppress(pl.exceptions.PolarsError):
            return as_text(cells)
    raise InputError(f"{sheet.label}, column {column}: cannot read {cells.dtype}")


def tidy(names: pl.Series) -> pl.Series:
    """Without padding, or the apostrophe that keeps a name from being a formula."""
    names = names.str.strip_chars(_PADDING)
    if (names.str.len_bytes() != names.str.len_chars()).any():  # slow, and needless for ASCII
        names = names.str.normalize("NFC").str.replace_all("\u00a0", " ")
    return names.str.replace(f"^'('*{FORMULA_START})", "$1")


def numbered(cells: pl.Series) -> tuple[list[str], Indices]:
    """The distinct texts once tidied, in order of first appearance, and each cell's place."""
    spellings = cells.unique(maintain_order=True)
    names = tidy(spellings).to_list()
    places: dict[str, int] = {}
    place_of_spelling = indices([places.setdefault(name, len(places)) for name in names])
    spelling = cells.cast(pl.Enum(spellings)).to_physical().to_numpy()
    return list(places), place_of_spelling[spelling]


def names_in(sheet: Sheet, column: str, *, allow_blank: bool = False) -> list[str]:
    names, place = numbered(_as_text(sheet, column))
    _check_names(sheet, column, names, place, allow_blank)
    return [names[k] for k in place]


def number_names(sheet: Sheet, column: str) -> tuple[list[str], Indices]:
    """The distinct names in order of first appearance, and each row's place among them."""
    names, place = numbered(_as_text(sheet, column))
    _check_names(sheet, column, names, place, allow_blank=False)
    return names, place


def broken_cell(cell: str) -> str:
    """What is wrong with a cell that starts with BROKEN."""
    if cell.startswith(f"{BROKEN}="):
        remedy = "Open the workbook in a spreadsheet, recalculate it and save it."
        return f"the formula {quoted(cell)} was never computed. {remedy}"
    return f"{quoted(cell)} is a spreadsheet's error. Mend the formula, or type the cell in."


def fault_in_name(name: str) -> str:
    if len(name) > MAX_NAME_LENGTH:
        return LONG_NAME
    return broken_cell(name) if name[:1] == BROKEN else ""


def _check_names(
    sheet: Sheet, column: str, names: list[str], place: Indices, allow_blank: bool
) -> None:
    def problem(row: int) -> str:
        name = names[place[row]]
        return fault_in_name(name) or "no name. Fill it in, or delete the row."

    bad = [k for k, name in enumerate(names) if fault_in_name(name) or not (name or allow_blank)]
    if bad:
        sheet.refuse_where(np.isin(place, bad), column, problem)
    for k, name in enumerate(names):
        if name in ERRORS:
            doubt = f"{quoted(name)} looks like a spreadsheet's error, but counts as a name"
            sheet.warn(int(np.argmax(place == k)), column, doubt, "error-as-name")


def folded(names: list[str]) -> pl.Series:
    """Without case, spaces, accents, a number's ".0", and stops and commas outside numbers."""
    plain = pl.Series([name.casefold() for name in names], dtype=pl.String).str.normalize("NFKD")
    plain = plain.str.to_lowercase().str.replace(r"(\d)\.0+$", "$1")
    return plain.str.replace_all(r"[.,]+(\D|$)", "$1").str.replace_all(r"[\s\u0300-\u036f]", "")


def lookalikes(strangers: list[str], known: list[str]) -> dict[str, str]:
    """For each stranger that looks like just one known name, that name."""
    if not strangers:
        return {}
    alike = defaultdict(list)
    for name, plain in zip(known, folded(known), strict=True):
        alike[plain].append(name)
    spelt = zip(strangers, folded(strangers), strict=True)
    return {name: alike[plain][0] for name, plain in spelt if len(alike[plain]) == 1}


def numbers_in(sheet: Sheet, columns: Sequence[str]) -> list[Floats]:
    """Each column, with NaN for a blank and RULED_OUT for `no`. They share one decimal mark.

    While the sheet is gathering faults, a bad cell comes back as infinity.
    """
    numbers, written = {}, {}
    for column in columns:
        cells = sheet.cells[column]
        if cells.dtype.is_numeric():
            numbers[column] = np.array(cells.cast(pl.Float64).to_numpy())
            numbers[column][np.isinf(numbers[column])] = np.inf
        else:
            written[column] = _as_text(sheet, column)
    if written:
        numbers |= _parse(sheet, written)
    with sheet.gathering_faults():
        for column in columns:
            sheet.refuse_where(numbers[column] == np.inf, column, partial(_problem, sheet, column))
    return [numbers[column] for column in columns]


def _parse(sheet: Sheet, written: dict[str, pl.Series]) -> dict[str, Floats]:
    cells = pl.concat(written.values())
    number = cells.cast(pl.Float64, strict=False)
    odd = number.is_null() & (cells != "")
    ruled_out = cells == NO
    if sheet.separator == ";" or (odd & ~ruled_out).any():
        cells = cells.str.strip_chars(_PADDING).str.replace_many(_PLAIN_SIGNS).str.to_lowercase()
        cells = cells.str.replace(r"^\((\d[\d.,]*)\)$|^(\d[\d.,]*)-$", "-${1}${2}")
        ruled_out = cells == NO
        number = _with_decimal_point(sheet, list(written), cells).cast(pl.Float64, strict=False)
    bad = (cells != "") & ~ruled_out & ~number.is_finite().fill_null(False)
    values = floats(number.to_numpy(writable=True))
    values[ruled_out.to_numpy()] = RULED_OUT
    values[bad.to_numpy()] = np.inf
    return dict(zip(written, np.split(values, len(written)), strict=True))


def _with_decimal_point(sheet: Sheet, columns: list[str], cells: pl.Series) -> pl.Series:
    """Rewrite 0,5 and 1.234,5 and 1 234.5 and 50% in the one form that casts."""
    plain = cells.str.replace_all(r"(\d)[ '’\u00a0\u202f](\d{3})", "${1}${2}")
    plain = plain.str.replace(r"[ \u00a0\u202f]?%$", "")
    doubtful = plain.str.contains(_DOUBTFUL)
    by_comma = plain.str.contains(r"^[+-]?(\d*|\d{1,3}(\.\d{3})+),\d+(e[+-]?\d+)?$") & ~doubtful
    by_point = plain.str.contains(r"^[+-]?(\d*|\d{1,3}(,\d{3})+)\.\d+(e[+-]?\d+)?$") & ~doubtful
    commas, points = by_comma.any(), by_point.any()
    # In a workbook a point may come from a true number, and says nothing of the text around it.
    if doubtful.any() and (commas == points or not sheet.separator):
        # Nothing settles the mark, so go by the likelier one, if no doubtful cell has the other.
        commas = sheet.separator == ";" if sheet.separator else commas
        against = doubtful & (plain.str.contains(",") != commas)
        if against.any():
            where = against.arg_true()[0]
            column, place = divmod(where, len(sheet.rows))
            problem = f"'{cells[where]}' may be a fraction or thousands. Write it without the "
            raise sheet.error(place, columns[column], problem + "mark, or with a fourth decimal.")
    cell = pl.col("plain")
    comma_is_mark = (
        by_comma | (doubtful & bool(commas)) | plain.str.contains(r"^\d{1,3}(\.\d{3}){2,}$")
    )
    comma_groups = by_point | doubtful | plain.str.contains(r"^[+-]?\d{1,3}(,\d{3})+$")
    plain = (
        plain.to_frame("plain")
        .select(
            pl.when(comma_is_mark)
            .then(cell.str.replace_all(".", "", literal=True).str.replace(",", "."))
            .when(comma_groups)
            .then(cell.str.replace_all(",", ""))
            .otherwise(cell)
        )
        .to_series()
    )
    return (plain + "e-2").zip_with(cells.str.ends_with("%"), plain)


def _problem(sheet: Sheet, column: str, place: int) -> str:
    cell = str(sheet.cells[column][place])
    if cell.startswith(BROKEN):
        return broken_cell(cell)
    remedy = f"Write a number, leave it blank if unknown, or write '{NO}' to rule a pair out."
    if column in _COUNTS:
        remedy = "Write a whole number."
    return f"{quoted(cell)} is not a finite number. {remedy}"
