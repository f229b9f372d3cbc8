"""Cells as names and as numbers."""

import re
import unicodedata
import warnings
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import polars as pl

from interim.errors import InputError, InputWarning
from interim.market.priors import RULED_OUT, Floats, Indices, floats, indices
from interim.tables.sheet import Sheet

NO = "no"
FORMULA_START = r"[=+\-@]"
_PADDING = " \t\n\r\u00a0\u202f\u2007\u3000\u200b\ufeff"
_PLAIN_SIGNS = {"\u2212": "-"} | {chr(ord(sign) + 0xFEE0): sign for sign in "0123456789+-.,"}
_DOUBTFUL = r"^[+-]?[1-9]\d{0,2}[.,]\d{3}$"  # 1,234 or 1.234
# Spaces, accents, a number's ".0", and stops and commas other than those in numbers.
_EASILY_MISSED = re.compile(r"[\s\u0300-\u036f]|(?<=\d)\.0+$|[.,](?!\d)")


def _as_text(sheet: Sheet, column: str) -> pl.Series:
    cells = sheet.cells[column]
    try:
        text = cells.cast(pl.String)
    except pl.exceptions.PolarsError:
        raise InputError(f"{sheet.label}, column {column}: cannot read {cells.dtype}") from None
    return (text.str.strip_suffix(".0") if cells.dtype.is_float() else text).fill_null("")


def tidy(names: pl.Series) -> pl.Series:
    """Without padding, or the apostrophe that keeps a name from being a formula."""
    names = names.str.strip_chars(_PADDING).str.normalize("NFC").str.replace_all("\u00a0", " ")
    return names.str.replace(f"^'('*{FORMULA_START})", "$1")


def names_in(sheet: Sheet, column: str, *, allow_blank: bool = False) -> list[str]:
    names = tidy(_as_text(sheet, column))
    if not allow_blank:
        _require_names(sheet, column, names == "")
    return names.to_list()


def _require_names(sheet: Sheet, column: str, blank: pl.Series) -> None:
    if blank.any():
        raise sheet.error(blank.arg_true()[0], column, "no name. Fill it in, or delete the row.")


def number_names(sheet: Sheet, column: str) -> tuple[list[str], Indices]:
    """The distinct names in order of first appearance, and each row's place among them."""
    cells = _as_text(sheet, column)
    spellings = cells.unique(maintain_order=True)
    names = tidy(spellings)
    places: dict[str, int] = {}
    place_of_spelling = [places.setdefault(name, len(places)) for name in names]
    place = cells.replace_strict(spellings, place_of_spelling, return_dtype=pl.Int32)
    if "" in places:
        _require_names(sheet, column, place == places[""])
    _warn_of_lookalikes(sheet.label, column, spellings.to_list(), names.to_list())
    return list(places), indices(place.to_numpy())


def _warn_of_lookalikes(label: str, column: str, spellings: list[str], names: list[str]) -> None:
    groups: defaultdict[str, dict[str, str]] = defaultdict(dict)
    for spelling, name in zip(spellings, names, strict=True):
        plain = unicodedata.normalize("NFKD", name).casefold()
        groups[_EASILY_MISSED.sub("", plain)][spelling] = name
    alike = [group for group in groups.values() if len(group) > 1]
    alike.sort(key=lambda group: len(set(group.values())) == 1)
    for group in alike[:5]:
        fate = "one name" if len(set(group.values())) == 1 else "different names"
        more = f" ({len(alike)} such groups in all)" if len(alike) > 5 else ""
        listed = " and ".join(map(repr, group))
        message = f"{label}, column {column}: {listed} look alike, and count as {fate}{more}"
        warnings.warn(message, InputWarning, stacklevel=1)


def numbers_in(sheet: Sheet, columns: Sequence[str]) -> list[Floats]:
    """Each column, with NaN for a blank and RULED_OUT for `no`. They share one decimal mark."""
    numbers, written = {}, {}
    for column in columns:
        cells = sheet.cells[column]
        if cells.dtype.is_numeric():
            numbers[column] = floats(cells.cast(pl.Float64).to_numpy())
            _refuse(sheet, column, pl.Series(np.isinf(numbers[column])))
        else:
            written[column] = _as_text(sheet, column)
    if written:
        numbers |= _parse(sheet, written)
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
    for place, column in enumerate(written):
        _refuse(sheet, column, bad.slice(place * len(sheet.rows), len(sheet.rows)))
    values = floats(number.to_numpy())
    values[ruled_out.to_numpy()] = RULED_OUT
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


def _refuse(sheet: Sheet, column: str, bad: pl.Series) -> None:
    if bad.any():
        place = bad.arg_true()[0]
        remedy = f"Write a number, leave it blank if unknown, or write '{NO}' to rule a pair out."
        if column == "seats":
            remedy = "Write a whole number."
        cell = str(sheet.cells[column][place])[:40]
        raise sheet.error(place, column, f"'{cell}' is not a finite number. {remedy}")
