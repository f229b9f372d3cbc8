"""Runs on a market in which particular agents have slots and budgets."""

from collections import Counter
from dataclasses import replace
from itertools import chain

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import interim
from interim.engine.contract import Scheduler
from interim.market.limits import Limits
from interim.models.family import Family
from interim.options import Options
from interim.runs.trial import run_checked
from interim.schedulers import all_pairs
from markets import pair_table, toys
from season_tables import limits, table

PLANS = [
    {"algorithm": "lookahead"},
    {"algorithm": "lookahead", "last_wave": 2},
    {"algorithm": "one-shot"},
    {"algorithm": "invitations"},
    {"algorithm": "signals"},
]
THREE = table("ann x 9 9 0 0", "bob x 9 8 0 0", "cy x 9 7 9 9")


@settings(max_examples=60)
@given(toys(n=(2, 7), m=(2, 5)), st.sampled_from(PLANS), st.randoms(use_true_random=True))
def test_no_run_breaks_a_limit(toy, plan, rng):
    agents = [(0, str(i)) for i in range(toy.n)] + [(1, str(j)) for j in range(toy.m)]
    slots = {agent: rng.randint(0, 4) for agent in agents}
    budget = {agent: rng.randint(0, 6) for agent in agents}
    names = {(side, name): f"- {name}" if side else f"{name} -" for side, name in agents}
    given = limits(*(f"{names[agent]} {slots[agent]} {budget[agent]}" for agent in agents))
    proposing = rng.choice(["applicants", "positions"]) if max(toy.seats) <= 1 else "applicants"
    result = interim.replay(*toy.tables(), limits=given, proposing=proposing, **plan)

    def load(pairs):
        return Counter(agent for pair in pairs for agent in enumerate(pair))

    assert all(load(wave) <= Counter(slots) for wave in result.rounds)
    assert load(chain(*result.rounds)) <= Counter(budget)


@pytest.mark.parametrize("plan", PLANS)
def test_an_agents_own_slots_replace_the_runs(plan):
    result = interim.replay(THREE, limits=limits("- x 2"), **plan)
    assert sorted(result.rounds[0]) == [("ann", "x"), ("bob", "x")]


def test_interviews_from_before_the_run_count_against_a_budget():
    start = pair_table([("ann", "x")])
    budget = limits("- x - 2")
    result = interim.replay(THREE, algorithm="lookahead", limits=budget, start_interviews=start)
    assert (result.rounds, result.blocking) == ([[("bob", "x")]], [("cy", "x")])


def test_what_cannot_keep_to_limits_is_refused():
    with pytest.raises(interim.InputError, match="does not take limits, but these do: .*lookahead"):
        interim.replay(THREE, limits=limits("- x 2"))
    with pytest.raises(interim.InputError, match="decouple does not go with limits"):
        interim.replay(THREE, algorithm="lookahead", limits=limits("- x 2"), decouple=True)


@pytest.mark.parametrize(
    ("slots", "budget", "fault"), [(1, np.inf, "double-booked"), (np.nan, 2, "overspent")]
)
def test_the_checker_catches_a_scheduler_that_ignores_limits(slots, budget, fault):
    careless = Scheduler(lambda *run, limits: all_pairs.run(*run), takes=("slots", "limits"))
    last_position = Limits(np.array([np.nan] * 5 + [slots]), np.array([np.inf] * 5 + [budget]))
    market = replace(Family.parse("uniform", 3).build(0), limits=last_position)
    with pytest.raises(RuntimeError, match=fault):
        run_checked(market, careless, Options(slots=3), 0)
