"""Cut a sheet's XML into cells with Polars, which is several times faster than parsing it.

This serves the spelling that Excel, LibreOffice and we all write. Any other goes to the parser.
"""

import re
from collections.abc import Iterator

import polars as pl

_CELL_START = b'<c r="'
_BYTES_AT_ONCE = 8 * 2**20
_SIMPLE = (
    r'^(?: s="(?<style>[0-9]{1,9})")?(?: t="(?<kind>n|s|inlineStr)")?>'
    r'(?:<v>(?<value>[^<&]+)</v>|<is><t(?: xml:space="preserve")?>(?<inline>[^<&\r]+)</t></is>)$'
)
_SMALLEST_PLAIN_FRACTION = 1e-4  # Python and Polars spell smaller ones differently


def count_cells(xml: bytes) -> int:
    """Those with content, by their closing tags, with or without a namespace's prefix."""
    return xml.count(b"/c>") or xml.count(b":c>")


def split_off_rows(xml: bytes) -> tuple[bytes, bytes] | None:
    """The sheet without its rows, and the rows, unless they need a real parser."""
    start, end = xml.find(b"<sheetData>"), xml.rfind(b"</sheetData>")
    declared = re.search(rb"encoding=.([\w-]+)", xml[: max(start, 0)])
    if start < 0 or end < 0 or (declared and declared[1].lower() != b"utf-8"):
        return None
    if b"<!" in xml or xml.find(b"<?", start) >= 0:
        return None
    rows = xml[start:end]
    cells = rows.count(_CELL_START)
    if not cells or rows.count(b"<c") != cells or b":c " in rows:
        return None
    return xml[:start] + b"<sheetData>" + xml[end:], rows


def cells_in(rows: bytes) -> Iterator[pl.DataFrame]:
    """The cells with content: their `row`, `letters`, and `xml` from their other attributes on."""
    start = rows.find(_CELL_START)
    while start >= 0:
        end = rows.find(_CELL_START, start + _BYTES_AT_ONCE)
        text = rows[start : end if end >= 0 else None].decode()
        pieces = pl.Series([text]).str.split(_CELL_START.decode())[0]
        closed = pieces.str.splitn("</c>", 2).struct.unnest().drop_nulls()[:, 0]
        address, xml = closed.str.splitn('"', 2).struct.unnest()
        yield pl.DataFrame(
            {
                "row": address.str.strip_chars_start("ABCDEFGHIJKLMNOPQRSTUVWXYZ").cast(pl.Int32),
                "letters": address.str.strip_chars_end("0123456789"),
                "xml": xml,
            }
        )
        start = end


def simple_texts(xml: pl.Series, strings: pl.Series, formatted: list[int]) -> pl.Series:
    """The text of each cell that is just a string or a plain number, and null for the others.

    `formatted` are the styles that change how a number reads.
    """
    kind, value, inline = pl.col("kind").fill_null("n"), pl.col("value"), pl.col("inline")
    number = value.cast(pl.Float64, strict=False)
    is_plain = (kind == "n") & ~pl.col("style").fill_null("0").cast(pl.Int32).is_in(formatted)
    is_fraction = (number != number.floor()) & (number.abs() >= _SMALLEST_PLAIN_FRACTION)
    shared = pl.lit(strings).gather(pl.when(kind == "s").then(value).cast(pl.UInt32))
    text = pl.coalesce(
        pl.when(~inline.str.contains("_x", literal=True)).then(inline),
        shared,
        pl.when(is_plain & value.str.contains("^[0-9]{1,15}$")).then(value),
        pl.when(is_plain & number.is_finite() & is_fraction).then(number.cast(pl.String)),
    )
    return xml.str.extract_groups(_SIMPLE).struct.unnest().select(text)[:, 0]
