"""Read a date, a clock time or both from a cell's text."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from functools import lru_cache

# 03/11/2027 is left out on purpose: it is March to some and November to others.
_DAY_FORMATS = ("%Y-%m-%d", "%Y/%m/%d", "%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y")
_CLOCK_FORMATS = (
    *("%H:%M", "%H:%M:%S", "%H:%M:%S.%f", "%I:%M%p", "%I:%M:%S%p"),
    *("%H:%M%z", "%H:%M:%S%z"),
)
_DAY_AND_CLOCK = re.compile(r"(.*?)[ T]*(\d{1,2}:\d.*)?", re.DOTALL)
_LONGEST_TEXT = 60
_YEARS = range(1900, 9000)  # near the ends of the calendar, arithmetic overflows


@lru_cache(maxsize=10_000)
def day_and_clock(text: str) -> tuple[date | None, time | None]:
    """Either is None if the text leaves it out. Raises ValueError if it is not a time."""
    parts = _DAY_AND_CLOCK.fullmatch(text) if len(text) <= _LONGEST_TEXT else None
    if parts is None:
        raise ValueError(text)
    day = _parse(parts[1].replace(",", ""), _DAY_FORMATS).date() if parts[1] else None
    if day and day.year not in _YEARS:
        raise ValueError(text)
    if not parts[2]:
        return day, None
    clock = _parse(parts[2].replace(" ", ""), _CLOCK_FORMATS).timetz()
    # A spreadsheet that fills times down stores 10:00 as 09:59:59.995.
    nearest = datetime.combine(day or date.min, clock) + timedelta(seconds=0.5)
    return day and nearest.date(), nearest.timetz().replace(microsecond=0)


def _parse(text: str, formats: Sequence[str]) -> datetime:
    for pattern in formats:
        with suppress(ValueError):
            return datetime.strptime(text, pattern)
    raise ValueError(text)
