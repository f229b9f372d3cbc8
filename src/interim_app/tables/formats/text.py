"""Delimited text in any usual encoding and dialect, as a grid of strings."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice
from typing import Any

import polars as pl

from interim.errors import InputError
from interim_app.notes import Notes, Remedy
from interim_app.tables.formats.limits import LONG_CELL, MAX_CELL_LENGTH, MAX_LINE_BYTES
from interim_app.tables.sheet import Row

SEPARATORS = "\t;,|"
HEAD_ROWS = 100
_OPEN_QUOTE = "a quote swallows the rows below. Close it."
_OVERLONG = f"{LONG_CELL} Or close the quote that swallows the rows below."
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}


def to_utf8(raw: bytes, label: str, encoding: str | None, notes: Notes) -> bytes:
    """Also with plain line ends. `encoding` is for a file that is not Unicode."""
    if not raw.isascii() or b"\0" in raw:
        raw = _decode(raw, label, encoding, notes).lstrip("\ufeff").encode()
    if b"\0" in raw:
        raise InputError(f"{label}: this is not a text table. Save it as CSV, xlsx or Parquet.")
    if b"\r" in raw:
        raw = raw.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return raw.removesuffix(b"\x1a")


def _decode(raw: bytes, label: str, encoding: str | None, notes: Notes) -> str:
    marked = next((name for mark, name in _MARKS.items() if raw.startswith(mark)), None)
    head = raw[:2000]
    if not marked and head.count(0) > len(head) / 4:
        marked = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        return raw.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        if marked:
            raise InputError(f"{label}: broken {marked} text. Save it again.") from None
        if not encoding and _is_partly_utf8(raw):
            line = raw.count(b"\n", 0, error.start) + 1
            raise InputError(
                f"{label}, line {line}: not UTF-8, though other text in the file is. "
                "Retype that line, or name the file's code page with --encoding."
            ) from None
    try:
        text = raw.decode(encoding or "cp1252")
    except LookupError:
        raise InputError(f"unknown encoding '{encoding}'. Try one such as cp1250.") from None
    except UnicodeError:
        raise InputError(
            f"{label}: this is neither UTF-8 nor {encoding or 'cp1252'} text. "
            "Save it as CSV UTF-8, or name its code page with --encoding."
        ) from None
    if not encoding and "\0" not in text:
        # A wrong guess garbles names but keeps them apart, so the result stands.
        word = re.search(r"[^\s,;\"]{0,20}[^\x00-\x7f][^\s,;\"]{0,20}", text)
        name_it = Remedy(f"If '{word and word[0]}' looks wrong", {"encoding": None})
        notes.warn("encoding", label, "not UTF-8, so read as Western European (cp1252).", name_it)
    return text


def _is_partly_utf8(raw: bytes) -> bool:
    """Text in a code page holds some valid UTF-8 by chance, but seldom whole words of it."""
    lines = [line.decode(errors="replace") for line in raw.splitlines() if not line.isascii()]
    valid = [line for line in lines if "\ufffd" not in line]
    latin_word = re.compile("[a-z][\u00c0-\u017f]|[\u00c0-\u017f][a-z]")
    other_word = re.compile("[\u0370-\u06ff]{3}|[\u3040-\ud7af]{2}")
    wordy = sum(bool(other_word.search(line)) for line in valid)
    return 3 * wordy >= len(lines) or any(map(latin_word.search, valid))


def first_rows(raw: bytes, separator: str) -> list[Row]:
    lines = list(islice(io.BytesIO(raw), HEAD_ROWS))
    is_vast = sum(map(len, lines)) > 10**7
    head = b"".join(lines[: HEAD_ROWS // 10] if is_vast else lines)
    rows: list[Row] = []
    with suppress(csv.Error):  # reading the whole file will name the line
        rows.extend(_reader(head, separator))
    return rows


def require_short_lines(raw: bytes, label: str) -> None:
    """A line that is too long must cross one of the places at which this looks."""
    for place in range(MAX_LINE_BYTES, len(raw), MAX_LINE_BYTES):
        start, end = raw.rfind(b"\n", 0, place) + 1, raw.find(b"\n", place)
        if (end if end >= 0 else len(raw)) - start > MAX_LINE_BYTES:
            line = raw.count(b"\n", 0, start) + 1
            limit = f"{MAX_LINE_BYTES // 10**6} MB, which is the limit"
            raise InputError(f"{label}, line {line}: is longer than {limit}. Shorten its cells.")


def ragged(raw: bytes, label: str, separator: str) -> tuple[pl.Series, pl.Series]:
    """All the cells end to end, and each row's length."""
    if b'"' not in raw:
        whole = pl.read_csv(b"line\n" + raw, separator="\0", infer_schema=False, quote_char=None)
        lines = whole["line"].fill_null("").str.split(separator)
        return lines.explode(), lines.list.len()
    # The added row stays a row of its own unless a quote is left open.
    reader = _reader(raw + b"\n\0", separator)
    rows: list[Row] = []
    try:
        rows.extend(reader)
    except csv.Error:
        raise InputError(f"{label}, row {len(rows) + 1}: {_OVERLONG}") from None
    if rows.pop() != ["\0"]:
        raise InputError(f"{label}, row {len(rows) + 1}: {_OPEN_QUOTE}")
    cells = pl.Series(list(chain.from_iterable(rows)), dtype=pl.String)
    return cells, pl.Series(map(len, rows), dtype=pl.Int32)


def _reader(raw: bytes, separator: str) -> Any:
    csv.field_size_limit(max(csv.field_size_limit(), MAX_CELL_LENGTH))
    lines = io.TextIOWrapper(io.BytesIO(raw), "utf-8", newline="\n")  # decodes as it goes
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def parse(raw: bytes, label: str, separator: str, header_row: int, width: int) -> pl.DataFrame:
    """The rows below the header. One column more than `width` catches any cells too many."""
    schema = {str(column): pl.String for column in range(width + 1)}
    if b'"' not in raw:
        # Polars is fast, but stricter about quotes than the files that people type.
        try:
            return pl.read_csv(
                raw,
                has_header=False,
                skip_lines=header_row + 1,
                separator=separator,
                schema=schema,
                missing_columns="insert",
                quote_char=None,
            )
        except pl.exceptions.PolarsError:
            pass  # some row is wider still, or there is none
    reader, line = _reader(raw, separator), 0

    def padded() -> Iterator[Row]:
        nonlocal line
        for row in reader:
            if reader.line_num > line + 1:
                inside = (part for cell in row for part in cell.split("\n")[1:])
                if any(part.count(separator) >= min(width - 1, 3) for part in inside):
                    raise InputError(f"{label}, line {line + 1}: {_OPEN_QUOTE}")
            line = reader.line_num
            yield [*row, *[""] * width][:width] + ["".join(row[width:])]

    rows = padded()
    chunks = [pl.DataFrame(schema=schema)]
    try:
        list(islice(rows, header_row + 1))
        while chunk := list(islice(rows, 20_000)):
            chunks.append(pl.DataFrame(dict(zip(schema, zip(*chunk, strict=True), strict=True))))
    except csv.Error:
        raise InputError(f"{label}, line {line + 1}: {_OVERLONG}") from None
    return pl.concat(chunks)
