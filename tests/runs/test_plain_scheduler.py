"""A scheduler in plain Python."""

import gc
from itertools import chain
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings

import interim
from interim.market.values import Market, Oracle
from literal import Run
from manual import files_in
from markets import numbered, pair_table, toys

MANUAL = {}
exec(files_in("docs/extending.md")["mine.py"], MANUAL)
better_half = MANUAL["better_half"]


def once(function, n=4, **options):
    return interim.simulate("uniform", n, algorithm=function, trials=1, **options).row(
        0, named=True
    )


@settings(max_examples=40)
@given(toys())
def test_it_sees_the_interim_values_and_nothing_else(toy):
    met = set()

    def looks(market):
        for i, j in [(i, j) for i, j in toy.pairs if toy.seats[j]][::2]:
            learnt = market.interview([i], [j])
            assert np.ravel(learnt).tolist() == [float(x) for x in toy.pairs[i, j][2:]]
            met.add((i, j))
            assert set(map(tuple, np.argwhere(market.met).tolist())) == met
        assert (market.n, market.m, market.seats.tolist()) == (toy.n, toy.m, toy.seats)
        for pair in np.ndindex(toy.n, toy.m):
            numbers = [float(x) for x in toy.pairs.get(pair, [-np.inf] * 4)]
            assert [market.applicant_priors[pair], market.position_priors[pair]] == numbers[:2]
            interim_values = [market.applicant_values[pair], market.position_values[pair]]
            assert interim_values == (numbers[2:] if pair in met else numbers[:2])
        return [-1] * market.n

    result = interim.replay(*toy.tables(), algorithm=looks)
    assert numbered(result.blocking) == Run(toy, met).blocking([])


def test_no_attribute_leads_to_the_hidden_values():
    def snoops(market):
        held = list(vars(market).values())
        held += chain(*(gc.get_referents(each) for each in held))
        assert not any(isinstance(each, Market | Oracle) for each in held)
        with pytest.raises(ValueError, match="read-only"):
            market.applicant_values[0, 0] = 9
        return [-1] * market.n

    assert once(snoops)["interviews"] == 0


@pytest.mark.parametrize(
    ("rounds", "result", "cause"),
    [
        ([([0, 0], [0, 1])], None, "round 1: applicant 0 is double-booked"),
        ([([0], [0]), ([1, 2], [3, 3])], None, "round 2: position 3 is double-booked"),
        ([([0], [1]), ([0], [1])], None, "applicant 0 and position 1 would meet twice"),
        ([([0, 1], [0])], None, "2 applicants, but 1 positions"),
        ([([0], [4])], None, "positions must be from 0 to 3, but one is 4"),
        ([([-1], [0])], None, "applicants must be from 0 to 3"),
        ([([0.5], [0])], None, "whole numbers"),
        ([([True], [0])], None, "whole numbers"),
        ([], None, "whole numbers, not None"),
        ([], {0: 1}, "whole numbers"),
        ([], [[0, 1], [2]], "whole numbers"),
        ([], [0, 1], "4 entries, not 2"),
        ([], [0, 1, 2, -2], "from -1 to 3"),
        ([], [0, 0, 1, 2], "position 0 2 applicants"),
    ],
)
def test_a_fault_is_named(rounds, result, cause):
    def faulty(market):
        for applicants, positions in rounds:
            market.interview(applicants, positions)
        return result

    with pytest.raises(interim.InputError, match=f"faulty.*{cause}"):
        once(faulty)


def test_an_unlisted_pair_cannot_meet():
    table = interim.generate("uniform", 2)[:3]
    with pytest.raises(interim.InputError, match="unlisted"):
        interim.replay(table, algorithm=lambda market: market.interview([1], [1]))


def test_a_deadline_holds_even_if_the_scheduler_catches_it():
    def stubborn(market):
        for shift in range(market.n):
            try:
                market.interview(np.arange(market.n), np.roll(np.arange(market.n), shift))
            except Exception:
                continue
        return [-1] * market.n

    trial = once(stubborn, max_rounds=2)
    assert (trial["rounds"], trial["finished"], trial["matched"]) == (2, False, 4)


def test_it_is_called_once_however_many_interviews_it_holds():
    calls = []

    def everyone(market):
        calls.append(market.slots)
        market.interview(*np.indices((market.n, market.m)).reshape(2, -1))
        return [-1] * market.n

    assert once(everyone, 300, slots=300)["one_slot_rounds"] == 300
    assert calls == [300]


def test_it_needs_no_table_unless_it_reads_one():
    def by_number(market):
        market.interview(np.arange(market.n), np.arange(market.n))
        assert market.applicant_priors[-1, -1] == 0.5
        with pytest.raises(interim.InputError, match="limit"):
            market.met.any()
        return np.arange(market.n)

    assert once(by_number, 20_000)["matched"] == 20_000


def test_it_takes_the_options_that_all_do():
    table = interim.generate("mixed", 12)
    assert interim.replay(table, algorithm=better_half, proposing="positions", decouple=True).stable
    start = {"applicant": ["a1"], "position": ["p2"]}
    assert interim.replay(table, algorithm=better_half, start_interviews=start).stable
    with pytest.raises(interim.InputError, match="better_half does not take start_matching"):
        interim.replay(table, algorithm=better_half, start_matching=start)
    assert interim.replay(table, algorithm=better_half, start_interviews=pair_table([])).stable


def test_a_file_is_read_again_after_an_edit(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for position in -1, 0:
        Path("own.py").write_text(f"def idle(market):\n    return [{position}]\n")
        assert once("own.py:idle", 1)["matched"] == position + 1
    for name, cause in (
        ("own.py:idol", "Did you mean 'idle'"),
        ("own.py", "own.py:FUNCTION"),
        ("none.py:idle", "cannot be read"),
        (7, "a function of one market"),
    ):
        with pytest.raises(interim.InputError, match=cause):
            once(name)


def stops_early(market):
    return [-1] * market.n


def matches_strangers(market):
    return interim.deferred_acceptance_on_scores(
        market.applicant_priors, market.position_priors.T, market.seats
    )


def remembers(market, calls=[]):  # noqa: B006
    calls.append(0)
    return better_half(market) if len(calls) % 2 else stops_early(market)


@pytest.mark.parametrize(
    ("scheduler", "fault"),
    [(stops_early, "block"), (matches_strangers, "never met"), (remembers, "second run")],
)
def test_the_contract_tests_catch_a_bad_scheduler(scheduler, fault):
    with pytest.raises(AssertionError, match=fault) as caught:
        interim.check_scheduler(scheduler)
    assert "applicant_prior" in caught.value.__notes__[0]


def test_the_contract_tests_catch_a_compiled_scheduler_that_peeks():
    from interim.engine.contract import Scheduler
    from interim.schedulers import all_pairs

    def peeks(state, oracle, options, rng):
        if np.any(oracle.applicant_value > 5):
            all_pairs.run(state, oracle, options, rng)

    with pytest.raises(AssertionError, match="never asked for"):
        interim.check_scheduler(Scheduler(peeks), stable=False)


def first_few(market, count=1, *, optimism=0.0):
    """`optimism` is also an option of ours, which no plain function takes."""
    market.interview(np.arange(count + int(optimism)), np.zeros(count + int(optimism), int))
    return np.full(market.n, -1)


def test_its_own_parameters_and_position_slots_reach_it():
    options = {"algorithm": first_few, "count": 2, "optimism": 1, "position_slots": 3}
    assert interim.simulate("uniform", 5, trials=1, **options)["busiest_position"].item() == 3
    assert len(interim.replay(interim.generate("uniform", 5), **options).rounds[0]) == 3


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"cuont": 2}, "Did you mean 'count'"),
        ({"count": 1.5}, "count must be a whole number"),
        ({"count": 3, "position_slots": 2}, "first_few, .* position_slots=2 allows 2"),
    ],
)
def test_a_wrong_parameter(options, message):
    with pytest.raises(interim.InputError, match=message):
        interim.simulate("uniform", 5, algorithm=first_few, **options)
