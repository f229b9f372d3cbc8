"""Read the times that positions offer, applicants' absences, and the times already given."""

import re
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import TypeVar

import polars as pl

from interim.errors import InputError, suggestion
from interim_app.season.times.spans import Opening, Pair, Span, time_text

TIMES_COLUMNS = ("position", "start", "end", "at_once", "minutes")
AWAY_COLUMNS = ("applicant", "start", "end")

_MOST_FAULTS_SHOWN = 20
_LONGEST_OPENING = timedelta(days=1)
# 03/11/2027 is left out on purpose: it is March to some and November to others.
_DAY_FORMATS = ("%Y-%m-%d", "%Y/%m/%d", "%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y")
_CLOCK_FORMATS = ("%H:%M", "%H:%M:%S", "%H:%M:%S.%f", "%I:%M%p", "%I:%M:%S%p")
_DAY_AND_CLOCK = re.compile(r"(.*?)[ T]*(\d{1,2}:\d.*)?", re.DOTALL)

Row = dict[str, str]
Read = TypeVar("Read")


def read_openings(
    cells: pl.DataFrame, label: str, positions: Collection[str], rows: Sequence[int] | None = None
) -> list[Opening]:
    """A row is one opening, or several in a row if it has `minutes`."""
    known = set(positions)

    def read(row: Row) -> list[Opening]:
        position, whole = _name(row, "position", known), _interview_span(row)
        at_once = _count(row, "at_once", least=0)
        minutes = _count(row, "minutes", least=1)
        spans = [whole] if minutes is None else _cut(whole, minutes)
        return [Opening(position, span, 1 if at_once is None else at_once) for span in spans]

    # A row that only names a position offers nothing.
    by_row = _read_rows(cells, label, rows, TIMES_COLUMNS[1:], read)
    return [opening for openings in by_row for opening in openings]


def read_absences(
    cells: pl.DataFrame, label: str, applicants: Collection[str], rows: Sequence[int] | None = None
) -> dict[str, list[Span]]:
    """A date with no clock time means that whole day, and so does a blank end."""
    known = set(applicants)

    def read(row: Row) -> tuple[str, Span]:
        applicant, start = _name(row, "applicant", known), _start(row, default=time.min)
        last_day, clock = _day_and_clock(row, "end")
        end = datetime.combine(last_day or start.date(), clock or time.min)
        if clock is None:
            end += timedelta(days=1)
        return applicant, _forward(start, end)

    absences: dict[str, list[Span]] = {}
    for applicant, span in _read_rows(cells, label, rows, AWAY_COLUMNS, read):
        absences.setdefault(applicant, []).append(span)
    return absences


def read_given_times(
    cells: pl.DataFrame, label: str, rows: Sequence[int] | None = None
) -> dict[Pair, Span]:
    """The times in a pairs table's columns `start` and `end`."""

    def read(row: Row) -> tuple[Pair, Span]:
        return (row["applicant"], row["position"]), _interview_span(row)

    return dict(_read_rows(cells, label, rows, ("start", "end"), read))


class _CellError(Exception):
    """The arguments are the column and what is wrong in it."""


def _read_rows(
    cells: pl.DataFrame,
    label: str,
    rows: Sequence[int] | None,
    used_if_any: Sequence[str],
    read: Callable[[Row], Read],
) -> list[Read]:
    """Read each row that is in use, and raise one error for all that are wrong."""
    columns = [name for name in cells.columns if name in TIMES_COLUMNS + AWAY_COLUMNS]
    texts = cells.select(pl.col(columns).cast(pl.String).fill_null("").str.strip_chars())
    in_use = pl.any_horizontal(
        False, *(pl.col(name) != "" for name in used_if_any if name in texts)
    )
    results, faults = [], []
    for row in texts.with_row_index("place").filter(in_use).iter_rows(named=True):
        try:
            results.append(read(row))
        except _CellError as error:
            column, problem = error.args
            number = row["place"] + 2 if rows is None else rows[row["place"]]
            faults.append(f"{label}, row {number}, column {column}: {problem}")
    if len(faults) > _MOST_FAULTS_SHOWN:
        faults[_MOST_FAULTS_SHOWN:] = [f"and {len(faults) - _MOST_FAULTS_SHOWN:,} more bad rows"]
    if faults:
        raise InputError("\n".join(faults))
    return results


def _name(row: Row, side: str, known: set[str]) -> str:
    name = row.get(side, "")
    if not name:
        raise _CellError(side, f"it is blank. Name the {side} on every row.")
    if name not in known:
        raise _CellError(side, f"{name!r} is not in the pairs table.{suggestion(name, known)}")
    return name


def _count(row: Row, column: str, least: int) -> int | None:
    text = row.get(column, "")
    if not text:
        return None
    found = re.fullmatch(r"([0-9]{1,6})(\.0)?", text)
    if not found or int(found[1]) < least:
        raise _CellError(column, f"{text!r} is not a whole number of {least} or more.")
    return int(found[1])


def _interview_span(row: Row) -> Span:
    start = _start(row)
    day, clock = _day_and_clock(row, "end")
    if clock is None:
        raise _CellError("end", "it needs a clock time, such as 09:30.")
    span = _forward(start, datetime.combine(day or start.date(), clock))
    if span.end - span.start > _LONGEST_OPENING:
        raise _CellError("end", "it is over a day after the start. Give each day its own row.")
    return span


def _start(row: Row, default: time | None = None) -> datetime:
    day, clock = _day_and_clock(row, "start")
    clock = clock or default
    if day is None or clock is None:
        raise _CellError("start", "it needs a date and a clock time, such as 2031-03-24 09:00.")
    return datetime.combine(day, clock)


def _forward(start: datetime, end: datetime) -> Span:
    if end <= start:
        raise _CellError("end", f"{time_text(end)} is not after the start, {time_text(start)}.")
    return Span(start, end)


def _cut(whole: Span, minutes: int) -> list[Span]:
    length = timedelta(minutes=minutes)
    count = (whole.end - whole.start) // length
    if count == 0:
        raise _CellError("minutes", f"{minutes} minutes do not fit between the start and the end.")
    return [Span(whole.start + k * length, whole.start + (k + 1) * length) for k in range(count)]


def _day_and_clock(row: Row, column: str) -> tuple[date | None, time | None]:
    """Either is None if the cell leaves it out."""
    text = row.get(column, "")
    parts = _DAY_AND_CLOCK.fullmatch(text)
    assert parts is not None  # the pattern fits any text
    try:
        day = _parse(parts[1].replace(",", ""), _DAY_FORMATS).date() if parts[1] else None
        clock = _parse(parts[2].replace(" ", ""), _CLOCK_FORMATS).time() if parts[2] else None
    except ValueError:
        remedy = "Write it as 2031-03-24 09:00: year first, and no time zone."
        raise _CellError(
            column, f"{text[:60]!r} is not a time that can be read. {remedy}"
        ) from None
    return day, clock


def _parse(text: str, formats: Sequence[str]) -> datetime:
    for pattern in formats:
        with suppress(ValueError):
            return datetime.strptime(text, pattern)
    raise ValueError(text)
