"""Any source as a `Sheet`: its header found, its rows numbered as the user sees them."""

import io
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import polars as pl

from interim.errors import InputError, suggestion
from interim.market.priors import MAX_PAIRS
from interim.tables import text
from interim.tables.text import HeaderFinder, Row

Source = str | os.PathLike[str] | pl.DataFrame | Mapping[str, Any]
MAX_BYTES = 2 * 10**9


@dataclass(frozen=True)
class Sheet:
    label: str
    header: Row
    cells: pl.DataFrame
    rows: pl.Series
    separator: str | None = None  # if it was text

    def error(self, place: int, column: str, problem: str) -> InputError:
        return InputError(f"{self.label}, row {self.rows[place]}, column {column}: {problem}")


def read_sheet(
    source: Source,
    what: str,
    find_header: HeaderFinder,
    encoding: str | None,
    title: str | None = None,
) -> Sheet:
    """If no header shows, the first rows come back as `cells`, under an empty `header`."""
    if isinstance(source, str | os.PathLike):
        label = os.fspath(source)
        raw = _read_bytes(Path(source))
        if raw.startswith(b"PK\x03\x04"):
            return _from_workbook(raw, label, find_header, title or what.split()[0])
        if raw.startswith(b"\xd0\xcf\x11\xe0"):
            raise InputError(
                f"{label}: an old or encrypted workbook. Save it as plain xlsx or CSV."
            )
        if raw.startswith(b"PAR1"):
            return _from_frame(_read_parquet(raw, label), label)
        return _from_text(text.to_utf8(raw, label, encoding), label, find_header)
    try:
        return _from_frame(pl.DataFrame(source), f"the {what}")
    except (TypeError, ValueError, pl.exceptions.PolarsError) as error:
        raise InputError(f"the {what} must be a path, a frame or a dict: {error}") from None


def _read_bytes(path: Path) -> bytes:
    try:
        if path.stat().st_size > MAX_BYTES:
            raise InputError(f"{path}: larger than the limit of {MAX_BYTES // 10**9} GB")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None


def _require_short(label: str, rows: int) -> None:
    if rows > MAX_PAIRS:
        raise InputError(
            f"{label}: {rows:,} rows, and the limit is {MAX_PAIRS:,}. List fewer pairs."
        )


def _read_parquet(raw: bytes, label: str) -> pl.DataFrame:
    try:
        _require_short(label, pl.scan_parquet(io.BytesIO(raw)).select(pl.len()).collect().item())
        return pl.read_parquet(io.BytesIO(raw))
    except pl.exceptions.PolarsError as error:
        raise InputError(
            f"{label}: not a readable Parquet file ({error}). Save it again."
        ) from None


def _from_frame(frame: pl.DataFrame, label: str) -> Sheet:
    _require_short(label, frame.height)
    return Sheet(label, frame.columns, frame, pl.int_range(1, frame.height + 1, eager=True))


def _from_text(raw: bytes, label: str, find_header: HeaderFinder) -> Sheet:
    _require_short(label, raw.count(b"\n") - 1)
    separator, head = text.sniff(raw, find_header)
    place, _ = find_header(head)
    if place is None:
        return _headless(label, head)
    header = head[place]
    while not header[-1].strip():
        header.pop()
    cells = text.parse(raw, label, separator, place, len(header))
    rows = pl.int_range(place + 2, place + 2 + cells.height, eager=True)
    sheet = Sheet(label, header, cells[:, :-1], rows, separator)
    # A nameless column of notes is harmless, but a comma inside a cell shifts the cells after it.
    spill = cells[:, -1].str.strip_chars().fill_null("")
    shifted = spill.str.contains(r"^-?[0-9.]+$|^no$") if separator == "," else spill == "\0"
    if shifted.any():
        remedy = "Put quotes round any name or number that has a comma in it."
        where = shifted.arg_true()[0]
        raise sheet.error(where, str(len(header) + 1), f"more cells than the header has. {remedy}")
    return sheet


def _from_workbook(raw: bytes, label: str, find_header: HeaderFinder, wanted: str) -> Sheet:
    from interim.tables.workbook import read_sheets  # slow to import, and seldom needed

    sheets = read_sheets(raw, label)
    sheets = {
        title: rows for title, rows in sheets.items() if _key(title) == _key(wanted)
    } or sheets
    found = {title: find_header(rows[: text.HEAD_ROWS]) for title, rows in sheets.items()}
    best = max(((place is not None, score) for place, score in found.values()), default=None)
    titles = [title for title, (at, score) in found.items() if (at is not None, score) == best]
    place = found[titles[0]][0] if titles else None
    if place is None:
        return _headless(label, sheets[titles[0]][: text.HEAD_ROWS] if titles else [])
    if len(titles) > 1:
        raise InputError(
            f"{label}: the sheets '{titles[0]}' and '{titles[1]}' could each be the table. "
            "Keep one, or hide the other."
        )
    header, *body = sheets[titles[0]][place:]
    columns = {
        str(column): pl.Series(
            [row[column] if column < len(row) else "" for row in body], dtype=pl.String
        )
        for column in range(len(header))
    }
    rows = pl.int_range(place + 2, place + 2 + len(body), eager=True)
    return Sheet(label, header, pl.DataFrame(columns), rows)


def _headless(label: str, head: list[Row]) -> Sheet:
    if not any(cell.strip() for row in head for cell in row):
        raise InputError(f"{label}: the file is empty. It needs a header row, then its rows.")
    return Sheet(label, [], pl.DataFrame({"head": head}), pl.Series([], dtype=pl.Int64))


def drop_empty_rows(sheet: Sheet) -> Sheet:
    used = sheet.cells.select(
        pl.any_horizontal(
            pl.col(name).str.contains(r"\S").fill_null(False)
            if dtype == pl.String
            else pl.col(name).is_not_null()
            for name, dtype in sheet.cells.schema.items()
        )
    ).to_series()
    if used.all():
        return sheet
    return replace(sheet, cells=sheet.cells.filter(used), rows=sheet.rows.filter(used))


def _key(heading: str) -> str:
    return re.sub(r"[\W_]+", "", heading.casefold())


def read_columns(
    source: Source,
    what: str,
    required: Sequence[str],
    optional: Sequence[str] = (),
    *,
    encoding: str | None = None,
    aliases: Mapping[str, str] | None = None,
) -> Sheet:
    """The named columns, in any order, case or spacing. The optional ones come all or none."""
    names = {_key(name): name for name in (*required, *optional)} | dict(aliases or {})

    def recognised(row: Row) -> list[str | None]:
        found = [names.get(_key(cell)) for cell in row]
        if aliases and len(row) == 2 and found == [None, required[1]]:
            found[0] = required[0]  # published two-column tables name their ids freely
        return found

    def find_header(rows: list[Row]) -> tuple[int | None, int]:
        scores = [len(set(required) & set(recognised(row))) for row in rows]
        best = max(scores, default=0)
        if best < len(required):
            return None, best
        # Of a workbook's sheets, prefer one without the columns of a pairs table.
        place = scores.index(best)
        return place, -sum("prior" in _key(cell) for cell in rows[place])

    sheet = read_sheet(source, what, find_header, encoding)
    header = sheet.header or max(
        sheet.cells["head"].to_list() if sheet.cells.width else [[]],
        key=lambda row: sum(name is not None for name in recognised(row)),
    )
    found = recognised(header)
    strangers = [cell for cell, name in zip(header, found, strict=True) if name is None]
    # A misspelt value column must not pass for an extra one.
    meant = any(name in found for name in optional) or any(
        suggestion(_key(name), map(_key, strangers), cutoff=0.8) for name in optional
    )
    wanted = [*required, *(optional if meant else ())]
    for name in wanted:
        if found.count(name) > 1:
            raise InputError(f"{sheet.label}: two columns are headed {name}. Keep one.")
        if name not in found:
            shown = ", ".join(cell[:30] for cell in header[:12])
            raise InputError(
                f"{sheet.label}: no column {name}. The {what} needs the columns "
                f"{', '.join(wanted)}, and the nearest to a header is: {shown}"
            )
    cells = pl.DataFrame({name: sheet.cells.to_series(found.index(name)) for name in wanted})
    return drop_empty_rows(replace(sheet, header=wanted, cells=cells))


def read_groups(
    source: Source,
    what: str,
    groups: Sequence[Sequence[str]],
    encoding: str | None,
    title: str | None = None,
) -> tuple[Sheet, Sheet]:
    """A table with a column from each group: those columns, blank if absent, and all of its own."""
    names = {_key(name): name for group in groups for name in group}

    def find_header(rows: list[Row]) -> tuple[int | None, int]:
        found = [{names.get(_key(cell)) for cell in row} for row in rows]
        scores = [sum(not row.isdisjoint(group) for group in groups) for row in found]
        best = max(scores, default=0)
        return scores.index(best) if best == len(groups) else None, best

    sheet = read_sheet(source, what, find_header, encoding, title)
    if find_header([sheet.header])[0] is None:
        needs = "; ".join(" or ".join(group) for group in groups)
        raise InputError(f"{sheet.label}: the {what} needs the columns {needs}")
    header = [
        names.get(_key(cell), cell) or f"column {k + 1}" for k, cell in enumerate(sheet.header)
    ]
    own = {name: sheet.cells.to_series(k) for k, name in enumerate(header)}
    whole = drop_empty_rows(replace(sheet, header=list(own), cells=pl.DataFrame(own)))
    blank = [pl.lit(None, pl.String).alias(name) for name in names.values() if name not in own]
    cells = whole.cells.with_columns(blank).select(names.values())
    return replace(whole, header=cells.columns, cells=cells), whole
