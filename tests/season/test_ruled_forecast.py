"""Random seasons with groups, played to their end."""

import random
from collections import Counter
from dataclasses import replace

import pytest

from interim_app.allocation.goals import allocate
from interim_app.allocation.rules import GOALS, Rules
from interim_app.season.edits import set_people, set_status
from interim_app.season.next_round import final_result, plan
from interim_app.season.revision import revise
from interim_app.season.state import start_season
from small_departments import department


def lists_of(market):
    def ties(ranks):
        levels = sorted(set(ranks.values()))
        return [[name for name in ranks if ranks[name] == level] for level in levels]

    wanted = {p: {a: -marks[a] for a in marks} for p, marks in market.marks.items()}
    return {
        "applicant_lists": {a: ties(ranks) for a, ranks in market.choices.items()},
        "position_lists": {p: ties(ranks) for p, ranks in wanted.items()},
    }


def started(market, rules):
    return start_season(market.seats, **lists_of(market)).edited(rules=rules)


def played(market, rules, seed, **settings):
    """The final season, and each wave's interviews. A meeting changes both sides' minds."""
    season, waves, rng = plan(started(market, rules), **settings), [], random.Random(seed)
    while not season.is_final:
        waves.append(season.result.interviews)
        assert waves[-1]
        for a, p in waves[-1]:
            market.marks[p][a] += rng.gauss(0, 3)  # its group's other positions share this dict
            order = sorted(market.choices[a], key=lambda q: market.choices[a][q] + rng.gauss(0, 1))
            market.choices[a] = {q: rank for rank, q in enumerate(order, 1)}
        season = set_status(season, dict.fromkeys(waves[-1], "met"))
        season = plan(revise(season, **lists_of(market))[0])
    return season, waves


@pytest.mark.parametrize("seed", range(9))
def test_no_pair_meets_twice_and_the_end_is_the_goals_matching(seed):
    market = department(seed, n=12, m=6, groups=3, length=4, fixed=seed % 2)
    rules = replace(market.rules, goal=GOALS[seed % 3])
    settings = {"slots": 1 + seed // 3, "min_interviews": 2 * (seed > 6)}
    season, waves = played(market, rules, seed, **settings)
    meetings = Counter((a, rules.groups[p]) for wave in waves for a, p in wave)
    assert max(meetings.values()) == 1
    assert not rules.fixed.keys() & {a for a, _ in meetings}

    matching = dict(season.matching)
    assert all((a, rules.groups[p]) in meetings for a, p in matching.items() - rules.fixed.items())
    problem = market.problem()
    expected = dict(problem.named(allocate(problem, rules.goal).matching))
    assert market.fits(matching)
    assert (len(matching), market.sum_of_ranks(matching)) == (
        len(expected),
        market.sum_of_ranks(expected),
    )
    result = final_result(season)
    assert set(result.blocking) == set(market.blocking(matching))
    assert result.stable == (not result.blocking)
    assert result.stable or rules.goal == "best-choices"
    assert (result.unmet, result.faults, season.matching_was_edited) == ([], [], False)


@pytest.mark.parametrize("seed", range(4))
def test_with_no_binding_cap_it_needs_the_same_interviews_as_with_no_rules(seed):
    def market():
        return department(seed, n=12, m=6, length=4, ties=seed % 2)

    seats = market().seats
    alone = Rules(groups={p: f"of {p}" for p in seats}, caps={f"of {p}": seats[p] for p in seats})
    ruled, plain = (played(market(), rules, seed, slots=2) for rules in (alone, Rules()))
    assert (ruled[0].matching, ruled[1]) == (plain[0].matching, plain[1])

    together = replace(market().rules, caps={"g0": 12, "g1": 12})
    ruled, plain = (plan(started(market(), rules), slots=2) for rules in (together, Rules()))
    assert ruled.result.needed == plain.result.needed


def kiln_and_loom(**rules):
    lists = {"Ann": ["Kiln", "Loom"], "Bo": ["Kiln", "Loom"]}
    season = start_season(
        applicant_lists=lists, position_lists=dict.fromkeys(("Kiln", "Loom"), ["Ann", "Bo"])
    )
    return plan(season.edited(rules=Rules(groups={"Kiln": "Dr Ash", "Loom": "Dr Ash"}, **rules)))


def test_a_booking_with_the_group_serves_when_the_plan_turns_to_its_other_position():
    season = kiln_and_loom()
    assert season.result.interviews == [("Ann", "Kiln"), ("Bo", "Loom")]
    season = plan(set_people(season, {("applicant", "Ann"): {"withdrawn": True}}))
    assert season.expected == [("Bo", "Kiln")]
    assert (season.result.interviews, season.result.unneeded) == ([], [])
    assert season.bookings.select("applicant", "position").rows() == [("Bo", "Loom")]


def test_fixing_a_place_cancels_her_interview_and_withdrawing_frees_it():
    season = kiln_and_loom()
    season = season.edited(rules=replace(season.rules, fixed={"Bo": "Kiln"}))
    assert season.bookings.select("applicant", "position").rows() == [("Ann", "Kiln")]
    assert plan(season).expected == [("Ann", "Loom"), ("Bo", "Kiln")]
    assert season.people.filter(name="Kiln")["seats"].item() == 1
    season = set_people(season, {("applicant", "Bo"): {"withdrawn": True}})
    assert plan(season).expected == [("Ann", "Kiln")]
