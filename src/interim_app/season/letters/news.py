"""All that may be told to applicants and positions. No score, advice or note is in it."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import tzinfo
from typing import NamedTuple

from interim_app.season.times import Pair, Span

Person = tuple[str, str]  # a side and a name


class Owed(NamedTuple):
    """An answer that someone has yet to send."""

    partners: Collection[str]  # whom it is about
    # Her own, or for a group each position's. They are best first, with ties together.
    lists: Mapping[str, Sequence[Sequence[str]]] | None  # None on scores


@dataclass(frozen=True)
class News:
    """A wave's interviews, or the final matching if there is one.

    A group stands in for its positions everywhere but in `matching`.
    """

    applicants: Sequence[str]
    positions: Sequence[str]
    interviews: Sequence[Pair] = ()
    times: Mapping[Pair, Span] = field(default_factory=dict)
    matching: Sequence[Pair] | None = None
    emails: Mapping[Person, str] = field(default_factory=dict)
    withdrawn: Collection[Person] = ()
    wave: int | None = None
    cancelled: Sequence[Pair] = ()
    former_times: Mapping[Pair, Span] = field(default_factory=dict)  # to take off the calendar
    sequences: Mapping[Pair, int] = field(default_factory=dict)  # how often each has changed
    zones: Mapping[Person, tzinfo] = field(default_factory=dict)
    places: Mapping[Pair, str] = field(default_factory=dict)  # a room or a link
    groups: Mapping[str, str] = field(default_factory=dict)  # by position
    fixed: Collection[str] = ()  # the applicants whose place is settled
    owed: Mapping[Person, Owed] = field(default_factory=dict)
    paragraph: str = ""  # the coordinator's own
    season_id: str = ""
