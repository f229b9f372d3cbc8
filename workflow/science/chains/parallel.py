"""`parallel`'s rounds at m = n, as a chain on which unmatched applicants met which free positions.

Taken positions are unlimited, and the lowest bar among them is beaten by any value.
"""

from collections import defaultdict

from science.chains.merging import merge_unlikely

_NEGLIGIBLE = 1e-7

Met = tuple[int, ...]  # by unmatched applicant, a bit for each free position that she has met
_MidRound = tuple[Met, Met, int]  # met; the bookings still to resolve, as bits; how many displaced


def mean_rounds(unmatched: int, unlikely: float) -> float:
    """From so many applicants and as many free positions, none met. See `merge_unlikely`."""
    states, rounds = {(0,) * unmatched: 1.0}, 0.0
    while states:
        rounds += sum(states.values())
        following = merge_unlikely(_round(states, unlikely), _outline, unlikely)
        states = {met: chance for met, chance in following.items() if met and chance > _NEGLIGIBLE}
    return rounds


def _outline(met: Met) -> tuple[int, int]:
    return len(met), sum(row.bit_count() for row in met)


def _round(states: dict[Met, float], unlikely: float) -> dict[Met, float]:
    """Resolves one interview at a time, from the last, so that equal states merge early."""
    unresolved: dict[int, dict[_MidRound, float]] = defaultdict(lambda: defaultdict(float))
    for met, chance in states.items():
        booked = _book(met)
        bookings = tuple(1 << booked[i] if i in booked else 0 for i in range(len(met)))
        unresolved[len(met)][met, bookings, 0] = chance
    for applicant in reversed(range(max(unresolved))):
        waiting = merge_unlikely(
            unresolved[applicant + 1], lambda state: (_outline(state[0]), state[2]), unlikely
        )
        for (met, bookings, displaced), chance in waiting.items():
            before, after = met[:applicant], met[applicant + 1 :]
            others, booking = bookings[:-1], bookings[-1]
            dislikes = (*before, met[applicant] | booking, *after), others, displaced
            if booking:
                likes = _without(before + after, booking), _without(others, booking), displaced
            else:
                likes = before + after, others, displaced + 1
            for outcome in dislikes, likes:
                unresolved[applicant][outcome] += chance / 2
    following: dict[Met, float] = defaultdict(float)
    for (met, _, displaced), chance in unresolved[0].items():
        # One who is displaced has met no free position, and may be anywhere in the order.
        orders = [met]
        for _ in range(displaced):
            orders = [(*rows[:k], 0, *rows[k:]) for rows in orders for k in range(len(rows) + 1)]
        for rows in orders:
            following[rows] += chance / len(orders)
    return following


def _without(rows: Met, position_bit: int) -> Met:
    below = position_bit - 1
    return tuple(row & below | row >> 1 & ~below for row in rows)


def _book(met: Met) -> dict[int, int]:
    """A maximum matching to unmet positions: in order first, then along augmenting paths."""
    unmet = [[j for j in range(len(met)) if not row >> j & 1] for row in met]
    booked_by: dict[int, int] = {}

    def rearrange(applicant: int, seen: set[int]) -> bool:
        for position in sorted(unmet[applicant], key=booked_by.__contains__):
            if position not in seen:
                seen.add(position)
                if position not in booked_by or rearrange(booked_by[position], seen):
                    booked_by[position] = applicant
                    return True
        return False

    for applicant, positions in enumerate(unmet):
        first = next((j for j in positions if j not in booked_by), None)
        if first is not None:
            booked_by[first] = applicant
    for applicant in sorted(set(range(len(met))) - set(booked_by.values())):
        rearrange(applicant, set())
    return {applicant: position for position, applicant in booked_by.items()}
