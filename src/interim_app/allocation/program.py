"""Linear and integer programs for HiGHS, with a variable from 0 to 1 for each pair.

Searches are bounded by nodes and never by seconds, so a slow machine finds the same matching.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from interim.market.priors import Flags, Floats, Offsets
from interim_app.allocation.problem import Problem

Term = tuple[ArrayLike, ArrayLike, ArrayLike]  # rows, variables and their coefficients

_SEARCH_OPTIONS = {
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 0.99,
    # These take most of the time, and no limit on nodes bounds them.
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
    "mip_allow_restart": False,
}


class Program:
    """Place the most within the seats and caps, and then give the least sum of ranks.

    `must_place` is by applicant, `least` by position and `must_fill_group` by group.
    """

    def __init__(
        self,
        problem: Problem,
        must_place: Flags | bool = False,
        least: Offsets | int = 0,
        must_fill_group: Flags | bool = False,
    ) -> None:
        import highspy  # slow to import, and seldom needed

        self.problem, pairs = problem, problem.pairs
        self.highs: Any = highspy.Highs()
        self.highs.setOptionValue("output_flag", False)
        self.choice = problem.choice_of(pairs.applicant, pairs.position)
        # One more placed outweighs any change in the ranks.
        self.worth_of_place = len(problem.applicants) * int(self.choice.max(initial=0)) + 1
        self.pairs = self.add_variables(self.choice - self.worth_of_place)
        everyone = np.ones(len(problem.applicants))
        self.add_rows(everyone * must_place, everyone, (pairs.applicant, self.pairs, 1))
        self.add_rows(least, problem.seats, (pairs.position, self.pairs, 1))
        group = problem.group[pairs.position]
        self.add_rows(problem.cap * must_fill_group, problem.cap, (group, self.pairs, 1))

    @property
    def size(self) -> int:
        return int(self.highs.getNumCol())

    def set_cost(self, by_pair: Floats) -> None:
        self.highs.changeColsCost(len(by_pair), self.pairs.astype(np.int32), by_pair)

    def add_variables(self, cost: Offsets | Floats) -> Offsets:
        numbers = self.size + np.arange(len(cost))
        self.highs.addVars(len(cost), np.zeros(len(cost)), np.ones(len(cost)))
        self.highs.changeColsCost(len(cost), numbers.astype(np.int32), cost.astype(float))
        return np.asarray(numbers, np.int64)

    def add_rows(self, lower: ArrayLike, upper: ArrayLike, *terms: Term) -> None:
        """A row for each bound. The terms number these rows from 0."""
        lower, upper = (bound.astype(float) for bound in np.broadcast_arrays(lower, upper))
        parts = zip(*(np.broadcast_arrays(*term) for term in terms), strict=True)
        row, variable, coefficient = map(np.concatenate, parts)
        order = np.argsort(row, kind="stable")
        starts = np.searchsorted(row[order], np.arange(len(lower))).astype(np.int32)
        entries = variable[order].astype(np.int32), coefficient[order].astype(float)
        self.highs.addRows(len(lower), lower, upper, len(row), starts, *entries)

    def solve(self) -> Flags:
        """By pair. With no rows but the first three kinds it is a flow, so its optimum is whole."""
        if not len(self.pairs):
            return np.zeros(0, np.bool_)
        self.highs.setOptionValue("solver", "ipm")  # several times faster than simplex, if large
        self._run_to_optimum()
        self._keep_only_optima()
        self.set_cost(_cost_among_equals(self.problem, self.choice))
        self._run_to_optimum()
        return np.array(self.highs.getSolution().col_value) > 0.5

    def _run_to_optimum(self) -> None:
        self.highs.run()
        if (status := self.highs.getModelStatus().name) != "kOptimal":
            raise RuntimeError(f"HiGHS ended with {status} on a flow that has a solution")

    def _keep_only_optima(self) -> None:
        """Whatever has a dual price stays where it is, in every optimum."""
        solution = self.highs.getSolution()
        for value, price, change in (
            (solution.col_value, solution.col_dual, self.highs.changeColsBounds),
            (solution.row_value, solution.row_dual, self.highs.changeRowsBounds),
        ):
            priced = np.flatnonzero(np.abs(price) > 0.5)
            level = np.round(value)[priced]
            change(len(priced), priced.astype(np.int32), level, level)

    def search(self, whole: Offsets, nodes: int) -> tuple[Flags | None, bool]:
        """By variable, with these ones whole, if any solution is found.

        Also whether the search finished, so that none is better. The costs must be whole numbers.
        """
        import highspy

        kinds = np.full(len(whole), highspy.HighsVarType.kInteger.value, np.uint8)
        self.highs.changeColsIntegrality(len(whole), whole.astype(np.int32), kinds)
        for option, value in (_SEARCH_OPTIONS | {"mip_max_nodes": nodes}).items():
            self.highs.setOptionValue(option, value)
        self.highs.run()
        solution = self.highs.getSolution()
        finished = highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kInfeasible
        is_proved = self.highs.getModelStatus() in finished
        return np.array(solution.col_value) > 0.5 if solution.value_valid else None, is_proved


def _cost_among_equals(problem: Problem, choice: Offsets) -> Floats:
    """Use the pairs that have met, then give better choices to those whom positions score higher.

    A ticket for each pair settles the rest, so that a small change of the rules moves few people.
    """
    pairs = problem.pairs
    levels, level = np.unique(pairs.position_score, return_inverse=True)
    merit = (level + 1) / len(levels) / choice
    sides = problem.order.applicant[pairs.applicant], problem.order.position[pairs.position]
    ticket = np.sin((sides[0] + 1.0) * (sides[1] + np.e) * 12.345)
    cost: Floats = -100.0 * pairs.met - merit + ticket / 10_000
    return cost
