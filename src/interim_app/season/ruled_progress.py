"""Where a season stands, once its rules have had their say.

Fixed places and closed positions are taken out of the market, so that the rest of the season need
not know of them.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from interim.market.priors import NOBODY, Flags, Indices, find_pairs, indices
from interim.market.stability import Verdict
from interim_app.allocation.checker import check
from interim_app.allocation.preferences import choices_in
from interim_app.allocation.problem import Preferences, Problem, pose
from interim_app.allocation.rules import Rules
from interim_app.season.progress import Progress
from interim_app.season.ties import order_among_equals
from interim_app.store.statuses import rule_out
from interim_app.store.table import Table


@dataclass(frozen=True)
class RuledProgress(Progress):
    rules: Rules
    whole: Progress  # before anything was taken out

    @cached_property
    def problem(self) -> Problem:
        return problem_of(self.whole, self.rules)

    def with_fixed(self, matching: Indices) -> Indices:
        """As a matching of the problem."""
        fixed = self.problem.fixed
        return np.where(fixed == NOBODY, np.append(matching, fixed[len(matching) :]), fixed)

    def verdict(self, matching: Indices) -> Verdict:
        """A rule only ever keeps a pair from blocking, so a pair must block for both checkers."""
        verdict, problem = super().verdict(matching), self.problem
        faults = check(problem, self.with_fixed(matching))
        priors, theirs = self.table.market.priors, problem.pairs.take(faults.blocking)
        ours = find_pairs(priors, *map(indices, verdict.blocking.T))
        blocking = verdict.blocking[np.isin(ours, find_pairs(priors, *theirs[:2]))]
        return verdict._replace(blocking=blocking, blocking_count=len(blocking))


def progress_of(table: Table, rules: Rules, use_priors: bool = False) -> Progress:
    whole = Progress.of(table, use_priors=use_priors)
    if not rules:
        return whole
    problem = problem_of(whole, rules)
    is_out = (problem.fixed != NOBODY)[whole.applicant] | problem.closed[whole.position]
    rest = rule_out(table, np.zeros_like(is_out), is_out)
    seats = indices(problem.after_fixed_places().seats[: len(table.positions)])
    market = replace(rest.market, priors=rest.market.priors._replace(seats=seats))
    booked = table.booked & table.by_meeting(~is_out)
    progress = Progress.of(replace(rest, market=market, booked=booked), use_priors=use_priors)
    return RuledProgress(**vars(progress), rules=rules, whole=whole)


def problem_of(
    whole: Progress, rules: Rules, seed: int | None = None, optimism: float = 0.0
) -> Problem:
    table, raised_by = whole.table, optimism * whole.unmet
    scores = table.market.priors._replace(
        applicant_prior=whole.applicant_score + raised_by,
        position_prior=whole.position_score + raised_by,
    )
    names, order = (table.applicants, table.positions), order_among_equals(table, seed)
    return pose(Preferences(*names, scores, choices_in(table), whole.met, order), rules)


def among(problem: Problem, progress: Progress, allowed: Flags) -> Problem:
    """The problem, if of the pairs that have not met only these may match."""
    if not np.any(allowed & (progress.unmet | progress.waiting) & ~progress.met):
        return replace(problem, only_met=True)
    numbers = find_pairs(progress.table.market.priors, *problem.pairs[:2])
    return problem.only(
        (allowed | progress.met)[numbers] | (problem.fixed != NOBODY)[problem.pairs.applicant]
    )
