"""The one way in: any file or Python object as a `Book` of pages, and the choice among them."""

import io
import json
import os
import re
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import chain
from pathlib import Path
from typing import Any

import polars as pl

from interim.errors import InputError, suggestion
from interim.market.priors import MAX_PAIRS
from interim_app.notes import Notes, explain_failure
from interim_app.tables import headings
from interim_app.tables.formats import text
from interim_app.tables.formats.limits import DEEP_JSON, MAX_BYTES, require_plain_json
from interim_app.tables.formats.objects import is_list, is_pandas, page_of
from interim_app.tables.formats.pages import FramePage, Page, TextPage, WorkbookPage
from interim_app.tables.sheet import Row, Source, listing, quoted

# Given a page's first rows: the header's place among them or None, and how good or near it is.
HeaderFinder = Callable[[list[Row]], tuple[int | None, int]]

ZIP_MARK = b"PK\x03\x04"
_NOT_TABLES = {
    (b"\x89PNG", b"\xff\xd8\xff", b"GIF87a", b"GIF89a"): "a picture",
    (b"%PDF-",): "a PDF document",
    (b"{\\rtf",): "a word processor's document",
    (b"\x1f\x8b", b"7z\xbc\xaf", b"Rar!\x1a", b"PK\x05\x06"): "a compressed archive",
}


@dataclass
class Book:
    label: str
    found: list[Page] = field(default_factory=list)
    thing: Any = None  # the Python or JSON object, for readers that know what its keys mean
    sheets: list[Page] = field(default_factory=list)  # all the visible ones, even if one is picked
    hidden: list[Page] = field(default_factory=list)  # sheets that are only read by their title
    ours: bool = False  # a workbook that we wrote
    origin: object = None  # the same for every book of one file or object
    picked: str | None = None  # the key that the user named, in a JSON file
    title: str = ""  # its own key, if it is a part of an object

    @cached_property
    def pages(self) -> list[Page]:
        """Where the table may be: a workbook's sheets, or text under each separator."""
        if self.found:
            return self.found
        page = page_of(self.thing, self.label)
        if isinstance(page, FramePage):
            _require_short(self.label, page.frame.height)
        return [page]

    def part(self, title: str) -> "Book | None":
        """One table of an object such as {"students": ..., "hospitals": ..., "capacities": ...}."""
        if not isinstance(self.thing, Mapping) or (len(self.thing) > 10 and not self.picked):
            return None
        keys = [
            name
            for name, value in self.thing.items()
            if headings.is_titled(str(name), title)
            and headings.is_seats(str(name)) == (title == headings.SEATS)
            and headings.number_in(str(name)) is None
            and _is_table(value, title)
        ]
        if self.picked is not None:
            keys = [self.picked]
        if len(keys) != 1:
            return None
        label = f"{self.label}, under {quoted(keys[0])}"
        return Book(label, thing=self.thing[keys[0]], origin=self.origin, title=keys[0])

    def tables(self) -> list[str]:
        """The keys of an object that holds a side's lists under each, whatever they are called."""
        parts = self.thing.items() if isinstance(self.thing, Mapping) else ()
        tables = {
            name: frozenset(value)
            for name, value in parts
            if isinstance(value, Mapping) and len(value) > 1 and all(map(is_list, value.values()))
        }
        if len(tables) == 1:  # unless it is the record of a lone agent
            is_alone = sum(isinstance(value, Mapping | list) for _, value in parts) == 1
            is_record = any(headings.is_choice(str(name)) for name in chain(*tables.values()))
            return list(tables) if is_alone and not is_record else []
        return list(tables) if len(set(tables.values())) == len(tables) else []

    def parts(self) -> dict[str, list[str]]:
        """The first cells of each sheet, or under each key, by its title."""
        if isinstance(self.thing, Mapping):
            return {name: [str(value)[:10_000]] for name, value in self.thing.items()}
        return {page.title: list(chain(*page.head)) for page in self.sheets}

    def choose(self, find_header: HeaderFinder, title: str) -> tuple[Page, int | None]:
        """The page with the best header, or else the nearest to one. A sheet's title goes first."""
        for page in self.pages:
            if page.title and headings.is_titled(page.title, title):
                rivals = sum(headings.is_titled(each.title, title) for each in self.pages)
                if rivals == 1 and (place := find_header(page.head)[0]) is not None:
                    return page, place
        if self.thing is None and not any(_has_text(page) for page in self.pages):
            raise InputError(
                f"{self.label}: the file is empty. It needs a header row, then its rows."
            )
        ranked = []
        for page in self.pages:
            place, score = find_header(page.head)
            height = 0 if page.title else -(place or 0)
            width = 0 if page.title or place is not None else sum(map(len, page.head))
            ranked.append(((place is not None, height, score, width), page, place))
        best, page, place = max(ranked, key=lambda each: each[0])
        titles = [rival.title for merit, rival, _ in ranked if merit == best]
        if page.title and place is not None and len(titles) > 1:
            raise InputError(
                f"{self.label}: the sheets {listing(titles)} could each be the table. "
                f"Pick one, as in {quoted(f'{Path(self.label).name}#{titles[0]}')}."
            )
        return page, place


def _is_table(value: Any, title: str) -> bool:
    """It is more than one agent's list or scores."""
    if isinstance(value, Mapping):
        rows = value.values()
        return title == headings.SEATS or any(isinstance(row, Mapping | list) for row in rows)
    return isinstance(value, list) and any(isinstance(row, Mapping) for row in value)


def _has_text(page: Page) -> bool:
    return any(cell.strip() for row in page.head for cell in row)


def split_sheet(source: str | os.PathLike[str]) -> tuple[Path, str | None]:
    """`book.xlsx#Name` is a sheet of a workbook, unless a file has that very name."""
    path = os.fspath(source)
    if not os.path.exists(path):
        for place, letter in enumerate(path):
            if letter == "#" and os.path.isfile(path[:place]):
                return Path(path[:place]), path[place + 1 :]
    return Path(path), None


def open_source(
    source: Source,
    what: str,
    encoding: str | None = None,
    sheet: str | None = None,
    notes: Notes | None = None,
) -> Book:
    """A file's format is told by its content. `sheet` matters only to a workbook."""
    if not isinstance(source, str | os.PathLike):
        if source is None:
            raise InputError(f"the {what} must be a path, a frame, a dict or a list, not None")
        if is_pandas(source, "Series"):
            source = _unique_keys(list(source.items()), f"the {what}")  # type: ignore[union-attr]
        return Book(f"the {what}", thing=source, origin=id(source))
    path, picked = split_sheet(source)
    label = str(path) if picked else os.fspath(source)
    raw = read_bytes(path)
    _refuse_other_formats(raw, label, path.suffix.lower())
    if raw.startswith(ZIP_MARK):
        book = _workbook(raw, label, picked or sheet)
    elif raw.startswith(b"PAR1"):
        book = Book(label, [FramePage(label, "", _read_parquet(raw, label))])
    else:
        book = _text(
            text.to_utf8(raw, label, encoding, notes or Notes(aloud=True)),
            label,
            path.suffix.lower(),
        )
    if picked and not book.sheets:
        if not isinstance(book.thing, Mapping) or picked not in book.thing:
            raise InputError(f"{label}: has no sheet or key {quoted(picked)}")
        book.picked = picked
    book.origin = path.resolve()
    return book


def _refuse_other_formats(raw: bytes, label: str, suffix: str) -> None:
    save = "In your spreadsheet, choose Save As, and then Excel Workbook (.xlsx) or CSV."
    for marks, kind in _NOT_TABLES.items():
        if raw.startswith(marks):
            raise InputError(f"{label}: this is {kind}, not a table. Use an Excel or CSV file.")
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{label}: an old .xls or encrypted workbook, which is not read. {save}")
    if raw.startswith(ZIP_MARK) and (b"opendocument" in raw[:200] or suffix == ".ods"):
        raise InputError(f"{label}: an OpenDocument (.ods) file, which is not read. {save}")
    opens_a_list = re.search(rb"(?m)^[^,;\t\n]+:( +#.*)?\r?\n *- \S", raw[:10_000])
    if (opens_a_list or suffix in (".yaml", ".yml")) and re.search(rb"(?m)^ +\S|^- ", raw[:10_000]):
        raise InputError(
            f"{label}: YAML and bullet lists are not read. Put each list on one line, as in "
            "`Ann: Kiln, Loom`, or save them as JSON."
        )


def _text(raw: bytes, label: str, suffix: str) -> Book:
    if raw[:1000].lstrip().startswith((b"{", b"[")):
        try:
            return Book(label, thing=_parse_json(raw, label))
        except json.JSONDecodeError as error:
            if suffix == ".json" or raw.rstrip().endswith(b"}"):
                raise InputError(
                    f"{label}, line {error.lineno}, column {error.colno}: not valid JSON. Look "
                    "there for a missing or extra comma, quote or bracket."
                ) from None
    if len(raw) > MAX_PAIRS:
        _require_short(label, raw.count(b"\n") - 1)
    text.require_short_lines(raw, label)
    return Book(label, [TextPage(label, "", raw, separator=mark) for mark in text.SEPARATORS])


def _parse_json(raw: bytes, label: str) -> Any:
    """One value, or an object on each line."""
    load = partial(json.loads, object_pairs_hook=lambda pairs: _unique_keys(pairs, label))
    lines = [line for line in map(bytes.strip, raw.split(b"\n")) if line]
    is_by_line = len(lines) > 1 and all(line[:1] + line[-1:] == b"{}" for line in lines)
    try:
        parsed = list(map(load, lines)) if is_by_line else load(raw)
        require_plain_json(parsed, label)
        if re.search(rb"\\u[dD]", raw):  # an escape can spell half a character
            json.dumps(parsed, ensure_ascii=False).encode()
    except (json.JSONDecodeError, InputError):
        raise
    except RecursionError:
        raise InputError(f"{label}: {DEEP_JSON}") from None
    except UnicodeEncodeError as error:
        half = ascii(error.object[error.start])
        raise InputError(f"{label}: {half} is half of a character. Retype that name.") from None
    except ValueError:
        raise InputError(f"{label}: a number has thousands of digits. Shorten it.") from None
    return parsed


def _unique_keys(pairs: list[tuple[Any, Any]], label: str) -> dict[Any, Any]:
    repeated = [key for key, count in Counter(key for key, _ in pairs).items() if count > 1]
    if repeated:
        raise InputError(f"{label}: {listing(repeated)} is given more than once. Keep one.")
    return dict(pairs)


def _workbook(raw: bytes, label: str, picked: str | None) -> Book:
    from interim_app.tables.formats.xlsx import Workbook  # slow to import, and seldom needed

    workbook = Workbook(raw, label)

    def page(title: str) -> Page:
        name = f"{label}, sheet {quoted(title)}" if len(workbook.parts) > 1 else label
        return WorkbookPage(name, title, partial(workbook.cells, title))

    found = sheets = [page(title) for title in workbook.visible]
    hidden = [page(title) for title in workbook.parts if title not in workbook.visible]
    if picked is not None:
        titles = [title for title in workbook.parts if title.casefold() == str(picked).casefold()]
        if not titles:
            known = list(workbook.parts)
            near = suggestion(str(picked), known)
            raise InputError(f"{label}: no sheet {quoted(picked)}.{near} It has {listing(known)}.")
        found = [each for each in sheets + hidden if each.title in titles][:1]
    if not found:
        raise InputError(f"{label}: the workbook has no visible sheet of cells")
    return Book(label, found, sheets=sheets, hidden=hidden, ours=bool(workbook.written_by_us))


def read_bytes(path: Path) -> bytes:
    try:
        if path.stat().st_size > MAX_BYTES:
            raise InputError(f"{path}: larger than the limit of {MAX_BYTES // 10**9} GB")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {explain_failure(error)}") from None


def _require_short(label: str, rows: int) -> None:
    if rows > MAX_PAIRS:
        raise InputError(
            f"{label}: {rows:,} rows, and the limit is {MAX_PAIRS:,}. List fewer pairs."
        )


def _read_parquet(raw: bytes, label: str) -> pl.DataFrame:
    try:
        _require_short(label, pl.scan_parquet(io.BytesIO(raw)).select(pl.len()).collect().item())
        return pl.read_parquet(io.BytesIO(raw))
    except pl.exceptions.PolarsError:
        raise InputError(f"{label}: not a readable Parquet file. Save it again.") from None
