"""Choose among candidates that compete for limited room, as an integer program for HiGHS."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

SECONDS_ALLOWED = 60


class Limit(NamedTuple):
    """At most `room` of these candidates may be chosen."""

    candidates: list[int]
    room: int


class Choice(NamedTuple):
    chosen: list[int]
    is_best: bool  # false if the solver's time ran out first


def choose_in_order(count: int, limits: Sequence[Limit]) -> list[int]:
    """Take each candidate in turn, if it still fits."""
    limits_of: list[list[int]] = [[] for _ in range(count)]
    for number, limit in enumerate(limits):
        for candidate in limit.candidates:
            limits_of[candidate].append(number)
    room, chosen = [limit.room for limit in limits], []
    for candidate, numbers in enumerate(limits_of):
        if all(room[number] > 0 for number in numbers):
            chosen.append(candidate)
            for number in numbers:
                room[number] -= 1
    return chosen


def choose_best(worth: Sequence[int], limits: Sequence[Limit], start: list[int]) -> Choice:
    """The choice of the greatest total worth. `start` is one that is known to fit."""
    import highspy  # slow to import, and seldom needed

    program = highspy.HighsLp()
    program.sense_ = highspy.ObjSense.kMaximize
    program.num_col_, program.num_row_ = len(worth), len(limits)
    program.col_cost_ = np.array(worth, float)
    program.col_lower_, program.col_upper_ = np.zeros(len(worth)), np.ones(len(worth))
    program.integrality_ = [highspy.HighsVarType.kInteger] * len(worth)
    program.row_lower_ = np.zeros(len(limits))
    program.row_upper_ = np.array([limit.room for limit in limits], float)
    entries = [candidate for limit in limits for candidate in limit.candidates]
    program.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    program.a_matrix_.start_ = np.cumsum([0, *(len(limit.candidates) for limit in limits)]).tolist()
    program.a_matrix_.index_ = entries
    program.a_matrix_.value_ = [1.0] * len(entries)

    known = highspy.HighsSolution()
    known.col_value = np.bincount(start, minlength=len(worth)).astype(float).tolist()
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("mip_rel_gap", 0.0)
    solver.setOptionValue("time_limit", float(SECONDS_ALLOWED))
    solver.passModel(program)
    solver.setSolution(known)
    solver.run()
    solution = solver.getSolution()
    if not solution.value_valid:
        return Choice(start, is_best=False)
    chosen = np.flatnonzero(np.round(solution.col_value)).tolist()
    return Choice(chosen, solver.getModelStatus() == highspy.HighsModelStatus.kOptimal)
