"""Stretches of time."""

from datetime import datetime
from typing import NamedTuple

Pair = tuple[str, str]  # an applicant and a position


class Span(NamedTuple):
    """It includes its start but not its end, so one interview may follow another at once."""

    start: datetime
    end: datetime

    def includes(self, moment: datetime) -> bool:
        return self.start <= moment < self.end

    def overlaps(self, other: "Span") -> bool:
        return self.start < other.end and other.start < self.end


class Opening(NamedTuple):
    """A time at which a position can interview, and how many applicants at once."""

    position: str
    span: Span
    at_once: int = 1


def time_text(moment: datetime) -> str:
    return moment.isoformat(" ", "minutes")
