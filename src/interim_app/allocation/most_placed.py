"""A stable matching that uses the ties to place as many as it can. Finding the largest is NP-hard.

1. Break the ties again and again, each time more in favour of the applicants who were left out
   and of the positions that had room, and keep the largest stable matching.
2. Hold the cutoffs that make it stable, and place the most within them, which is a flow. Repeat,
   with the lowest and the highest such cutoffs in turn.
3. If the market is small, let an integer program choose the cutoffs too.

It is proved the largest if no matching at all is larger, or if step 3 finishes.
"""

from dataclasses import replace

import numpy as np

from interim.engine.proposal_lists import Order
from interim.market.priors import NOBODY, Floats, Indices, indices
from interim_app.allocation.cutoffs import improve_within_cutoffs, is_blocked
from interim_app.allocation.largest_stable import largest_stable
from interim_app.allocation.problem import Problem
from interim_app.allocation.room import could_place_more
from interim_app.allocation.stable import stable_matching

TIE_BREAKINGS = 20
MAX_PAIRS_TO_SEARCH = 1_000


def most_placed(problem: Problem) -> tuple[Indices, bool]:
    """The matching, and whether it is proved the largest. It is `stable`'s unless it is larger."""
    plain = _plain(problem)
    if not could_place_more(problem.matchable(), plain):
        return plain, True
    problem = _on_merged_lists(problem)
    matching = _plain(problem)
    if problem.only_met and is_blocked(problem, matching):
        problem = problem.matchable()  # an unmet pair blocks already, so none need be kept from it
    matching = improve_within_cutoffs(problem, _best_tie_breaking(problem, matching))
    is_proved = not could_place_more(problem.matchable(), matching)
    if not is_proved and len(problem.pairs.applicant) <= MAX_PAIRS_TO_SEARCH:
        larger, is_proved = largest_stable(problem, more_than=_size(matching))
        if larger is not None:
            matching = improve_within_cutoffs(problem, larger)
    return matching if _size(matching) > _size(plain) else plain, is_proved


def _plain(problem: Problem) -> Indices:
    matching = stable_matching(problem)
    if problem.only_met and problem.unmet_in(matching).any():
        return stable_matching(problem.matchable())
    return matching


def _on_merged_lists(problem: Problem) -> Problem:
    """Cutoffs need each position to agree with its group."""
    pairs = problem.pairs
    disagrees = np.append(np.isin(problem.groups, problem.disagreeing), False)[problem.group]
    score = np.where(disagrees[pairs.position], pairs.group_score, pairs.position_score)
    return replace(problem, pairs=pairs._replace(position_score=score))


def _size(matching: Indices) -> int:
    return int(np.count_nonzero(matching != NOBODY))


def _best_tie_breaking(problem: Problem, first: Indices) -> Indices:
    pairs, order = problem.pairs, problem.order
    best = matching = first
    times_left_out, times_with_room = np.zeros(len(order.applicant)), np.zeros(len(order.position))
    for _ in range(TIE_BREAKINGS):
        by_position, by_group = problem.loads(matching)
        has_room = (by_position < problem.seats) & (by_group < problem.cap)[problem.group]
        left_out = matching == NOBODY
        wanted = np.bincount(pairs.position[left_out[pairs.applicant]], minlength=len(has_room))
        times_left_out += left_out[: len(times_left_out)]
        times_with_room += (has_room - wanted / max(wanted.max(), 1))[: len(times_with_room)]
        places = _places(times_left_out, order.applicant), _places(times_with_room, order.position)
        matching = stable_matching(problem, order=Order(*places))
        can_match = not (problem.only_met and problem.unmet_in(matching).any())
        if can_match and _size(matching) > _size(best):
            best = matching
    return best


def _places(favour: Floats, place: Indices) -> Indices:
    return indices(np.argsort(np.lexsort((place, -favour))))
