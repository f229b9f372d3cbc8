"""Where a matching leaves room."""

import numpy as np

from interim.market.priors import NOBODY, Indices, Offsets
from interim_app.allocation.problem import Problem


def room_left(problem: Problem, matching: Indices) -> Offsets:
    """By position: how many more it could take, within its seats and its group's cap."""
    by_position, by_group = problem.loads(matching)
    room = np.minimum(problem.seats - by_position, (problem.cap - by_group)[problem.group])
    return np.asarray(np.maximum(room, 0), np.int64)


def could_place_more(problem: Problem, matching: Indices) -> bool:
    """Whether some chain of moves makes room for one more, stable or not.

    It searches outwards from those who have no place, which is far cheaper than solving a goal.
    """
    pairs, load = problem.pairs, problem.loads(matching)[0]
    has_room = room_left(problem, matching) > 0
    reached, movers = np.zeros(len(load), np.bool_), matching == NOBODY
    while movers.any():
        wanted = np.zeros_like(reached)
        wanted[pairs.position[movers[pairs.applicant]]] = True
        if np.any(wanted & has_room):
            return True
        # An empty seat in a full group is free once anyone leaves that group.
        wanted |= np.isin(problem.group, problem.group[wanted & (load < problem.seats)])
        movers = (matching != NOBODY) & (wanted & ~reached)[matching]
        reached |= wanted
    return False
