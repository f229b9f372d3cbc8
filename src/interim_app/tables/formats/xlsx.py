"""The cells in use of an xlsx workbook, as the text that a person sees in them.

It reads the XML itself because it needs each cell's formula, stored result and format together,
in one pass, and with no memory spent on cells that are only styled.
"""

import io
import posixpath
import re
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime, time, timedelta
from functools import cached_property
from xml.etree.ElementTree import Element, ParseError, fromstring, iterparse

import polars as pl
from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from openpyxl.utils.cell import column_index_from_string, range_boundaries
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel, from_ISO8601, to_excel

from interim.errors import InputError
from interim_app.tables.formats import xlsx_scan
from interim_app.tables.formats.limits import (
    LONG_CELL,
    MAX_CELL_BYTES,
    MAX_MERGED_CELLS,
    MAX_SHEET_CELLS,
    MAX_UNPACKED_BYTES,
)
from interim_app.tables.formats.pages import CELLS
from interim_app.tables.sheet import BROKEN, quoted

LEAST_BYTES_TO_SCAN = 50_000  # a smaller sheet is parsed sooner
OUR_SHEETS = "interim sheets"  # a custom property, which Excel and LibreOffice both keep

# These two are shown in the reader's own locale, so the file does not say what was typed.
_FORMATS = BUILTIN_FORMATS | {14: "yyyy-mm-dd", 22: "yyyy-mm-dd hh:mm"}
_DATE_PART = re.compile(r'"[^"]*"|\\.|\[[^]]*\]|am/pm|y+|m+|d+|h+|s+', re.IGNORECASE)
_COLUMNS_IN_A_ROW = 2**15  # more than three letters can name
_SECONDS_A_DAY = 86_400
_YES = ("1", "true")


def _name(element: Element) -> str:
    """Without the namespace, which differs between the strict format and the usual one."""
    return element.tag.rpartition("}")[2]


class Workbook:
    def __init__(self, raw: bytes, label: str) -> None:
        self._label = label
        self.parts: dict[str, str] = {}  # each worksheet's file, by its title
        self.titles: list[str] = []  # with sheets that only hold a chart
        self.visible: list[str] = []
        self._epoch, self._computed_on_opening = WINDOWS_EPOCH, False
        self._dates_by_value = False  # in the sheet that is being read
        with self._reading():
            self._zip = zipfile.ZipFile(io.BytesIO(raw))
            if sum(part.file_size for part in self._zip.infolist()) > MAX_UNPACKED_BYTES:
                limit = f"{MAX_UNPACKED_BYTES // 10**6:,} MB"
                raise InputError(f"{label}: unpacks to more than {limit}. Save the table as CSV.")
            self._require_workbook()
            (main,) = self._linked("", "officeDocument").values()
            self._main = main
            self._read_contents()

    def _require_workbook(self) -> None:
        names = self._zip.namelist()
        if "_rels/.rels" not in names:
            kind = "a ZIP archive, not a table. Unpack it, and use the Excel or CSV file inside"
        elif "word/document.xml" in names or "ppt/presentation.xml" in names:
            kind = "a Word or PowerPoint document, not a table. Use an Excel or CSV file"
        else:
            return
        raise InputError(f"{self._label}: this is {kind}.")

    def _require_within_limits(self, part: str, label: str) -> None:
        """A small file can unpack to a vast one, so this looks before anything is kept."""
        if self._zip.getinfo(part).file_size <= MAX_CELL_BYTES:
            return
        cells = 0
        with self._zip.open(part) as stream:
            while chunk := stream.read(MAX_CELL_BYTES):
                if len(chunk) == MAX_CELL_BYTES and b"<" not in chunk:
                    raise InputError(f"{label}: {LONG_CELL}")
                cells += xlsx_scan.count_cells(chunk)
                if cells > MAX_SHEET_CELLS:
                    raise InputError(
                        f"{label}: has over {MAX_SHEET_CELLS:,} cells, which is the limit for a "
                        "sheet. Save the table as CSV."
                    )

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (InputError, MemoryError):
            raise
        except Exception as error:  # zip and XML readers raise many kinds
            raise InputError(
                f"{self._label}: not a readable xlsx workbook ({error}). Save it as xlsx or CSV."
            ) from None

    def _elements(self, part: str, *names: str) -> Iterator[Element]:
        with self._zip.open(part) as stream:
            for _, element in iterparse(stream):
                if _name(element) in names:
                    yield element
                    element.clear()

    def _linked(self, part: str, kind: str) -> dict[str, str]:
        """The files of one kind that a part points to, by their ids."""
        folder, name = posixpath.split(part)
        links = self._elements(posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship")
        return {
            link.attrib["Id"]: posixpath.normpath(
                posixpath.join(folder, link.attrib["Target"])
            ).lstrip("/")
            for link in links
            if link.attrib["Type"].endswith(f"/{kind}")
        }

    def _read_contents(self) -> None:
        worksheets = self._linked(self._main, "worksheet")
        for element in self._elements(self._main, "sheet", "workbookPr", "calcPr"):
            if element.get("date1904") in _YES:
                self._epoch = MAC_EPOCH
            self._computed_on_opening |= element.get("fullCalcOnLoad") in _YES
            if _name(element) == "sheet":
                title = element.attrib["name"]
                link = next((id_ for key, id_ in element.items() if key.endswith("}id")), "")
                self.titles.append(title)
                if link in worksheets:
                    self.parts[title] = worksheets[link]
                    if element.get("state", "visible") == "visible":
                        self.visible.append(title)

    @cached_property
    def written_by_us(self) -> list[str]:
        """The titles of the sheets that it had when we wrote it, if we did."""
        with self._reading():
            if "docProps/custom.xml" in self._zip.namelist():
                for entry in self._elements("docProps/custom.xml", "property"):
                    if entry.get("name") == OUR_SHEETS:
                        return "".join(entry.itertext()).strip().split("/")
        return []

    def _optional(self, kind: str) -> list[str]:
        present = self._zip.namelist()
        return [part for part in self._linked(self._main, kind).values() if part in present]

    @cached_property
    def _strings(self) -> list[str]:
        parts = self._optional("sharedStrings")
        for part in parts:
            self._require_within_limits(part, self._label)
        return [_string(item) for part in parts for item in self._elements(part, "si")]

    @cached_property
    def _formats(self) -> list[tuple[str, bool]]:
        """By style: the number format, and whether it shows a date."""
        codes, used = dict(_FORMATS), []
        for part in self._optional("styles"):
            for group in self._elements(part, "numFmts", "cellXfs"):
                for entry in group:
                    number = int(entry.get("numFmtId", 0))
                    if _name(group) == "numFmts":
                        codes[number] = entry.get("formatCode", "")
                    else:
                        used.append(codes.get(number, ""))
        return [(code, is_date_format(code)) for code in used]

    def cells(self, title: str, dates_by_value: bool = False) -> pl.DataFrame:
        self._dates_by_value = dates_by_value
        with self._reading():
            part = self.parts[title]
            self._require_within_limits(part, f"{self._label}, sheet {quoted(title)}")
            if self._zip.getinfo(part).file_size >= LEAST_BYTES_TO_SCAN:
                with suppress(ParseError, pl.exceptions.PolarsError):  # the parser will name it
                    if (cells := self._scanned(part)) is not None:
                        return cells
            return self._parsed(part)

    def _parsed(self, part: str) -> pl.DataFrame:
        rows: dict[int, dict[int, str]] = {}
        merged, row = [], 0
        for element in self._elements(part, "row", "mergeCell"):
            if _name(element) == "mergeCell":
                merged.append(element.attrib["ref"])
                continue
            row = int(element.get("r", row + 1))
            if used := dict(self._row(element)):
                rows[row] = used
        _fill_merged(rows, merged, self._label)
        if sum(sum(map(len, used.values())) for used in rows.values()) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"{self._label}: a sheet repeats too much text. Delete the long cells."
            )
        cells = ((row, *cell) for row in sorted(rows) for cell in sorted(rows[row].items()))
        return pl.DataFrame(cells, CELLS, orient="row")

    def _scanned(self, part: str) -> pl.DataFrame | None:
        """The same as `_parsed` but sooner, or None if the sheet is not simple enough."""
        split = xlsx_scan.split_off_rows(self._zip.read(part))
        if split is None:
            return None
        frame, rows = split
        if any(_name(element) == "mergeCell" for element in fromstring(frame).iter()):
            return None
        strings = pl.Series(self._strings, dtype=pl.String)
        formatted = [
            style
            for style, (code, is_date) in enumerate(self._formats)
            if is_date or set(code) == {"0"}
        ]
        found = []
        for cells in xlsx_scan.cells_in(rows):
            spellings = cells["xml"].unique()
            texts = xlsx_scan.simple_texts(spellings, strings, formatted)
            others = texts.is_null().arg_true()
            parsed = [self._text(fromstring(f"<c{xml}</c>")) for xml in spellings.gather(others)]
            texts = texts.scatter(others, pl.Series(parsed, dtype=pl.String))
            columns = {each: column_index_from_string(each) for each in cells["letters"].unique()}
            column = pl.col("letters").replace_strict(columns, return_dtype=pl.Int32)
            text = pl.col("xml").replace_strict(spellings, texts, return_dtype=pl.String)
            found.append(cells.select("row", column=column, text=text).filter(pl.col("text") != ""))
        cells = pl.concat(found)
        address = cells["row"].cast(pl.Int64) * _COLUMNS_IN_A_ROW + cells["column"]
        return cells if (address.diff() > 0).all() else None

    def _row(self, row: Element) -> Iterator[tuple[int, str]]:
        column = 0
        for cell in row:
            letters = cell.get("r", "").rstrip("0123456789")
            column = column_index_from_string(letters) if letters else column + 1
            if len(cell) and (text := self._text(cell)):
                yield column, text

    def _text(self, cell: Element) -> str:
        kind, parts = cell.get("t", "n"), {_name(part): part for part in cell}
        value = (parts["v"].text or "") if "v" in parts else ""
        if "f" in parts:
            # Programs that cannot compute a formula store nothing for it, or else a zero.
            if (value == "" and kind == "n") or (value == "0" and self._computed_on_opening):
                return f"{BROKEN}={parts['f'].text or ''}"
        if "is" in parts:
            return _string(parts["is"])
        if not value or kind in ("str", "inlineStr"):
            return _unescaped(value)
        if kind == "s":
            return self._strings[int(value)]
        if kind == "e":
            return BROKEN + value
        if kind == "b":
            return str(value in _YES)
        style = int(cell.get("s", 0))
        code, is_date = self._formats[style] if style < len(self._formats) else ("", False)
        if kind == "d" and self._dates_by_value:
            days = to_excel(from_ISO8601(value))  # type: ignore[no-untyped-call]
            return _iso_text(days, WINDOWS_EPOCH, code)
        if kind == "d":
            return _date_text(from_ISO8601(value), code if is_date else _FORMATS[14])
        number = float(value)
        if is_date and 0 <= number < 2_900_000:  # up to the year 9999
            if self._dates_by_value:
                return _iso_text(number, self._epoch, code)
            return _date_text(from_excel(number, self._epoch), code)
        if number.is_integer():
            whole = value if value.isdecimal() else str(int(number))
            return whole.zfill(len(code) if set(code) == {"0"} else 0)
        return repr(number)


def _unescaped(text: str) -> str:
    if "_x" not in text:
        return text
    escape = r"_x(?!0000|[dD][89a-fA-F])([0-9a-fA-F]{4})_"
    return re.sub(escape, lambda found: chr(int(found[1], 16)), text)


def _string(item: Element) -> str:
    """The text of all its runs, without any guide to pronunciation."""
    runs = [part for part in item if _name(part) in ("t", "r")]
    texts = (part.text or "" for run in runs for part in run.iter() if _name(part) == "t")
    return _unescaped("".join(texts))


def _iso_text(days: float, epoch: datetime, code: str) -> str:
    """To the nearest second, since filling a column down leaves 10:00 as 09:59:59.995."""
    seconds = round(days * _SECONDS_A_DAY)
    if seconds <= _SECONDS_A_DAY:  # a time with no day, up to 24:00
        return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    text = str(from_excel(seconds / _SECONDS_A_DAY, epoch))
    shows_clock = any(part[0] in "hH" for part in _DATE_PART.findall(code))
    return text if shows_clock else text.removesuffix(" 00:00:00")


def _date_text(when: object, code: str) -> str:
    if isinstance(when, time):
        when = datetime.combine(WINDOWS_EPOCH, when)
    if isinstance(when, timedelta):
        return str(when)
    moment, code = datetime.fromisoformat(str(when)), code.split(";")[0]
    hour = (moment.hour - 1) % 12 + 1 if "am/pm" in code.lower() else moment.hour

    def shown(found: re.Match[str]) -> str:
        part = found[0].lower()
        if part[0] in '"\\[':
            return "" if part[0] == "[" else found[0].strip('"').removeprefix("\\")
        if part[0] == "y":
            return moment.strftime("%Y" if len(part) > 2 else "%y")
        words = {"mmm": "%b", "mmmm": "%B", "ddd": "%a", "dddd": "%A", "am/pm": "%p"}
        if part in words:
            return moment.strftime(words[part])
        beside_colon = ":" in code[max(found.start() - 1, 0) : found.end() + 1]
        month_or_minute = moment.minute if beside_colon else moment.month
        number = {"m": month_or_minute, "d": moment.day, "h": hour, "s": moment.second}[part[0]]
        return str(number).zfill(len(part))

    return _DATE_PART.sub(shown, code)


def _fill_merged(rows: dict[int, dict[int, str]], ranges: list[str], label: str) -> None:
    """A merged cell applies to each of its rows that is in use.

    A number applies to its columns too. Text across columns is a title, and stays in the first.
    """
    numbers, filled = sorted(rows), 0
    for cells in ranges:
        left, top, right, bottom = (edge or 1 for edge in range_boundaries(cells))
        text = rows.get(top, {}).get(left)
        if text:
            is_number = re.fullmatch(r"-?[\d.]+", text)
            columns = dict.fromkeys(range(left, (right if is_number else left) + 1), text)
            covered = numbers[bisect_left(numbers, top) : bisect_right(numbers, bottom)]
            filled += len(columns) * len(covered)
            if filled > MAX_MERGED_CELLS:
                raise InputError(
                    f"{label}: merged cells such as {cells} cover over {MAX_MERGED_CELLS:,} cells, "
                    "which is the limit. Unmerge them."
                )
            for row in covered:
                rows[row].update(columns)
