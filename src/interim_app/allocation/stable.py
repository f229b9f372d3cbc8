"""The applicant-optimal stable matching under caps (Abraham, Irving and Manlove, 2007).

1. An applicant with no place applies to the next position on her list, and is held there.
2. If the position is now over its seats, it lets its worst applicant go.
3. Otherwise, if its group is now over its cap, the group lets its worst applicant go.

Loads only grow, so where plain deferred acceptance ends within every cap, step 3 never applies.
We try that first, since it is compiled.
"""

from heapq import heappop, heappush

import numpy as np

from interim.engine.gale_shapley import match_pairs
from interim.engine.ordered_forecast import without_ties
from interim.engine.proposal_lists import Order
from interim.errors import InputError
from interim.market.priors import Flags, Floats, Indices, best_first
from interim.options import SIDES
from interim_app.allocation.problem import Problem


def stable_matching(
    problem: Problem, proposing: str = SIDES[0], order: Order | None = None
) -> Indices:
    """A pair that has met wins a tie, and then the partner who is earlier in the order."""
    pairs, scores, order = problem.pairs, problem.scores, order or problem.order
    strict = without_ties(scores, pairs.met, order)
    matching = match_pairs(
        scores, *pairs[:2], strict.applicant_prior, strict.position_prior, proposing
    )
    over = np.flatnonzero(problem.loads(matching)[1] > problem.cap)
    if not len(over):
        return matching
    if proposing != SIDES[0]:
        raise InputError(
            f"the cap of '{problem.groups[over[0]]}' binds, and then only the applicants can "
            "propose. Let them, or raise the cap."
        )
    by_group = scores._replace(position_prior=pairs.group_score)
    strict_by_group = without_ties(by_group, _has_met_group(problem), order)
    return _propose(problem, strict.applicant_prior, strict_by_group.position_prior)


def _has_met_group(problem: Problem) -> Flags:
    """By pair. A group must break a tie the same way for all its positions."""
    pairs = problem.pairs
    if not pairs.met.any():
        return pairs.met
    group = problem.group[pairs.position]
    key = pairs.applicant.astype(np.int64) * len(problem.cap) + group
    return np.where(group < len(problem.groups), np.isin(key, key[pairs.met]), pairs.met)


def _propose(problem: Problem, applicant_score: Floats, group_score: Floats) -> Indices:
    start = problem.scores.start
    lists = best_first(start, applicant_score)
    applicant_of = problem.pairs.applicant[lists].tolist()
    position_of = problem.pairs.position[lists].tolist()
    score_of, group_of = group_score[lists].tolist(), problem.group.tolist()
    cursor, end = start[:-1].tolist(), start[1:].tolist()
    seats_left, cap_left = problem.seats.tolist(), problem.cap.tolist()
    # Heaps of (score, entry), worst first. An entry that was let go stays until it is on top.
    in_position: list[list[tuple[float, int]]] = [[] for _ in seats_left]
    in_group: list[list[tuple[float, int]]] = [[] for _ in cap_left]
    is_held = [False] * len(lists)

    for applicant in range(len(cursor)):
        while cursor[applicant] < end[applicant]:
            entry = cursor[applicant]  # step 1
            cursor[applicant] += 1
            position = position_of[entry]
            group = group_of[position]
            is_held[entry] = True
            heappush(in_position[position], (score_of[entry], entry))
            heappush(in_group[group], (score_of[entry], entry))
            seats_left[position] -= 1
            cap_left[group] -= 1
            if seats_left[position] < 0:  # step 2
                heap = in_position[position]
            elif cap_left[group] < 0:  # step 3
                heap = in_group[group]
            else:
                break
            worst = heappop(heap)[1]
            while not is_held[worst]:
                worst = heappop(heap)[1]
            is_held[worst] = False
            seats_left[position_of[worst]] += 1
            cap_left[group] += 1
            applicant = applicant_of[worst]
    return problem.matching_of(lists[np.array(is_held, np.bool_)].astype(np.int64))
