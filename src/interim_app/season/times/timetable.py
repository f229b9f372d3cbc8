"""Place interviews at the times that positions offer, so that nobody is in two at once."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import combinations

from interim_app.season.times import solver
from interim_app.season.times.solver import Limit
from interim_app.season.times.spans import Opening, Pair, Span, time_text
from interim_app.tables.sheet import warn

APPLICANT, POSITION = 0, 1  # places in a pair


@dataclass(frozen=True)
class Timetable:
    times: dict[Pair, Span]  # the new ones
    unplaced: dict[Pair, str]  # each with the reason


def give_times(
    wanted: Sequence[Sequence[Pair]],
    openings: Iterable[Opening],
    absences: Mapping[str, Sequence[Span]] | None = None,
    booked: Mapping[Pair, Span] | None = None,
    held: Mapping[Pair, Span] | None = None,
) -> Timetable:
    """Place as many of the first group of `wanted` as can be, then of the second, and so on.

    The times of `booked` stay put. An opening has passed if it starts before one of `held` ended.
    """
    booked = booked or {}
    last_held = max((span.end for span in (held or {}).values()), default=datetime.min)
    offers = _Offers(openings, absences or {}, booked, last_held)
    offers.warn_of_clashes()
    groups = [[pair for pair in group if pair not in booked] for group in wanted]
    # By name and not by group, or an early time would tell people that an interview is needed.
    pairs = sorted(pair for group in groups for pair in group)
    candidates = [(pair, opening) for pair in pairs for opening in offers.possible(pair)]
    limits = list(_limits(candidates, offers))

    chosen = solver.choose_in_order(len(candidates), limits)
    if len(chosen) < len({pair for pair, _ in candidates}):
        worth = _worth(groups)
        chosen, is_best = solver.choose_best([worth[p] for p, _ in candidates], limits, chosen)
        if not is_best:
            warn(
                f"the search for times stopped after {solver.SECONDS_ALLOWED} seconds. None of "
                "them clash, but more interviews, or more of the needed ones, might fit."
            )
    times = {candidates[k][0]: candidates[k][1].span for k in chosen}
    if past := [span.start for span in times.values() if span.start < datetime.now()]:
        warn(f"some of the times given are in the past, such as {time_text(min(past))}")
    return Timetable(times, {pair: offers.reason(pair) for pair in pairs if pair not in times})


class _Offers:
    """Each position's openings, and what stands in their way before any new time is given."""

    def __init__(
        self,
        openings: Iterable[Opening],
        absences: Mapping[str, Sequence[Span]],
        booked: Mapping[Pair, Span],
        last_held: datetime,
    ) -> None:
        self._absences, self._last_held = absences, last_held
        self.openings: dict[str, list[Opening]] = defaultdict(list)
        for opening in sorted(set(openings)):
            if opening.at_once > 0:
                self.openings[opening.position].append(opening)
        self.booked: tuple[dict[str, list[Span]], ...] = defaultdict(list), defaultdict(list)
        for pair, span in booked.items():
            for side in APPLICANT, POSITION:
                self.booked[side][pair[side]].append(span)

    def room(self, side: int, name: str, moment: datetime) -> int:
        """How many more interviews this person can be in at that moment. It may be negative."""
        at_once = 1
        if side == POSITION:
            offered = (each.at_once for each in self.openings[name] if each.span.includes(moment))
            at_once = max(offered, default=1)
        return at_once - sum(span.includes(moment) for span in self.booked[side][name])

    def possible(self, pair: Pair) -> list[Opening]:
        applicant, position = pair
        return [each for each in self._to_come(position) if not self._is_away(applicant, each.span)]

    def reason(self, pair: Pair) -> str:
        applicant, position = pair
        if not self.openings[position]:
            return f"{position} offers no times"
        if not self._to_come(position):
            return f"all of {position}'s times are before interviews that have been held"
        if not self.possible(pair):
            return f"{applicant} is away at all of {position}'s times"
        return f"at each of its times, {position} is full or {applicant} is not free"

    def warn_of_clashes(self) -> None:
        """The user's own times stay put, even if they cannot all be kept."""
        for applicant, spans in self.booked[APPLICANT].items():
            if any(one.overlaps(other) for one, other in combinations(spans, 2)):
                warn(f"{applicant} is booked for two interviews at once")
            if any(self._is_away(applicant, span) for span in spans):
                warn(f"{applicant} is booked for a time at which she is away")
            if any(span.end < self._last_held for span in spans):
                warn(
                    f"{applicant} is still booked for a time that has passed. Set the status, or "
                    "clear the time to get a new one."
                )
        for position, spans in self.booked[POSITION].items():
            if any(self.room(POSITION, position, span.start) < 0 for span in spans):
                warn(f"{position} is booked for more interviews at once than it offers")

    def _to_come(self, position: str) -> list[Opening]:
        return [each for each in self.openings[position] if each.span.start >= self._last_held]

    def _is_away(self, applicant: str, span: Span) -> bool:
        return any(span.overlaps(absence) for absence in self._absences.get(applicant, ()))


def _limits(candidates: Sequence[tuple[Pair, Opening]], offers: _Offers) -> Iterator[Limit]:
    by_pair: dict[Pair, list[int]] = defaultdict(list)
    by_opening: dict[Opening, list[int]] = defaultdict(list)
    by_person: dict[tuple[int, str], dict[Span, list[int]]] = defaultdict(dict)
    for number, (pair, opening) in enumerate(candidates):
        by_pair[pair].append(number)
        by_opening[opening].append(number)
        for side in APPLICANT, POSITION:
            by_person[side, pair[side]].setdefault(opening.span, []).append(number)

    yield from (Limit(numbers, 1) for numbers in by_pair.values())
    for opening, numbers in by_opening.items():
        taken = offers.booked[POSITION][opening.position].count(opening.span)
        yield Limit(numbers, max(opening.at_once - taken, 0))
    for (side, name), by_span in by_person.items():
        # Room runs short only when an interview starts, or when one of a position's offers ends.
        moments = {span.start for span in [*by_span, *offers.booked[side][name]]}
        if side == POSITION:
            moments.update(opening.span.end for opening in offers.openings[name])
        for moment in sorted(moments):
            ongoing = [k for span in by_span if span.includes(moment) for k in by_span[span]]
            room = max(offers.room(side, name, moment), 0)
            if len(ongoing) > room:
                yield Limit(ongoing, room)


def _worth(groups: Sequence[Sequence[Pair]]) -> dict[Pair, int]:
    """One interview is worth more than all those of later groups together."""
    worth: dict[Pair, int] = {}
    for group in reversed(groups):
        worth |= dict.fromkeys(group, sum(worth.values()) + 1)
    return worth
