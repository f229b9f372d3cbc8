"""Every way in which a matching breaks the rules. It shares no logic with the solvers.

An applicant and a position block if she prefers it to her outcome, and one of these holds:

- it is full, and prefers her to one of its applicants;
- it has an empty seat, and its group has room, or has her already, or prefers her to one of its.

Nobody blocks with an empty position that needs more than her to run.
"""

from typing import NamedTuple

import numpy as np

from interim.market.priors import NOBODY, Flags, Floats, Indices, Offsets
from interim_app.allocation.problem import Problem


class Faults(NamedTuple):
    blocking: Offsets  # pairs
    blocking_if_not_fixed: Offsets  # pairs that only a fixed place keeps from blocking
    unacceptable: Offsets  # applicants, matched where either side refuses and nobody fixed it
    not_as_fixed: Offsets  # applicants
    overfull: Offsets  # positions; a closed one has no seats
    short: Offsets  # positions that have somebody, but less than their minimum
    over_cap: Offsets  # groups

    @property
    def stable(self) -> bool:
        """Whether it keeps the seats, caps and fixed places, with no blocking pair."""
        faults = self.blocking, self.unacceptable, self.not_as_fixed, self.overfull, self.over_cap
        return not any(map(len, faults))


def check(problem: Problem, matching: Indices) -> Faults:
    pairs, is_placed = problem.pairs, matching != NOBODY
    load = np.bincount(matching[is_placed], minlength=len(problem.positions))
    group_load = np.bincount(problem.group, load, len(problem.cap))
    is_matched = matching[pairs.applicant] == pairs.position
    hers = np.full(len(matching), -np.inf)
    hers[pairs.applicant[is_matched]] = pairs.applicant_score[is_matched]
    is_fixed = is_placed & (matching == problem.fixed)

    keen = np.flatnonzero(pairs.applicant_score > hers[pairs.applicant])
    applicant, position = pairs.applicant[keen], pairs.position[keen]
    group = problem.group[position]
    has_seat = (load < problem.seats)[position]
    can_run = ((load > 0) | (problem.minimum <= 1))[position]
    is_inside = is_placed[applicant] & (problem.group[matching[applicant]] == group)
    group_has_room = (group_load < problem.cap)[group] | is_inside

    def blocking(can_move: Flags) -> Offsets:
        held = is_matched & can_move[pairs.applicant]
        holder = pairs.position[held]
        worst = _least(pairs.position_score[held], holder, len(load))
        group_worst = _least(pairs.group_score[held], problem.group[holder], len(group_load))
        by_group = group_has_room | (pairs.group_score[keen] > group_worst[group])
        is_taken = np.where(has_seat, by_group, pairs.position_score[keen] > worst[position])
        return keen[can_move[applicant] & can_run & is_taken]

    free = blocking(~is_fixed)
    everyone = blocking(np.ones_like(is_fixed)) if is_fixed.any() else free
    return Faults(
        blocking=free,
        blocking_if_not_fixed=np.setdiff1d(everyone, free),
        unacceptable=np.flatnonzero(is_placed & ~is_fixed & (hers == -np.inf)),
        not_as_fixed=np.flatnonzero((problem.fixed != NOBODY) & ~is_fixed),
        overfull=np.flatnonzero(load > problem.seats),
        short=np.flatnonzero((load > 0) & (load < problem.minimum)),
        over_cap=np.flatnonzero(group_load > problem.cap),
    )


def _least(scores: Floats, owner: Indices | Offsets, owners: int) -> Floats:
    least = np.full(owners, np.inf)
    np.minimum.at(least, owner, scores)
    return least
