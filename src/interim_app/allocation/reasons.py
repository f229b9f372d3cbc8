"""Where a rule, rather than a position's seats and list, keeps an applicant from it."""

from typing import NamedTuple

import numpy as np

from interim.market.priors import NOBODY, Indices
from interim_app.allocation.checker import check
from interim_app.allocation.problem import Problem
from interim_app.allocation.rules import BEST_CHOICES


class Reason(NamedTuple):
    """Why not this position."""

    kind: str
    text: str  # for the coordinator
    to_pass_on: str  # to the applicant, with nothing of anyone else's rank or place


def reasons(problem: Problem, goal: str, matching: Indices, applicant: int) -> dict[str, Reason]:
    """By position, among those that she and they accept. The others have no rule to blame."""
    faults, (load, group_load) = check(problem, matching), problem.loads(matching)
    fixed_load, found = problem.loads(problem.fixed)[0], {}
    who = problem.applicants[applicant]
    for pair in np.flatnonzero(problem.pairs.applicant == applicant):
        position = problem.pairs.position[pair]
        group, minimum = problem.group[position], problem.minimum[position]
        has_seat = load[position] < problem.seats[position]
        if problem.fixed[applicant] != NOBODY:
            reason = Reason(
                "fixed", f"the place of {who} is fixed", "your place was settled separately"
            )
        elif problem.closed[position]:
            reason = Reason("closed", "it is closed", "it is not running")
        elif has_seat and not load[position] and minimum > 1 and goal == BEST_CHOICES:
            text = f"it is not running, as it needs at least {minimum}"
            reason = Reason("not running", text, "it is not running")
        elif pair in faults.blocking:
            if goal != BEST_CHOICES:
                continue
            text = f"it would take {who}, but best-choices would then do no better overall"
            plain = "places were shared out so that as many as possible get a high choice"
            reason = Reason("goal", text, plain)
        elif (
            pair in faults.blocking_if_not_fixed
            or 0 < problem.seats[position] == fixed_load[position]
        ):
            reason = Reason("held", "a fixed place takes up the room", "it is full")
        elif has_seat and group_load[group] >= problem.cap[group]:
            name, cap = problem.groups[group], problem.cap[group]
            text = f"it has a seat, but {name} is at the cap of {cap}"
            text += f", and ranks {who} no higher than anyone it chose"
            reason = Reason("cap", text, f"{name} can take no more people")
        else:
            continue
        found[problem.positions[position]] = reason
    return found
