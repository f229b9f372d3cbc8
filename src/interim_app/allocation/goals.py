"""The seam: a problem and a goal in, a matching out."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from interim.errors import InputError
from interim.market.priors import NOBODY, Indices
from interim.options import SIDES
from interim_app.allocation.best_choices import best_choices
from interim_app.allocation.most_placed import most_placed
from interim_app.allocation.problem import Problem
from interim_app.allocation.rules import MOST_PLACED, STABLE
from interim_app.allocation.stable import stable_matching


class Allocation(NamedTuple):
    matching: Indices
    is_proved: bool  # that no matching serves the goal better


def allocate(problem: Problem, goal: str, proposing: str = SIDES[0]) -> Allocation:
    """The fixed places, and the rest as the goal has it."""
    if goal != STABLE and proposing != SIDES[0]:
        raise InputError(f"under the goal {goal} no side proposes. Choose one or the other.")
    if problem.only_met and not problem.pairs.met.all():
        # If the unmet pairs go unused anyway, this is sure to keep them from blocking.
        allocation = allocate(replace(problem, only_met=False), goal, proposing)
        if not problem.unmet_in(allocation.matching).any():
            return allocation
    rest = problem.after_fixed_places()
    if goal == STABLE:
        matching, is_proved = stable_matching(rest.matchable(), proposing), True
    elif goal == MOST_PLACED:
        matching, is_proved = most_placed(rest)
    else:
        matching, is_proved = best_choices(rest.matchable())
    return Allocation(np.where(problem.fixed == NOBODY, matching, problem.fixed), is_proved)
