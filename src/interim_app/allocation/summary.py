"""What a head of teaching asks about a matching, as plain data."""

from dataclasses import replace
from typing import TypedDict

import numpy as np

from interim.market.priors import NOBODY, Indices
from interim_app.allocation.checker import Faults, check
from interim_app.allocation.goals import Allocation, allocate
from interim_app.allocation.problem import NO_CAP, Problem
from interim_app.allocation.room import could_place_more, room_left
from interim_app.allocation.rules import BEST_CHOICES, GOALS

# Above these, the other goals are solved only on request.
MAX_PAIRS_TO_COMPARE, MAX_MINIMUMS_TO_COMPARE = 20_000, 50

Move = tuple[str, str | None, str | None]  # an applicant, and her position before and after


class GoalOutcome(TypedDict):
    """Of one goal."""

    goal: str
    placed: int
    choices: list[int]  # how many have their first choice, their second, and so on
    unranked: int  # how many have a place that is not a pair of the lists, such as a fixed one
    sum_of_ranks: int
    blocking: int  # pairs
    short: list[str]  # positions that have somebody, but less than their minimum
    proved: bool  # that no matching serves the goal better


class PositionLoad(TypedDict):
    position: str
    group: str | None
    placed: int
    seats: int
    minimum: int
    room: int  # within its group's cap too
    closed: bool


class GroupLoad(TypedDict):
    group: str
    placed: int
    cap: int | None


class Summary(GoalOutcome):
    choice_by_applicant: dict[str, int]  # 1 for her first, of those placed within the lists
    unplaced: list[str]
    could_place_more: bool  # under another goal
    fixed: list[tuple[str, str]]
    blocking_if_not_fixed: list[tuple[str, str]]
    positions: list[PositionLoad]
    groups: list[GroupLoad]
    merged_lists: list[str]  # the groups whose one list is our merger of their positions'
    disagreeing_lists: list[str]  # those of them in which the lists contradict each other
    goals: list[GoalOutcome]  # all three, if they were compared


def summarise(
    problem: Problem, goal: str, allocation: Allocation, faults: Faults, compare_goals: bool
) -> Summary:
    matching, own = allocation.matching, _outcome(problem, goal, allocation, faults)
    goals = [own if each == goal else _solved(problem, each) for each in GOALS if compare_goals]
    if goals:
        more = any(each["placed"] > own["placed"] for each in goals)
    else:
        more = goal != BEST_CHOICES and has_room_for_more(problem, matching)
    by_group = problem.loads(matching)[1].tolist()
    ranked = [problem.applicants[i] for i in problem.pairs.applicant[problem.held(matching)]]
    return Summary(
        **own,
        choice_by_applicant=dict(zip(ranked, problem.choices(matching).tolist(), strict=True)),
        unplaced=[problem.applicants[i] for i in np.flatnonzero(matching == NOBODY)],
        could_place_more=more,
        fixed=problem.named(problem.fixed),
        blocking_if_not_fixed=problem.named_pairs(faults.blocking_if_not_fixed),
        positions=_position_loads(problem, matching),
        groups=[
            GroupLoad(group=name, placed=placed, cap=None if cap == NO_CAP else cap)
            for name, placed, cap in zip(
                problem.groups, by_group, problem.cap.tolist(), strict=False
            )
        ],
        merged_lists=problem.merged,
        disagreeing_lists=problem.disagreeing,
        goals=goals,
    )


def has_room_for_more(problem: Problem, matching: Indices) -> bool:
    free = np.where(problem.fixed == NOBODY, matching, NOBODY)
    return could_place_more(problem.after_fixed_places().matchable(), free)


def empty_seats(summary: Summary) -> dict[str, int]:
    spare = {load["position"]: load["seats"] - load["placed"] for load in summary["positions"]}
    return {position: seats for position, seats in spare.items() if seats > 0}


def is_quick_to_compare(problem: Problem) -> bool:
    pairs, minimums = len(problem.pairs.applicant), int(np.count_nonzero(problem.minimum > 1))
    return pairs <= MAX_PAIRS_TO_COMPARE and minimums <= MAX_MINIMUMS_TO_COMPARE


def moves(problem: Problem, before: Indices, after: Indices) -> list[Move]:
    names = [*problem.positions, None]  # NOBODY is the last
    moved = np.flatnonzero(before != after)
    return [(problem.applicants[i], names[before[i]], names[after[i]]) for i in moved]


def moved_by_fixing(problem: Problem, goal: str, proposing: str, matching: Indices) -> list[Move]:
    """Those with no fixed place, whose outcome would differ if nobody had one."""
    is_free = problem.fixed == NOBODY
    if is_free.all():
        return []
    unfixed = replace(problem, fixed=np.full_like(problem.fixed, NOBODY))
    before = allocate(unfixed, goal, proposing).matching
    return moves(problem, np.where(is_free, before, matching), matching)


def _solved(problem: Problem, goal: str) -> GoalOutcome:
    allocation = allocate(problem, goal)
    return _outcome(problem, goal, allocation, check(problem, allocation.matching))


def _outcome(problem: Problem, goal: str, allocation: Allocation, faults: Faults) -> GoalOutcome:
    placed = int(np.count_nonzero(allocation.matching != NOBODY))
    choices = problem.choices(allocation.matching)
    return GoalOutcome(
        goal=goal,
        placed=placed,
        choices=np.bincount(choices)[1:].tolist(),
        unranked=placed - len(choices),
        sum_of_ranks=int(choices.sum()),
        blocking=len(faults.blocking),
        short=[problem.positions[j] for j in faults.short],
        proved=allocation.is_proved,
    )


def _position_loads(problem: Problem, matching: Indices) -> list[PositionLoad]:
    groups = [*problem.groups, None]
    load, room = problem.loads(matching)[0], room_left(problem, matching)
    columns = problem.group, load, problem.seats, problem.minimum, room, problem.closed
    rows = zip(problem.positions, *(column.tolist() for column in columns), strict=True)
    return [
        PositionLoad(
            position=name,
            group=groups[g],
            placed=placed,
            seats=seats,
            minimum=minimum,
            room=left,
            closed=closed,
        )
        for name, g, placed, seats, minimum, left, closed in rows
    ]
