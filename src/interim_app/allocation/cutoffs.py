"""The best matching that keeps the cutoffs of a stable one, and so is stable too.

A position or group with a cutoff must be full, and take nobody below it. An applicant who is above
a position's cutoff and its group's must do at least as well as that position.
"""

import numpy as np

from interim.market.priors import NOBODY, Flags, Floats, Indices, Offsets
from interim_app.allocation.problem import Problem
from interim_app.allocation.program import Program

MAX_FLOWS = 12

Cutoffs = tuple[Floats, Floats]  # by position and by group; minus infinity is none


def improve_within_cutoffs(problem: Problem, matching: Indices) -> Indices:
    """Low cutoffs let more in, and high ones let more move, so we take them in turn."""

    def merit(matching: Indices) -> tuple[int, int]:
        choices = problem.choices(matching)
        return len(choices), -int(choices.sum())

    merits = [merit(matching)]
    for turn in range(MAX_FLOWS):
        matching = _best_within(problem, (_highest if turn % 2 else _lowest)(problem, matching))
        merits.append(merit(matching))
        if turn and merits[-1] == merits[-3]:
            break
    return matching


def is_blocked(problem: Problem, matching: Indices) -> bool:
    """Whether no cutoffs keep it stable."""
    allowed, must_place = _demands(problem, _highest(problem, matching))
    return not (allowed[problem.held(matching)].all() and (matching[must_place] != NOBODY).all())


def _best_within(problem: Problem, cutoffs: Cutoffs) -> Indices:
    allowed, must_place = _demands(problem, cutoffs)
    problem = problem.only(allowed).matchable()
    least = np.where(cutoffs[0] > -np.inf, problem.seats, 0)
    return problem.matching_of(Program(problem, must_place, least, cutoffs[1] > -np.inf).solve())


def _demands(problem: Problem, cutoffs: Cutoffs) -> tuple[Flags, Flags]:
    """The pairs that may match, and the applicants who must be placed."""
    pairs, n = problem.pairs, len(problem.applicants)
    group = problem.group[pairs.position]
    of_position, of_group = cutoffs[0][pairs.position], cutoffs[1][group]
    above = pairs.position_score > of_position
    due = _most(n, pairs.applicant, pairs.applicant_score, above & (pairs.group_score > of_group))
    # A group's cap does not keep her from a better position within it.
    keys, with_group = np.unique(group * n + pairs.applicant, return_inverse=True)
    due_in_group = _most(len(keys), with_group, pairs.applicant_score, above)
    allowed = (pairs.position_score >= of_position) & (pairs.group_score >= of_group)
    allowed &= pairs.applicant_score >= np.maximum(due[pairs.applicant], due_in_group[with_group])
    return allowed, due > -np.inf


def _highest(problem: Problem, matching: Indices) -> Cutoffs:
    """The worst score that each holds, if it is full."""
    pairs, held = problem.pairs, problem.held(matching)
    by_position, by_group = problem.loads(matching)
    worst = -_most(len(by_position), pairs.position, -pairs.position_score, held)
    group_worst = -_most(len(by_group), problem.group[pairs.position], -pairs.group_score, held)
    return (
        np.where(by_position < problem.seats, -np.inf, worst),
        np.where(by_group < problem.cap, -np.inf, group_worst),
    )


def _lowest(problem: Problem, matching: Indices) -> Cutoffs:
    """The best score that each must turn away."""
    pairs, group = problem.pairs, problem.group[problem.pairs.position]
    hers = _most(len(matching), pairs.applicant, pairs.applicant_score, problem.held(matching))
    wants = pairs.applicant_score > hers[pairs.applicant]
    her_group = np.where(matching == NOBODY, NOBODY, problem.group[matching])[pairs.applicant]
    by_cap = (pairs.group_score <= _highest(problem, matching)[1][group]) & (her_group != group)
    of_position = _most(len(problem.seats), pairs.position, pairs.position_score, wants & ~by_cap)
    wants &= pairs.position_score > of_position[pairs.position]
    return of_position, _most(len(problem.cap), group, pairs.group_score, wants)


def _most(owners: int, owner: Indices | Offsets, value: Floats, which: Flags) -> Floats:
    most = np.full(owners, -np.inf)
    np.maximum.at(most, owner[which], value[which])
    return most
