"""Place interviews at the times that positions offer, so that nobody is in two at once.

1. Each position shortlists its most important interviews, as many as its openings could hold.
2. A quick search places them. If it does as well as the shortlist, no timetable is better.
3. Otherwise the solver looks for the best, if the problem is small enough for it.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

from interim_app.season.times import solver
from interim_app.season.times.diary import Diary, Seconds
from interim_app.season.times.search import Search
from interim_app.season.times.spans import Opening, Pair, Span, seconds_of

Absences = Mapping[str, Sequence[Span]]


@dataclass(frozen=True)
class Timetable:
    times: dict[Pair, Span]  # the new ones
    unplaced: dict[Pair, str]  # each with the reason
    is_best: bool  # whether it is proved that no timetable is better


def give_times(
    wanted: Sequence[Sequence[Pair]],
    openings: Iterable[Opening],
    absences: Absences | None = None,
    booked: Mapping[Pair, Span] | None = None,
    held: Mapping[Pair, Span] | None = None,
) -> Timetable:
    """Place as many of the first list in `wanted` as can be, then of the second, and so on.

    The times of `booked` stay put. An opening has passed if it starts before one of `held` ended.
    """
    absences, booked = absences or {}, booked or {}
    priority = {pair: level for level, pairs in enumerate(wanted) for pair in pairs}
    priority = {pair: priority[pair] for pair in sorted(priority) if pair not in booked}
    diaries = _diaries({pair[1] for pair in priority}, openings, booked, _last_end(held))
    busy = _busy(absences, booked)
    possible = {pair: diaries[pair[1]].apart_from(busy.get(pair[0], ())) for pair in priority}
    possible = {pair: runs for pair, runs in possible.items() if runs}

    in_order = _most_important_first(possible, priority)
    shortlist = _shortlist(in_order, diaries)
    search = Search(diaries, possible, priority)
    # Those who are most often away go first. Priority has no say, or an early time would tell
    # people that an interview is needed.
    missed = {
        pair: _share_missed(diaries[pair[1]], runs)
        for pair, runs in possible.items()
        if pair in shortlist
    }
    search.place_all(sorted(missed, key=missed.__getitem__, reverse=True))
    for pair in in_order:
        search.place_earliest(pair)

    chosen = search.opening_of
    is_best = Counter(map(priority.get, chosen)) == Counter(map(priority.get, shortlist))
    if not is_best:
        chosen, is_best = solver.best_timetable(diaries, possible, priority, chosen)
    return Timetable(
        {pair: diaries[pair[1]].spans[chosen[pair]] for pair in priority if pair in chosen},
        {
            pair: _reason(pair, diaries[pair[1]], absences)
            for pair in priority
            if pair not in chosen
        },
        is_best,
    )


def free_times(
    pair: Pair,
    openings: Iterable[Opening],
    absences: Absences,
    booked: Mapping[Pair, Span],
    held: Mapping[Pair, Span],
) -> list[Span]:
    """Every time that this one more interview could have."""
    applicant, position = pair
    diary = _diaries({position}, openings, booked, _last_end(held))[position]
    busy = _busy(absences, booked)[applicant]
    return [diary.spans[opening] for opening in diary.with_room(diary.apart_from(busy))]


def clashes(
    openings: Iterable[Opening],
    absences: Absences,
    booked: Mapping[Pair, Span],
    held: Mapping[Pair, Span],
) -> Iterator[str]:
    """What is wrong with the times that were given already, which stay put all the same."""
    last_held, of_applicant = _last_end(held), defaultdict(list)
    for (applicant, _), span in booked.items():
        of_applicant[applicant].append(span)
    for applicant, spans in of_applicant.items():
        away = absences.get(applicant, ())
        if any(one.overlaps(other) for one, other in combinations(spans, 2)):
            yield f"{applicant} is booked for two interviews at once"
        if any(span.overlaps(absence) for span in spans for absence in away):
            yield f"{applicant} is booked for an interview while away"
        if any(seconds_of(span)[1] < last_held for span in spans):
            yield f"{applicant} is still booked for a time that has passed"
    diaries = _diaries({position for _, position in booked}, openings, booked, math.inf)
    for position, diary in diaries.items():
        if diary.is_overbooked:
            yield f"{position} is booked for more interviews at once than it offers"


def _busy(absences: Absences, booked: Mapping[Pair, Span]) -> dict[str, list[Seconds]]:
    busy = defaultdict(list, {name: list(map(seconds_of, own)) for name, own in absences.items()})
    for (applicant, _), span in booked.items():
        busy[applicant].append(seconds_of(span))
    return busy


def _last_end(held: Mapping[Pair, Span] | None) -> float:
    return max((seconds_of(span)[1] for span in (held or {}).values()), default=-math.inf)


def _diaries(
    positions: set[str], openings: Iterable[Opening], booked: Mapping[Pair, Span], earliest: float
) -> dict[str, Diary]:
    offered, taken = defaultdict(list), defaultdict(list)
    for opening in openings:
        offered[opening.position].append(opening)
    for (_, position), span in booked.items():
        taken[position].append(span)
    return {name: Diary(offered[name], taken[name], earliest) for name in sorted(positions)}


def _most_important_first(pairs: Iterable[Pair], priority: Mapping[Pair, int]) -> list[Pair]:
    """Among equals, everyone's first interview comes before anyone's second."""
    seen: Counter[str] = Counter()
    turn = {}
    for pair in sorted(pairs, key=priority.__getitem__):
        seen[pair[0]] += 1
        turn[pair] = priority[pair], seen[pair[0]]
    return sorted(turn, key=turn.__getitem__)


def _shortlist(pairs: Sequence[Pair], diaries: Mapping[str, Diary]) -> set[Pair]:
    left = {position: diary.capacity() for position, diary in diaries.items()}
    shortlist = set()
    for pair in pairs:
        if left[pair[1]] > 0:
            left[pair[1]] -= 1
            shortlist.add(pair)
    return shortlist


def _share_missed(diary: Diary, possible: Sequence[range]) -> float:
    return 1 - sum(map(len, possible)) / len(diary.spans)


def _reason(pair: Pair, diary: Diary, absences: Absences) -> str:
    applicant, position = pair
    if not diary.offers_any:
        return f"{position} offers no times"
    if not diary.spans:
        return f"all of {position}'s times are before interviews that have been held"
    if not diary.apart_from([seconds_of(span) for span in absences.get(applicant, ())]):
        return f"{applicant} is away at all of {position}'s times"
    return f"at each of its times, {position} is full or {applicant} is not free"
