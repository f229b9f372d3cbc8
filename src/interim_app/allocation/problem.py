"""A market and its rules as arrays: what the solvers and the checker are given."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from interim.engine.proposal_lists import Order
from interim.errors import InputError
from interim.market.priors import (
    NOBODY,
    RULED_OUT,
    Flags,
    Floats,
    Indices,
    Offsets,
    Priors,
    indices,
    listed_pairs,
    listed_priors,
)
from interim_app.allocation.group_lists import merge_lists
from interim_app.allocation.rules import Rules

NO_CAP = 2**31 - 1

ChoiceOf = Callable[[Indices, Indices], Offsets]  # of some pairs: 1 for her first choice


class Preferences(NamedTuple):
    """Arrays run over the pairs of `scores`, whose two priors are the scores that count."""

    applicants: list[str]
    positions: list[str]
    scores: Priors
    choice_of: ChoiceOf
    met: Flags  # a pair that has met wins a tie
    order: Order  # who wins the other ties


class ScoredPairs(NamedTuple):
    """Those that both sides accept, sorted by applicant and then position."""

    applicant: Indices
    position: Indices
    applicant_score: Floats
    position_score: Floats
    group_score: Floats  # on the group's one list where its cap can bind, else `position_score`
    met: Flags

    def take(self, which: Flags | Offsets) -> "ScoredPairs":
        return ScoredPairs._make(column[which] for column in self)


@dataclass(frozen=True)
class Problem:
    """A matching of it is an array of each applicant's position, or NOBODY."""

    applicants: list[str]  # those of the market, then those who only have a fixed place
    positions: list[str]  # likewise
    groups: list[str]
    pairs: ScoredPairs
    choice_of: ChoiceOf
    order: Order
    seats: Offsets  # by position; none if it is closed
    minimum: Offsets  # by position
    closed: Flags  # by position
    group: Offsets  # by position. Those in no group share one that has no name and no cap
    cap: Offsets  # by group, with that one last
    fixed: Indices  # by applicant
    merged: list[str]  # the groups whose one list is our merger of their positions' lists
    disagreeing: list[str]  # those of them whose positions' lists contradict each other
    only_met: bool = False  # a pair that has not met cannot match, though it can block

    @property
    def scores(self) -> Priors:
        return listed_priors(len(self.applicants), *self.pairs[:4], indices(self.seats))

    def held(self, matching: Indices) -> Flags:
        """By pair: whether it is matched."""
        held: Flags = matching[self.pairs.applicant] == self.pairs.position
        return held

    def choices(self, matching: Indices) -> Offsets:
        """Of the matched pairs that are on the lists."""
        held = self.held(matching)
        return self.choice_of(self.pairs.applicant[held], self.pairs.position[held])

    def unmet_in(self, matching: Indices) -> Flags:
        """By pair: it is matched with neither a meeting nor a fixed place."""
        is_free: Flags = (self.fixed == NOBODY)[self.pairs.applicant]
        return self.held(matching) & is_free & ~self.pairs.met

    def loads(self, matching: Indices) -> tuple[Offsets, Offsets]:
        """How many each position has, and each group."""
        taken = matching[matching != NOBODY]
        return (
            np.bincount(taken, minlength=len(self.seats)),
            np.bincount(self.group[taken], minlength=len(self.cap)),
        )

    def matching_of(self, pairs: Flags | Offsets) -> Indices:
        matching = np.full(len(self.applicants), NOBODY, np.int32)
        matching[self.pairs.applicant[pairs]] = self.pairs.position[pairs]
        return matching

    def named(self, matching: Indices) -> list[tuple[str, str]]:
        places = enumerate(matching.tolist())
        return [(self.applicants[i], self.positions[j]) for i, j in places if j != NOBODY]

    def named_pairs(self, pairs: Flags | Offsets) -> list[tuple[str, str]]:
        sides = self.pairs.applicant[pairs].tolist(), self.pairs.position[pairs].tolist()
        return [(self.applicants[i], self.positions[j]) for i, j in zip(*sides, strict=True)]

    def only(self, pairs: Flags) -> "Problem":
        return self if pairs.all() else replace(self, pairs=self.pairs.take(pairs))

    def matchable(self) -> "Problem":
        return self.only(self.pairs.met) if self.only_met else self

    def after_fixed_places(self) -> "Problem":
        """What is left for the solvers, which need not know of fixed places."""
        by_position, by_group = self.loads(self.fixed)
        seats, cap = self.seats - by_position, self.cap - by_group
        has_room = (seats > 0) & (cap > 0)[self.group]
        is_free = (self.fixed == NOBODY)[self.pairs.applicant] & has_room[self.pairs.position]
        return replace(self.only(is_free), seats=seats, cap=cap, minimum=self.minimum - by_position)


def pose(preferences: Preferences, rules: Rules, *, only_met: bool = False) -> Problem:
    """Raises an InputError if the fixed places alone break a rule."""
    applicants = list(dict.fromkeys([*preferences.applicants, *rules.fixed]))
    positions = list(dict.fromkeys([*preferences.positions, *rules.fixed.values()]))
    groups = list(dict.fromkeys([*rules.caps, *rules.groups.values()]))
    position_number = {name: j for j, name in enumerate(positions)}
    group_number: dict[str | None, int] = {name: g for g, name in enumerate(groups)}

    fixed = np.full(len(applicants), NOBODY, np.int32)
    if rules.fixed:
        fixed[:] = [position_number.get(rules.fixed.get(name, ""), NOBODY) for name in applicants]
    seats = np.bincount(fixed[fixed != NOBODY], minlength=len(positions))
    seats[: preferences.scores.m] = preferences.scores.seats
    closed = np.zeros(len(positions), np.bool_)
    closed[[position_number[name] for name in rules.closed if name in position_number]] = True
    seats[closed] = 0
    group = _whole([group_number.get(rules.groups.get(name), len(groups)) for name in positions])
    cap = _whole([*(rules.caps.get(name, NO_CAP) for name in groups), NO_CAP])

    pairs = _acceptable_pairs(preferences)
    can_bind = np.bincount(group, seats, len(cap)) > cap
    shares_list = (can_bind[group] & (seats > 0))[pairs.position]
    merger = merge_lists(
        group[pairs.position[shares_list]],
        pairs.position[shares_list],
        pairs.applicant[shares_list],
        pairs.position_score[shares_list],
    )
    group_score = pairs.position_score
    if merger.merged:
        group_score = group_score.copy()
        group_score[shares_list] = merger.score
    problem = Problem(
        applicants,
        positions,
        groups,
        pairs._replace(group_score=group_score),
        preferences.choice_of,
        preferences.order,
        seats,
        _whole([rules.minimums.get(name, 0) for name in positions]),
        closed,
        group,
        cap,
        fixed,
        merged=[groups[g] for g in merger.merged],
        disagreeing=[groups[g] for g in merger.disagreeing],
        only_met=only_met,
    )
    _require_room_for_fixed_places(problem)
    return problem


def _whole(numbers: list[int]) -> NDArray[np.int64]:
    return np.array(numbers, np.int64)


def _acceptable_pairs(preferences: Preferences) -> ScoredPairs:
    scores = preferences.scores
    sides = scores.applicant_prior, scores.position_prior
    pairs = ScoredPairs(*listed_pairs(scores), *sides, sides[1], preferences.met)
    acceptable = (sides[0] > RULED_OUT) & (sides[1] > RULED_OUT)
    return pairs if acceptable.all() else pairs.take(acceptable)


def _require_room_for_fixed_places(problem: Problem) -> None:
    by_position, by_group = problem.loads(problem.fixed)
    for j in np.flatnonzero(by_position > problem.seats):
        limit = "is closed" if problem.closed[j] else f"has seats for {problem.seats[j]}"
        raise _too_many_fixed(problem, problem.positions[j], limit, problem.fixed == j)
    for g in np.flatnonzero(by_group > problem.cap):
        theirs = (problem.fixed != NOBODY) & (problem.group[problem.fixed] == g)
        raise _too_many_fixed(problem, problem.groups[g], f"has a cap of {problem.cap[g]}", theirs)


def _too_many_fixed(problem: Problem, name: str, limit: str, applicants: Flags) -> InputError:
    names = [problem.applicants[i] for i in np.flatnonzero(applicants)]
    shown = ", ".join(names[:8]) + (f" and {len(names) - 8:,} more" if names[8:] else "")
    return InputError(
        f"'{name}' {limit}, but has fixed places for {shown}. Free one, or change that limit."
    )
