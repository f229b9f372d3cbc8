"""Stretches of time. A moment has either no zone or a fixed offset, so it compares in real time."""

from datetime import UTC, datetime
from typing import NamedTuple

Pair = tuple[str, str]  # an applicant and a position


class Span(NamedTuple):
    """It includes its start but not its end, so one interview may follow another at once."""

    start: datetime
    end: datetime

    @property
    def has_zone(self) -> bool:
        return self.start.tzinfo is not None

    def overlaps(self, other: "Span") -> bool:
        return self.start < other.end and other.start < self.end


class Opening(NamedTuple):
    """A time at which a position can interview, and how many applicants at once."""

    position: str
    span: Span
    at_once: int = 1


def time_text(moment: datetime) -> str:
    return moment.isoformat(" ", "seconds" if moment.second else "minutes")


def seconds_of(span: Span) -> tuple[float, float]:
    """Its start and end as numbers, which are far quicker to compare."""
    start, end = span if span.has_zone else (moment.replace(tzinfo=UTC) for moment in span)
    return start.timestamp(), end.timestamp()
