"""Read the times that positions offer, applicants' absences, and the times already given.

`zones` has the zone of each name that has one. A row's own `time_zone` comes before it.
"""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from datetime import date, datetime, time, timedelta, tzinfo
from types import MappingProxyType
from typing import NamedTuple, TypeVar

import polars as pl

from interim.errors import InputError, suggestion
from interim_app.season.times.clock_text import day_and_clock
from interim_app.season.times.spans import Opening, Pair, Span, time_text
from interim_app.season.times.zones import is_repeated, is_skipped, on_clock, zone_named

TIMES_COLUMNS = ("position", "start", "end", "at_once", "minutes", "wave", "time_zone")
AWAY_COLUMNS = ("applicant", "start", "end")
MOST_OPENINGS = 500_000

_MOST_FAULTS_SHOWN = 20
_LONGEST_OPENING = timedelta(days=1)

Row = dict[str, str]
Read = TypeVar("Read")
Zones = Mapping[str, tzinfo]
_NO_ZONES: Zones = MappingProxyType({})


class _Offer(NamedTuple):
    """A row of the times table: some openings, one after another."""

    position: str
    start: datetime
    length: timedelta
    openings: int
    at_once: int
    wave: int | None
    zone: tzinfo | None

    def cut(self) -> list[Opening]:
        steps = range(self.openings + 1)
        moments = [on_clock(self.start + step * self.length, self.zone) for step in steps]
        spans = map(Span, moments, moments[1:])
        return [Opening(self.position, span, self.at_once) for span in spans]


def read_openings(
    cells: pl.DataFrame,
    label: str,
    positions: Collection[str],
    rows: Sequence[int] | None = None,
    zones: Zones = _NO_ZONES,
    wave: int | None = None,
) -> list[Opening]:
    """A row is one opening, or several if it has `minutes`. Those of other waves are left out."""
    known = set(positions)

    def read(row: Row) -> _Offer:
        position = _name(row, "position", known)
        zone = _own_zone(row) or zones.get(position)
        start, end = _interview_span(row, zone)
        at_once, minutes = _count(row, "at_once", least=0), _count(row, "minutes", least=1)
        length = end - start if minutes is None else timedelta(minutes=minutes)
        if length > end - start:
            problem = f"{minutes} minutes do not fit between the start and the end."
            raise _CellError("minutes", problem)
        at_once = 1 if at_once is None else at_once
        own_wave = _count(row, "wave", least=1)
        return _Offer(position, start, length, (end - start) // length, at_once, own_wave, zone)

    # A row that only names a position offers nothing.
    offers = _read_rows(cells, label, rows, ("start", "end", "at_once", "minutes"), read)
    if (count := sum(offer.openings for offer in offers)) > MOST_OPENINGS:
        raise InputError(
            f"{label}: offers {count:,} times, and the limit is {MOST_OPENINGS:,}. "
            "Check the column minutes, or give fewer days."
        )
    offers = [offer for offer in offers if wave is None or offer.wave in (None, wave)]
    return [opening for offer in offers for opening in offer.cut()]


def read_offered_zones(
    cells: pl.DataFrame, label: str, rows: Sequence[int] | None = None
) -> dict[str, tzinfo]:
    """The first zone that each position has in the times table."""

    def read(row: Row) -> tuple[str, tzinfo | None]:
        return row.get("position", ""), _own_zone(row)

    found = _read_rows(cells, label, rows, ("time_zone",), read)
    return {position: zone for position, zone in reversed(found) if zone}


def read_absences(
    cells: pl.DataFrame,
    label: str,
    applicants: Collection[str],
    rows: Sequence[int] | None = None,
    zones: Zones = _NO_ZONES,
) -> dict[str, list[Span]]:
    """A date with no clock time means that whole day, and so does a blank end."""
    known = set(applicants)

    def read(row: Row) -> tuple[str, Span]:
        applicant, start = _name(row, "applicant", known), _start(row, default=time.min)
        last_day, clock = _day_and_clock(row, "end")
        end = datetime.combine(last_day or start.date(), clock or time.min)
        if clock is None:
            end += timedelta(days=1)
        zone = zones.get(applicant) or start.tzinfo or end.tzinfo
        # In an hour that the clocks repeat, she is taken to be away for the longer time.
        return applicant, _forward(on_clock(start, zone), on_clock(end.replace(fold=1), zone))

    absences: dict[str, list[Span]] = {}
    for applicant, span in _read_rows(cells, label, rows, AWAY_COLUMNS, read):
        absences.setdefault(applicant, []).append(span)
    return absences


def read_given_times(
    cells: pl.DataFrame, label: str, rows: Sequence[int] | None = None, zones: Zones = _NO_ZONES
) -> dict[Pair, Span]:
    """The times in a pairs table's columns `start` and `end`, on the position's clock."""

    def read(row: Row) -> tuple[Pair, Span]:
        return (row["applicant"], row["position"]), _interview_span(row, zones.get(row["position"]))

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
            faults[-1] = "and more bad rows"
            break
    if faults:
        raise InputError("\n".join(faults))
    return results


def _name(row: Row, side: str, known: set[str]) -> str:
    name = row.get(side, "")
    if not name:
        raise _CellError(side, f"it is blank. Name the {side} on every row.")
    if name not in known:
        raise _CellError(side, f"{name!r} is not in this season.{suggestion(name, known)}")
    return name


def _count(row: Row, column: str, least: int) -> int | None:
    text = row.get(column, "")
    if not text:
        return None
    found = re.fullmatch(r"([0-9]{1,6})(\.0)?", text)
    if not found or int(found[1]) < least:
        raise _CellError(column, f"{text!r} is not a whole number of {least} or more.")
    return int(found[1])


def _own_zone(row: Row) -> tzinfo | None:
    try:
        return zone_named(row["time_zone"]) if row.get("time_zone") else None
    except InputError as error:
        raise _CellError("time_zone", str(error)) from None


def _interview_span(row: Row, zone: tzinfo | None) -> Span:
    start = _start(row)
    day, clock = _day_and_clock(row, "end")
    if clock is None:
        raise _CellError("end", "it needs a clock time, such as 09:30.")
    end = datetime.combine(day or start.date(), clock)
    zone = zone or start.tzinfo or end.tzinfo
    span = _forward(_exactly(start, zone, "start"), _exactly(end, zone, "end"))
    if span.end - span.start > _LONGEST_OPENING:
        raise _CellError("end", "it is over a day after the start. Give each day its own row.")
    return span


def _exactly(moment: datetime, zone: tzinfo | None, column: str) -> datetime:
    if zone and moment.tzinfo is None:
        if is_skipped(moment, zone):
            raise _CellError(column, f"the clocks of {zone} skip {time_text(moment)}.")
        if is_repeated(moment, zone):
            first, second = (time_text(on_clock(moment.replace(fold=k), zone)) for k in (0, 1))
            problem = f"the clocks of {zone} show {time_text(moment)} twice"
            raise _CellError(column, f"{problem}. Write {first} or {second}.")
    return on_clock(moment, zone)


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


def _day_and_clock(row: Row, column: str) -> tuple[date | None, time | None]:
    text = row.get(column, "")
    try:
        return day_and_clock(text)
    except ValueError:
        problem = f"{text[:60]!r} is not a time that can be read"
        raise _CellError(column, f"{problem}. Write it as 2031-03-24 09:00, year first.") from None
