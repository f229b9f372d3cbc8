"""The checker against brute force, and against planted faults."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import interim
from interim.market import blocking as blocking_module
from interim.market.blocking import MAX_NAMED
from interim.market.priors import INTERVIEW, NOBODY, shared_priors
from interim.market.schedule_check import require_valid_schedule
from interim.market.stability import verify
from interim.models.family import Family
from interim.options import Options
from interim.runs.schedule import schedule
from literal import Run
from markets import numbered, pair_table, toys


def log_of(rows):
    return np.array([(i, j, turn, NOBODY, v, u) for i, j, turn, v, u in rows], INTERVIEW)


def any_matching(toy, rng):
    chosen = {i: j for i, j in rng.sample(list(toy.pairs), len(toy.pairs)) if rng.random() < 0.6}
    matching = []
    for i, j in sorted(chosen.items()):
        if sum(at == j for _, at in matching) < toy.seats[j]:
            matching.append((i, j))
    return matching


@given(toys(), st.randoms(use_true_random=True))
def test_on_a_table(toy, rng):
    met, matching = {pair for pair in toy.pairs if rng.random() < 0.6}, any_matching(toy, rng)
    pairs, seats = toy.tables(known=met)
    audit = interim.check(pairs, pair_table(matching), seats)
    assert numbered(audit.blocking) == Run(toy, met).blocking(matching)
    assert numbered(audit.unmet) == [pair for pair in matching if pair not in met]
    assert audit.stable == Run(toy, met).is_stable(matching)


@given(toys(n=(1, 9), m=(1, 9), shared=True, partial=False), st.randoms(use_true_random=True))
@pytest.mark.parametrize("scanned_up_to", [0, 100])
def test_without_a_table(scanned_up_to, monkeypatch, toy, rng):
    monkeypatch.setattr(blocking_module, "_QUICKER_TO_SCAN", scanned_up_to)
    met, matching = {pair for pair in toy.pairs if rng.random() < 0.6}, any_matching(toy, rng)
    priors = shared_priors(
        [toy.pairs[0, j][0] for j in range(toy.m)], [toy.pairs[i, 0][1] for i in range(toy.n)]
    )._replace(seats=np.int32(toy.seats))
    log = log_of((i, j, 1, *toy.pairs[i, j][2:]) for i, j in met)
    verdict = verify(priors, log, np.int32([dict(matching).get(i, NOBODY) for i in range(toy.n)]))
    blocking = Run(toy, met).blocking(matching)
    assert numbered(verdict.blocking) == blocking
    assert verdict.blocking_count == len(blocking)
    assert verdict.blocking_agents == len(dict(blocking)) + len({j for _, j in blocking})
    assert verdict.stable == Run(toy, met).is_stable(matching)


@pytest.mark.parametrize("model", ["uniform", "ordered", "mixed"])
def test_planted_faults(model):
    market = Family.parse(model, 300).build(1)
    outcome = schedule(market, "sequential", Options())
    log, matching = outcome.interviews, outcome.matching
    assert verify(market.priors, log, matching).stable

    dropped, crowded = matching.copy(), matching.copy()
    dropped[7], crowded[7] = NOBODY, matching[8]
    assert [7, matching[7]] in verify(market.priors, log, dropped).blocking.tolist()
    assert verify(market.priors, log, crowded).overfull.tolist() == [matching[8]]
    verdict = verify(market.priors, log[log["applicant"] != 7], matching)
    assert verdict.unmet.tolist() == [[7, matching[7]]]
    assert not verdict.stable


def test_ten_billion_blocking_pairs_are_counted_and_a_few_named():
    n = 100_000
    verdict = verify(
        shared_priors(np.ones(n), np.ones(n)), log_of([]), np.full(n, NOBODY, np.int32)
    )
    assert (verdict.blocking_count, verdict.blocking_agents) == (n * n, 2 * n)
    assert len(verdict.blocking) == MAX_NAMED


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        ([(0, 0, 1), (1, 0, 2), (0, 0, 3)], "twice"),
        ([(0, 0, 1), (0, 1, 1)], "double-booked"),
        ([(0, 1, 1), (0, 0, 2), (1, 0, 2)], "double-booked"),
    ],
)
def test_a_faulty_schedule_stops_the_run(rows, fault):
    log = log_of((*row, 0, 0) for row in rows)
    with pytest.raises(RuntimeError, match=fault):
        require_valid_schedule(shared_priors(np.ones(2), np.ones(2)), log, 1)
