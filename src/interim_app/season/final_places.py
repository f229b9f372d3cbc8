"""A final season's matching under its rules: the summary, and what the rules explain."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from interim.market.priors import NOBODY, Indices
from interim_app.allocation.checker import check
from interim_app.allocation.goals import Allocation, allocate
from interim_app.allocation.problem import Problem
from interim_app.allocation.reasons import Reason, reasons
from interim_app.allocation.rules import BEST_CHOICES, STABLE
from interim_app.allocation.summary import (
    Summary,
    has_room_for_more,
    is_quick_to_compare,
    summarise,
)
from interim_app.season.outcome import NextRound
from interim_app.season.progress import Progress
from interim_app.season.ruled_progress import RuledProgress, among, problem_of
from interim_app.season.state import Season
from interim_app.store.table import NamedPair


class RuleFaults(NamedTuple):
    over_cap: list[str]  # groups
    short: list[str]  # positions that have somebody, but less than their minimum
    not_as_fixed: list[NamedPair]  # the fixed places that it lacks

    def rows(self) -> list[tuple[str, str, str]]:
        """Those that cannot stand, as `NextRound.faults` has them."""
        over = [("", group, "the group is over its cap") for group in self.over_cap]
        return over + [(*pair, "this fixed place is not kept") for pair in self.not_as_fixed]


def rule_faults(season: Season, pairs: Sequence[NamedPair]) -> RuleFaults:
    if not isinstance(season.progress, RuledProgress):
        return RuleFaults([], [], [])
    problem = season.progress.problem
    faults = check(problem, matching_in(problem, pairs))
    lacking = [problem.applicants[i] for i in faults.not_as_fixed]
    return RuleFaults(
        [problem.groups[g] for g in faults.over_cap],
        [problem.positions[j] for j in faults.short],
        [(name, season.rules.fixed[name]) for name in lacking],
    )


def goal_missed(season: Season, pairs: Sequence[NamedPair]) -> str | None:
    """In words, if our own matching serves the goal better."""
    goal = season.rules.goal
    if goal == STABLE:
        return None
    problem = _problem(season)
    matchings = matching_in(problem, pairs), allocate(problem, goal).matching
    placed, ours = (np.count_nonzero(each != NOBODY) for each in matchings)
    ranks, our_ranks = (problem.choices(each).sum() for each in matchings)
    if ours > placed:
        return f"It places {placed:,}, and {goal} places {ours:,}."
    if goal == BEST_CHOICES and ours == placed and our_ranks < ranks:
        return f"Its sum of ranks is {ranks:,}, and {goal} has {our_ranks:,}."
    return None


def with_summary(season: Season, result: NextRound) -> NextRound:
    """Without rules it only says whether another goal would place more, which costs little."""
    if result.matching is None:
        return result
    if season.rules:
        summary = summary_of(season, result)
        return replace(result, summary=summary, could_place_more=summary["could_place_more"])
    if not result.unmatched:
        return result
    problem = _problem(season)
    more = has_room_for_more(problem, matching_in(problem, result.matching))
    return replace(result, could_place_more=more)


def summary_of(season: Season, result: NextRound) -> Summary:
    """The other goals are held to the same pairs: as a rule, those that have met."""
    problem, goal = _problem(season), season.rules.goal
    matching = matching_in(problem, result.matching or [])
    is_proved = goal == STABLE
    if not is_proved:
        best = allocate(problem, goal)
        is_proved = best.is_proved and np.array_equal(best.matching, matching)
    allocation, faults = Allocation(matching, is_proved), check(problem, matching)
    summary = summarise(problem, goal, allocation, faults, is_quick_to_compare(problem))
    for outcome in summary, *summary["goals"]:
        if outcome["goal"] == goal:  # the season's verdict knows of ranks that only stand in
            outcome["blocking"] = len(result.blocking)
    gone = set(result.withdrawn)
    summary["unplaced"] = [name for name in summary["unplaced"] if name not in gone]
    return summary


def reasons_for(season: Season, matching: Sequence[NamedPair], applicant: str) -> dict[str, Reason]:
    """By position, where a rule is why she cannot have it."""
    if not season.rules or applicant not in season.table.applicants:
        return {}
    problem = problem_of(Progress.of(season.table), season.rules_in_force)
    number = problem.applicants.index(applicant)
    return reasons(problem, season.rules.goal, matching_in(problem, matching), number)


def matching_in(problem: Problem, pairs: Sequence[NamedPair]) -> Indices:
    """Of an applicant's rows the first counts, and an unknown name is nobody."""
    place, number = dict(reversed(pairs)), {name: j for j, name in enumerate(problem.positions)}
    places = [number.get(place.get(name, ""), NOBODY) for name in problem.applicants]
    return np.array(places, np.int32)


def _problem(season: Season) -> Problem:
    whole = Progress.of(season.table, use_priors=season.settings.use_priors)
    problem = problem_of(whole, season.rules_in_force, season.settings.seed)
    if season.settings.without_interviews:
        return among(problem, whole, whole.as_if_all_had_met().met)
    return replace(problem, only_met=True)
