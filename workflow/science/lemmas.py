"""The lemmas behind the paper's two main theorems, checked on traces of our schedulers.

A trace shows interviews and the final matching, but no proposals, so a lemma about proposals is
checked by what it implies for those. Each check returns whether the lemma held for every agent or
interview that it speaks of, and returns nothing where the lemma's conditions fail.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from interim.runs.interface import Family, Options, run_checked
from science.traces import Flags, Trace

_DOES_NOT_APPLY: Flags = np.zeros(0, bool)


def mutual_like_stops_position(trace: Trace) -> Flags:
    """A position holds no interview after one in which both sides like each other."""
    if not trace.positions_equivalent or (trace.hybrid and not trace.happy):
        return _DOES_NOT_APPLY
    mutual = np.flatnonzero(trace.mutual)
    return np.equal(trace.last_of_position[trace.position[mutual]], mutual)


def only_free_positions(trace: Trace) -> Flags:
    """Before the transition, applicants meet only free positions."""
    if not trace.happy:
        return _DOES_NOT_APPLY
    return trace.taken_in_round[trace.position[trace.before]] >= trace.round[trace.before]


def first_like_is_kept(trace: Trace) -> Flags:
    """Before the transition, an applicant takes the first position that she likes, and keeps it."""
    if not trace.happy:
        return _DOES_NOT_APPLY
    likes = np.flatnonzero(trace.likes & trace.before)
    applicant, position = trace.applicant[likes], trace.position[likes]
    interviews = np.bincount(trace.applicant[trace.before], minlength=trace.n)
    stops = trace.ordinal_for_applicant[likes] == interviews[applicant]
    challenged = ~trace.before[trace.last_of_position[position]]
    kept: Flags = stops & (challenged | (trace.matching[applicant] == position))
    return kept


def the_rest_wait(trace: Trace) -> Flags:
    """Before the transition, only the first m - k + 1 applicants interview."""
    if not trace.happy or trace.group == trace.n:
        return _DOES_NOT_APPLY
    return trace.applicant[trace.before] < trace.group


def positions_are_met_in_order(trace: Trace) -> Flags:
    """With k - 1 spare positions, applicant i meets none from index k + i on."""
    if not trace.happy or trace.group < trace.n:
        return _DOES_NOT_APPLY
    return trace.position < trace.k + trace.applicant


def unmatched_interview_every_round(trace: Trace) -> Flags:
    """In the parallel phase, every unmatched applicant of the group interviews in every round."""
    if not trace.happy:
        return _DOES_NOT_APPLY
    on_time = trace.ordinal_for_applicant == trace.round
    found = trace.applicant[trace.before & trace.likes & on_time]
    return np.bincount(found, minlength=trace.group)[: trace.group] > 0


def parallel_phase_is_short(trace: Trace) -> Flags:
    """The parallel phase takes at most k rounds."""
    if not trace.happy or not trace.before.any():
        return _DOES_NOT_APPLY
    return np.array([trace.round[trace.before].max() <= trace.k])


def free_positions_come_first(trace: Trace) -> Flags:
    """After the transition, an applicant meets a taken position only once she has met all free."""
    if not trace.good:
        return _DOES_NOT_APPLY
    held = []
    for interview in np.flatnonzero(~trace.before):
        free = trace.taken_in_round >= trace.round[interview]
        if not free[trace.position[interview]]:
            earlier = trace.applicant[:interview] == trace.applicant[interview]
            held.append(free[trace.position[:interview][earlier]].sum() == free.sum())
    return np.array(held, bool)


def mutual_like_lasts(trace: Trace) -> Flags:
    """A pair that likes each other is matched to the end."""
    if not trace.good:
        return _DOES_NOT_APPLY
    return np.equal(trace.matching[trace.applicant], trace.position)[trace.mutual]


def every_match_is_liked(trace: Trace) -> Flags:
    """Every applicant ends at a position that she likes."""
    if not trace.good:
        return _DOES_NOT_APPLY
    liked_match = trace.likes & (trace.matching[trace.applicant] == trace.position)
    return np.bincount(trace.applicant[liked_match], minlength=trace.n) > 0


def at_most_k_interviews_each(trace: Trace) -> Flags:
    """No applicant has more than k interviews."""
    if not trace.good:
        return _DOES_NOT_APPLY
    return np.bincount(trace.applicant, minlength=trace.n) <= trace.k


def little_is_left_after_transition(trace: Trace) -> Flags:
    """After the transition, at most k(k - 1) applicants hold at most k²(k - 1) interviews."""
    if not trace.good:
        return _DOES_NOT_APPLY
    late, k = trace.applicant[~trace.before], trace.k
    return np.array([len(np.unique(late)) <= k * (k - 1) and len(late) <= k * k * (k - 1)])


_FOR_BOTH = (
    mutual_like_stops_position,
    only_free_positions,
    first_like_is_kept,
    the_rest_wait,
    free_positions_come_first,
    mutual_like_lasts,
    every_match_is_liked,
    at_most_k_interviews_each,
    little_is_left_after_transition,
)
LEMMAS: dict[str, tuple[Callable[[Trace], Flags], ...]] = {
    "sequential": (*_FOR_BOTH, positions_are_met_in_order),
    "hybrid": (*_FOR_BOTH, unmatched_interview_every_round, parallel_phase_is_short),
}


@dataclass(frozen=True)
class Sample:
    """The lemmas hold for every k. Those after the transition need k³ to be below about n/2."""

    algorithm: str
    model: str
    n: int
    m: int
    trials: int
    k: int | None = None  # `hybrid`'s reserve, which it needs here, and at least m - n + 1

    def traces(self, seed: int) -> Iterator[Trace]:
        family, options = Family.parse(self.model, self.n, self.m), Options(reserve=self.k)
        for trial in range(self.trials):
            trial_seed = family.seed(seed, trial)
            market = family.build(trial_seed)
            outcome, verdict = run_checked(market, self.algorithm, options, trial_seed)
            if not verdict.stable:
                raise RuntimeError(f"trial {trial} of {self} is not stable")
            yield Trace.of(market, outcome.interviews, outcome.matching, self.k)


SAMPLES = (
    Sample("sequential", "uniform", 12_000, 12_000, 100),
    Sample("sequential", "two-point", 12_000, 12_000, 20),
    Sample("sequential", "uniform", 30, 30, 400),
    Sample("sequential", "uniform", 30, 60, 500),
    Sample("sequential", "one-sided", 30, 30, 100),
    Sample("hybrid", "uniform", 12_000, 12_000, 100, k=18),
    Sample("hybrid", "two-point", 12_000, 12_000, 20, k=18),
    Sample("hybrid", "uniform", 30, 30, 450, k=10),
    Sample("hybrid", "uniform", 30, 80, 100, k=51),
)


def check_lemmas(seed: int, samples: tuple[Sample, ...] = SAMPLES) -> list[dict[str, Any]]:
    """A row for each lemma and algorithm.

    `traces` counts those to which the lemma applied, `applied` the agents or interviews in them
    that it speaks of, and `violations` those of them for which it failed.
    """
    rows: dict[tuple[str, str], dict[str, Any]] = {
        (algorithm, lemma.__name__): {
            "name": lemma.__name__,
            "lemma": lemma.__doc__,
            "algorithm": algorithm,
            **dict.fromkeys(("traces", "applied", "violations"), 0),
        }
        for algorithm, lemmas in LEMMAS.items()
        for lemma in lemmas
    }
    for sample in samples:
        for trace in sample.traces(seed):
            for lemma in LEMMAS[sample.algorithm]:
                held, row = lemma(trace), rows[sample.algorithm, lemma.__name__]
                row["traces"] += int(len(held) > 0)
                row["applied"] += len(held)
                row["violations"] += int(np.count_nonzero(~held))
    return list(rows.values())
