"""Place the most, and then give the least sum of ranks, whether or not that is stable.

Without minimums this is a flow of least cost. With them, an integer program first chooses the
positions that run.
"""

from dataclasses import replace

import numpy as np

from interim.market.priors import Flags, Indices
from interim_app.allocation.problem import Problem
from interim_app.allocation.program import Program

MAX_WORK = 3_000_000  # nodes times pairs


def best_choices(problem: Problem) -> tuple[Indices, bool]:
    """The matching, and whether it is proved the best."""
    matching = problem.matching_of(Program(problem).solve())
    load = problem.loads(matching)[0]
    has_fixed = problem.loads(problem.fixed)[0] > 0
    if not np.any((load < problem.minimum) & ((load > 0) | has_fixed)):
        return matching, True
    in_question = problem.minimum > np.where(has_fixed, 0, 1)
    runs, is_proved = _choose_those_that_run(problem, in_question, has_fixed)
    problem = replace(problem, seats=np.where(in_question & ~runs & ~has_fixed, 0, problem.seats))
    least = np.where(runs, problem.minimum, 0)
    return problem.matching_of(Program(problem, least=least).solve()), is_proved


def _choose_those_that_run(
    problem: Problem, in_question: Flags, has_fixed: Flags
) -> tuple[Flags, bool]:
    """By position: whether it is in question, and reaches its minimum.

    One with a fixed place cannot close, so reaching its minimum comes before all else. If that is
    impossible it falls short, and the checker says so.
    """
    program, position = Program(problem), problem.pairs.position
    positions, row = np.flatnonzero(in_question), np.cumsum(in_question) - 1
    worth_of_minimum = program.worth_of_place * (len(problem.applicants) + 1)
    runs = program.add_variables(-worth_of_minimum * has_fixed[positions])
    theirs = np.flatnonzero(in_question[position])
    program.add_rows(
        np.zeros(len(positions)),
        np.inf,
        (row[position[theirs]], theirs, 1),
        (row[positions], runs, -problem.minimum[positions]),
    )
    may_close = theirs[~has_fixed[position[theirs]]]
    each = np.arange(len(may_close))
    needs = runs[row[position[may_close]]]
    program.add_rows(-np.inf, np.zeros(len(each)), (each, may_close, 1), (each, needs, -1))

    chosen, is_proved = program.search(runs, nodes=1 + MAX_WORK // max(len(position), 1))
    result = np.zeros_like(in_question)
    if chosen is not None:
        result[positions] = chosen[runs]
    return result, is_proved
