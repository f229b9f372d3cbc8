"""Which answer counts, when a form was sent more than once."""

import re
from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from typing import Protocol

import numpy as np
from dateutil import parser

from interim_app.notes import Notes, Where, refusal
from interim_app.tables.kinds import TIME_COUNT
from interim_app.tables.readers.names import SHOWN
from interim_app.tables.sheet import Mask, quoted

_DAY_AND_MONTH = re.compile(r"(\d\d?)([-/.])(\d\d?)\2")
_OFFSET = re.compile(r"(?:GMT|UTC)? ?([-+])(\d\d?):?(\d\d)?$|(?:GMT|UTC|(?<=\d)Z)$")
_HALVES_OF_A_DAY = {
    " AM": re.compile(r"午前|上午|오전|\ba\.\s?m\.", re.IGNORECASE),
    " PM": re.compile(r"午後|下午|오후|\bp\.\s?m\.", re.IGNORECASE),
}
_CLOCK = re.compile(r"\d:\d\d(:\d\d(\.\d+)?)?")


class Answers(Protocol):
    @property
    def times(self) -> list[str]:
        """By row, or empty."""

    def at_name(self, row: int, /) -> Where: ...


def replaced_rows(
    table: Answers,
    owners: Sequence[str],
    entries: Sequence[object] | None = None,
    *,
    notes: Notes,
) -> Mask:
    """By row, whether its owner gave a newer answer: by the timestamp, or else further down.

    With a row for each of the `entries`, one time is one answer, if she gave an entry twice.
    """
    replaced = np.zeros(len(owners), bool)
    if len(set(owners)) == len(owners):
        return replaced
    times = table.times
    if entries is not None and not times:
        return replaced
    rows_of = defaultdict(list)
    for row, owner in enumerate(owners):
        rows_of[owner].append(row)
    orders, resent = _orders_of_day_and_month(times), []
    for owner, rows in rows_of.items():
        if not owner or len(rows) == 1:
            continue
        if entries is not None:
            given = {entries[row] for row in rows}
            if len({(entries[row], times[row]) for row in rows}) == len(given):
                continue
        newest = _newest(table, rows, times, orders)
        kept = [newest] if entries is None else [k for k in rows if times[k] == times[newest]]
        replaced[list(set(rows) - set(kept))] = True
        resent.append(newest)
    more = f" ({len(resent):,} such names in all)" if len(resent) > SHOWN else ""
    for row in resent[:SHOWN]:
        by_time = f" than this of {times[row]}" if times else ""
        problem = f"{quoted(owners[row])} also has an earlier list{by_time}, now void{more}"
        notes.warn("resent", table.at_name(row), problem)
    return replaced


def _orders_of_day_and_month(times: list[str]) -> list[bool]:
    """Whether the day comes first: one answer if some date shows it, and else both."""
    for found in filter(None, map(_DAY_AND_MONTH.match, times)):
        if int(found[1]) > 12 or found[2] == ".":
            return [True]
        if int(found[3]) > 12:
            return [False]
    return [False, True]


def _newest(table: Answers, rows: list[int], times: list[str], orders: list[bool]) -> int:
    if not times:
        return rows[-1]

    by_instant = all(_offset(times[row]) is not None for row in rows)

    def moment(row: int, day_first: bool) -> float:
        try:
            return _moment(times[row], day_first, by_instant)
        except (ValueError, OverflowError):
            problem = f"she has several answers, and {quoted(times[row])} is no time. Keep one."
            raise refusal("bad-time", table.at_name(row), problem) from None

    newest = {max((moment(row, order), row) for row in rows)[1] for order in orders}
    if len(newest) > 1:
        first, second = (quoted(times[row]) for row in sorted(newest))
        raise refusal(
            "ambiguous-time",
            table.at_name(min(newest)),
            f"which of the answers of {first} and {second} is "
            "newer depends on whether the day or the month comes first. Delete the older one.",
        )
    return newest.pop()


def is_newer(time: str, last: str) -> bool:
    """Whether a timestamp can be later than the last one, and cannot be the same."""
    try:
        orders = _orders_of_day_and_month([time, last])
        by_instant = None not in (_offset(time), _offset(last))
        gaps = [
            _moment(time, each, by_instant) - _moment(last, each, by_instant) for each in orders
        ]
    except (ValueError, OverflowError):
        return time != last
    # One export of a form has fractions of a second, and another does not.
    return max(gaps) > 0 and all(abs(gap) >= 1 for gap in gaps)


def _offset(time: str) -> int | None:
    """The seconds by which its clock is ahead of UTC, if it says."""
    clock = _CLOCK.search(time)
    found = clock and _OFFSET.search(time, clock.end())
    if not found:
        return None
    seconds = 3600 * int(found[2] or 0) + 60 * int(found[3] or 0)
    return -seconds if found[1] == "-" else seconds


def _moment(time: str, day_first: bool, by_instant: bool) -> float:
    """A number that is larger for a later time. In seconds, unless it was written as a count."""
    if TIME_COUNT.fullmatch(time):
        return float(time)
    offset = (by_instant and _offset(time)) or 0
    for half, words in _HALVES_OF_A_DAY.items():
        if words.search(time):
            time = _CLOCK.sub(rf"\g<0>{half}", words.sub(" ", time), count=1)
    day_first = day_first and bool(_DAY_AND_MONTH.match(time))
    moment: datetime = parser.parse(time, dayfirst=day_first, ignoretz=True)
    return (moment - datetime.min).total_seconds() - offset
