"""A frame as the rows of an xlsx sheet.

A library that writes cell by cell takes most of a minute for a large season. So openpyxl writes
the rest of the file, and Polars turns whole columns into XML.
"""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime

import polars as pl
from openpyxl.utils import get_column_letter

from interim.errors import InputError
from interim.market.priors import RULED_OUT
from interim_app.tables.cells import NO
from interim_app.tables.formats.pages import as_text

GENERAL, TEXT = "General", "@"
DAY, MINUTE, SECOND = "yyyy-mm-dd", "yyyy-mm-dd hh:mm", "yyyy-mm-dd hh:mm:ss"
FORMATS = (GENERAL, TEXT, DAY, MINUTE, SECOND)

_DATE_FORMATS = {len(code): FORMATS.index(code) for code in (DAY, MINUTE, SECOND)}
_DAY_ZERO = datetime(1899, 12, 30)
_SECONDS_A_DAY = 86_400
_LONGEST_TEXT = 32_767
_LONGEST_NUMBER = 11  # characters; a spreadsheet would show a longer id as 1.2E+11
_ILLEGAL = r"[\x00-\x08\x0b\x0c\x0e-\x1f\x{fffe}\x{ffff}]"
_ROWS_AT_ONCE = 50_000


def header_xml(headings: Sequence[str], looks: Sequence[int], styles: Sequence[int]) -> bytes:
    letters = pl.Series([get_column_letter(column + 1) for column in range(len(headings))])
    contents = _contents(pl.Series(headings, dtype=pl.String), as_typed=False)
    cells = _cells(contents.with_columns(letter=letters, row=1, look=pl.Series(looks)), styles)
    return f'<row r="1">{"".join(cells.drop_nulls())}</row>'.encode()


def rows_xml(
    frame: pl.DataFrame,
    looks: Mapping[str, pl.Series],
    styles: Sequence[int],
    *,
    first_row: int,
    as_typed: Sequence[str] = (),
) -> Iterator[bytes]:
    """In the columns `as_typed`, text that spells a number or a date becomes one.

    `looks` numbers each cell's look, where 0 is plain. `styles` has the workbook's style for each
    look in each of FORMATS.
    """
    for start in range(0, frame.height, _ROWS_AT_ONCE):
        part = frame.slice(start, _ROWS_AT_ONCE)
        row = (pl.int_range(part.height, eager=True) + start + first_row).cast(pl.String)
        cells = []
        for column, values in enumerate(part, 1):
            look = pl.lit(0)
            if values.name in looks:
                look = pl.lit(looks[values.name].slice(start, _ROWS_AT_ONCE))
            elif values.null_count() == part.height:
                continue
            contents = _contents(values, values.name in as_typed)
            letter = pl.lit(get_column_letter(column))
            cells.append(_cells(contents.with_columns(letter=letter, row=row, look=look), styles))
        line = pl.concat_str(
            pl.lit('<row r="'), row, pl.lit('">'), *cells, pl.lit("</row>"), ignore_nulls=True
        )
        yield pl.select(line.str.join()).item().encode()


def _contents(values: pl.Series, as_typed: bool) -> pl.DataFrame:
    """For each cell its `number` or its `text`, and its `format` as a place in FORMATS."""
    value, nothing = pl.col("value"), pl.lit(None, pl.String)
    if values.dtype.is_decimal():
        values = values.cast(pl.Float64)
    if values.dtype.is_numeric():
        return values.to_frame("value").select(
            number=pl.when(value.is_finite()).then(value.cast(pl.String).str.strip_suffix(".0")),
            text=pl.when(value == RULED_OUT).then(pl.lit(NO)),
            format=0,
        )
    if values.dtype == pl.Datetime:
        values = values.cast(pl.String).str.replace(r"(:00)?\.0+$", "")
    values = as_text(values).replace("", None)
    _require_writable(values)
    number, code = nothing, pl.lit(None, pl.Int32)
    if as_typed and values.str.contains("^-?[0-9]").any():
        # Not 007, 1.10 or a long id, which a spreadsheet would change.
        is_number = value.str.contains(r"^-?(0|[1-9][0-9]*)(\.[0-9]*[1-9])?$")
        is_number &= value.str.len_bytes() <= _LONGEST_NUMBER
        serial = _date_serial(value)
        number = pl.when(is_number).then(value).otherwise(serial.cast(pl.String))
        date_code = value.str.len_bytes().replace_strict(_DATE_FORMATS, default=None)
        code = pl.when(is_number).then(0).when(serial.is_not_null()).then(date_code)
    # Text that starts with anything but a letter must never turn into a formula or a number.
    text_code = pl.when(value.str.contains(r"^\PL")).then(FORMATS.index(TEXT)).otherwise(0)
    spellings = values.unique().to_frame("value")
    spellings = spellings.with_columns(number=number, format=pl.coalesce(code, text_code))
    spellings = spellings.with_columns(text=pl.when(pl.col("number").is_null()).then(_xml(value)))
    return values.to_frame("value").join(
        spellings, on="value", how="left", nulls_equal=True, maintain_order="left"
    )


def _date_serial(text: pl.Expr) -> pl.Expr:
    """The days since a spreadsheet's day zero, or null for text that is not a date."""
    is_date = text.str.contains(r"^(19[1-9][0-9]|2[0-9]{3})-\d\d-\d\d( \d\d:\d\d(:\d\d)?)?$")
    whole = (pl.when(is_date).then(text) + ":00:00").str.replace(r"^(.{10}):", "$1 00:")
    moment = whole.str.head(len(SECOND)).str.to_datetime("%Y-%m-%d %H:%M:%S", strict=False)
    return (moment - _DAY_ZERO).dt.total_seconds() / _SECONDS_A_DAY


def _xml(text: pl.Expr) -> pl.Expr:
    """Besides XML's own escapes, a workbook reads _x0020_ as a space unless it is escaped too."""
    text = text.str.replace_many({"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;"})
    return text.str.replace_all("_(x[0-9a-fA-F]{4})", "_x005F_$1")


def _require_writable(texts: pl.Series) -> None:
    for is_bad, problem in (
        (texts.str.contains(_ILLEGAL), "has a control character"),
        (texts.str.len_chars() > _LONGEST_TEXT, f"has over {_LONGEST_TEXT:,} characters"),
    ):
        if is_bad.any():
            remedy = "which a workbook cannot hold. Mend it, or write CSV."
            raise InputError(f"{texts.filter(is_bad)[0][:40]!r} {problem}, {remedy}")


def _cells(contents: pl.DataFrame, styles: Sequence[int]) -> pl.Series:
    number, text = pl.col("number"), pl.col("text")
    attributes = pl.Series([f' s="{style}"' if style else "" for style in styles])
    style = pl.lit(attributes).gather(pl.col("look") * len(FORMATS) + pl.col("format"))
    is_padded = text.str.contains(r"^\s|\s$|\n")
    space = pl.when(is_padded).then(pl.lit(' xml:space="preserve"')).otherwise(pl.lit(""))
    ending = pl.coalesce(
        pl.format("><v>{}</v></c>", number),
        pl.format(' t="inlineStr"><is><t{}>{}</t></is></c>', space, text),
        pl.when(pl.col("look") > 0).then(pl.lit("/>")),
    )
    cell = pl.format('<c r="{}{}"{}{}', "letter", "row", style, ending)
    return contents.select(cell).to_series()
