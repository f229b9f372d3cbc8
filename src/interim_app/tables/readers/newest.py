"""Which answer counts, when a form was sent more than once."""

import re
from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime

import numpy as np
from dateutil import parser

from interim.errors import InputError
from interim_app.tables.detect.kinds import TIME_COUNT
from interim_app.tables.detect.proposal import Proposal
from interim_app.tables.readers.names import SHOWN
from interim_app.tables.sheet import Mask, quoted, warn

_DAY_AND_MONTH = re.compile(r"(\d\d?)([-/.])(\d\d?)\2")


def replaced_rows(
    proposal: Proposal, owners: Sequence[str], entries: Sequence[object] | None = None
) -> Mask:
    """By row, whether its owner gave a newer answer: by the timestamp, or else further down.

    With a row for each of the `entries`, one time is one answer, if she gave an entry twice.
    """
    replaced = np.zeros(len(owners), bool)
    if len(set(owners)) == len(owners):
        return replaced
    times = proposal.times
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
        newest = _newest(proposal, rows, times, orders)
        kept = [newest] if entries is None else [k for k in rows if times[k] == times[newest]]
        replaced[list(set(rows) - set(kept))] = True
        resent.append(newest)
    more = f" ({len(resent):,} such names in all)" if len(resent) > SHOWN else ""
    for row in resent[:SHOWN]:
        by_time = f" than this of {times[row]}" if times else ""
        problem = f"{quoted(owners[row])} also has an earlier list{by_time}, now void{more}"
        warn(f"{proposal.at_name(row)}: {problem}")
    return replaced


def _orders_of_day_and_month(times: list[str]) -> list[bool]:
    """Whether the day comes first: one answer if some date shows it, and else both."""
    for found in filter(None, map(_DAY_AND_MONTH.match, times)):
        if int(found[1]) > 12 or found[2] == ".":
            return [True]
        if int(found[3]) > 12:
            return [False]
    return [False, True]


def _newest(proposal: Proposal, rows: list[int], times: list[str], orders: list[bool]) -> int:
    if not times:
        return rows[-1]

    def moment(row: int, day_first: bool) -> float:
        try:
            return _moment(times[row], day_first)
        except (ValueError, OverflowError):
            problem = f"she has several answers, and {quoted(times[row])} is no time. Keep one."
            raise InputError(f"{proposal.at_name(row)}: {problem}") from None

    newest = {max((moment(row, order), row) for row in rows)[1] for order in orders}
    if len(newest) > 1:
        first, second = (quoted(times[row]) for row in sorted(newest))
        raise InputError(
            f"{proposal.at_name(min(newest))}: which of the answers of {first} and {second} is "
            "newer depends on whether the day or the month comes first. Delete the older one."
        )
    return newest.pop()


def is_newer(time: str, last: str) -> bool:
    """Whether a timestamp can be later than the last one, and cannot be the same."""
    try:
        orders = _orders_of_day_and_month([time, last])
        gaps = [_moment(time, order) - _moment(last, order) for order in orders]
    except (ValueError, OverflowError):
        return time != last
    # One export of a form has fractions of a second, and another does not.
    return max(gaps) > 0 and all(abs(gap) >= 1 for gap in gaps)


def _moment(time: str, day_first: bool) -> float:
    """A number that is larger for a later time. In seconds, unless it was written as a count."""
    if TIME_COUNT.fullmatch(time):
        return float(time)
    day_first = day_first and bool(_DAY_AND_MONTH.match(time))
    moment: datetime = parser.parse(time, dayfirst=day_first, ignoretz=True)
    return (moment - datetime.min).total_seconds()
