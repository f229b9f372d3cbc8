"""The largest stable matching, as an integer program that chooses every cutoff."""

import numpy as np

from interim.market.priors import Floats, Indices, Offsets
from interim_app.allocation.problem import Problem
from interim_app.allocation.program import Program

MAX_NODES = 200


def largest_stable(problem: Problem, more_than: int) -> tuple[Indices | None, bool]:
    """A stable matching that places more, if one is found, and whether none can be larger."""
    pairs, program = problem.pairs, Program(problem)
    group, each, nothing = problem.group[pairs.position], program.pairs, np.zeros(len(pairs.met))
    position_shut = _shut_to(
        program, pairs.position.astype(np.int64), pairs.position_score, problem.seats
    )
    group_shut = _shut_to(program, group, pairs.group_score, problem.cap)

    pair, other = np.nonzero(pairs.applicant[:, None] == pairs.applicant)
    as_good = pairs.applicant_score[other] >= pairs.applicant_score[pair]
    # She does as well as this pair, or its position or group is shut to her.
    content = pair[as_good], other[as_good], 1
    program.add_rows(nothing + 1, np.inf, content, (each, position_shut, 1), (each, group_shut, 1))
    # If she has a worse place in the same group, only the position can be shut to her.
    worse = ~as_good & (group[other] == group[pair]) & (group[pair] < len(problem.groups))
    program.add_rows(-np.inf, nothing, (pair[worse], other[worse], 1), (each, position_shut, -1))
    if problem.only_met:
        program.add_rows(-np.inf, [0], (0, each[~pairs.met], 1))
    program.add_rows([more_than + 1], np.inf, (0, each, 1))

    program.set_cost(nothing - 1)
    chosen, is_proved = program.search(np.arange(program.size), MAX_NODES)
    return None if chosen is None else problem.matching_of(chosen[each]), is_proved


def _shut_to(program: Program, owner: Offsets, scores: Floats, room: Offsets) -> Offsets:
    """By pair, a variable: its owner is full of applicants whom it scores at least as high."""
    score = np.unique(scores, return_inverse=True)[1]
    levels, level = np.unique(np.stack((owner, score), axis=1), axis=0, return_inverse=True)
    owners, shut = levels[:, 0], program.add_variables(np.zeros(len(levels)))
    has_next = np.append(owners[1:] == owners[:-1], False)  # the next level is its owner's too

    lower = np.flatnonzero(has_next)  # shut to a score, it is shut to those below
    rows = np.arange(len(lower))
    program.add_rows(0 * rows, np.inf, (rows, shut[lower], 1), (rows, shut[lower + 1], -1))
    below = np.flatnonzero(has_next[level])  # and holds none of them
    rows = np.arange(len(below))
    program.add_rows(-np.inf, 0 * rows + 1, (rows, below, 1), (rows, shut[level[below] + 1], 1))
    named, lowest = np.unique(owners, return_index=True)  # shut to any, it is full
    needed = np.minimum(room[named], len(owner) + 1)
    program.add_rows(0 * room, np.inf, (owner, program.pairs, 1), (named, shut[lowest], -needed))
    return np.asarray(shut[level], np.int64)
