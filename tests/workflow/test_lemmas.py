"""Each lemma holds on our schedulers, fails on a doctored trace, and keeps to its conditions."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from science import lemmas
from science.lemmas import LEMMAS, SAMPLES, Sample, check_lemmas

COLUMNS = "applicant", "position", "round", "likes", "mutual"


@cache
def real(algorithm, spare=0):
    k = max(20, spare + 1) if algorithm == "hybrid" else None
    traces = Sample(algorithm, "uniform", 20_000, 20_000 + spare, 10, k).traces(0)
    return next(trace for trace in traces if trace.good or spare)


def with_interviews(trace, at, applicants, positions, round_):
    """Adds interviews in which both sides like each other, which keeps every condition true."""
    added = np.broadcast_arrays(applicants, positions, round_, True, True)
    return replace(
        trace,
        **{
            name: np.insert(getattr(trace, name), at, column)
            for name, column in zip(COLUMNS, added, strict=True)
        },
    )


def appended(trace, applicants, positions):
    return with_interviews(trace, len(trace.round), applicants, positions, trace.round[-1] + 1)


def in_last_early_round(trace, applicant, position):
    at = trace.before.sum()
    return with_interviews(trace, at, [applicant], [position], trace.round[at - 1])


def first_mutual(trace):
    first = trace.mutual.argmax()
    return trace.applicant[first], trace.position[first]


def position_goes_on(trace):
    return appended(trace, [trace.n - 1], first_mutual(trace)[1])


def early_pair_meets_again(trace):
    return in_last_early_round(trace, *first_mutual(trace))


def last_applicant_starts_early(trace):
    return in_last_early_round(trace, trace.n - 1, trace.m - 1)


def matches_are_shifted(trace):
    return replace(trace, matching=np.roll(trace.matching, 1))


def newcomer_skips_free_positions(trace):
    at = trace.before.sum()
    return with_interviews(trace, at, [trace.n - 1], first_mutual(trace)[1], trace.round[at])


def applicant_goes_on(trace):
    return appended(trace, first_mutual(trace)[0], np.arange(trace.k))


def many_come_back(trace):
    return appended(trace, np.arange(trace.k**2), first_mutual(trace)[1])


def positions_are_reversed(trace):
    return replace(trace, position=trace.m - 1 - trace.position)


def rounds_are_skipped(trace):
    return replace(trace, round=3 * trace.round)


DOCTORED = {
    lemmas.mutual_like_stops_position: position_goes_on,
    lemmas.only_free_positions: early_pair_meets_again,
    lemmas.first_like_is_kept: early_pair_meets_again,
    lemmas.the_rest_wait: last_applicant_starts_early,
    lemmas.positions_are_met_in_order: positions_are_reversed,
    lemmas.unmatched_interview_every_round: rounds_are_skipped,
    lemmas.parallel_phase_is_short: rounds_are_skipped,
    lemmas.free_positions_come_first: newcomer_skips_free_positions,
    lemmas.mutual_like_lasts: matches_are_shifted,
    lemmas.every_match_is_liked: matches_are_shifted,
    lemmas.at_most_k_interviews_each: applicant_goes_on,
    lemmas.little_is_left_after_transition: many_come_back,
}


def test_every_lemma_applies_and_holds_on_our_schedulers():
    rows = check_lemmas(0, tuple(replace(s, trials=s.trials // 10) for s in SAMPLES))
    assert len(rows) == sum(map(len, LEMMAS.values()))
    assert all(row["applied"] >= row["traces"] > 0 == row["violations"] for row in rows)


@pytest.mark.parametrize(
    ("algorithm", "lemma"), [(name, lemma) for name in LEMMAS for lemma in LEMMAS[name]]
)
def test_a_doctored_trace_fails_the_lemma(algorithm, lemma):
    trace = real(algorithm, spare=50 if lemma is lemmas.positions_are_met_in_order else 0)
    assert lemma(trace).all()
    assert not lemma(DOCTORED[lemma](trace)).all()


def test_a_match_that_nobody_challenged_must_be_kept():
    assert not lemmas.first_like_is_kept(matches_are_shifted(real("hybrid"))).all()


def test_violations_are_counted_for_another_scheduler(monkeypatch):
    run_checked = lemmas.run_checked
    monkeypatch.setattr(
        lemmas, "run_checked", lambda market, _, *rest: run_checked(market, "parallel", *rest)
    )
    rows = check_lemmas(0, (Sample("sequential", "uniform", 100, 100, 3),))
    assert "the_rest_wait" in {row["name"] for row in rows if row["violations"]}


@pytest.mark.parametrize(
    ("sample", "applies"),
    [
        (Sample("sequential", "public", 30, 30, 5), set()),
        (Sample("sequential", "one-sided", 30, 30, 5), {"mutual_like_stops_position"}),
        (Sample("hybrid", "uniform", 200, 200, 5, k=2), set()),
    ],
)
def test_a_lemma_is_not_checked_outside_its_conditions(sample, applies):
    assert {row["name"] for row in check_lemmas(0, (sample,)) if row["traces"]} == applies


def test_a_small_market_has_too_few_unhappy_positions_to_be_good():
    traces = list(Sample("sequential", "uniform", 200, 200, 5).traces(0))
    assert all(trace.happy and not trace.good for trace in traces)
