"""The steps of our proofs in docs/theory/optimum.md, checked on real runs of every scheduler.

As in `science.lemmas`, a check returns whether the step held for each thing that it speaks of, and
returns nothing where its conditions fail.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from interim.runs.interface import Family, Options, run_checked, schedulers
from science.evidence import TO_CONTRADICT
from science.traces import Flags, Integers

LOWER_BOUND, UPPER_BOUND = "lower bound", "upper bound"
_DOES_NOT_APPLY: Flags = np.zeros(0, bool)
_PRIOR = 0.5  # in every model of `SAMPLES`
_FRESH_SCORE = 2 / 3


@dataclass(frozen=True)
class Run:
    """The arrays have an entry for each interview, and `likes` a row for each side."""

    algorithm: str
    n: int
    m: int
    stable: bool
    applicant: Integers
    position: Integers
    likes: Flags
    matched: Flags  # the pair is in the final matching

    def __len__(self) -> int:
        return len(self.applicant)

    @cached_property
    def mutual(self) -> Flags:
        mutual: Flags = self.likes[0] & self.likes[1]
        return mutual

    @cached_property
    def unhappy(self) -> tuple[Integers, Integers]:
        """A and B: those who end unmatched or disliking their match."""
        return (
            np.setdiff1d(np.arange(self.n), self.applicant[self.matched & self.likes[0]]),
            np.setdiff1d(np.arange(self.m), self.position[self.matched & self.likes[1]]),
        )

    @cached_property
    def would_repeat(self) -> Flags:
        """By side and interview, whether an earlier like by that side involved one of the two."""
        return np.array(
            [
                _had_earlier(self.applicant, likes) | _had_earlier(self.position, likes)
                for likes in self.likes
            ]
        )

    @cached_property
    def repeated(self) -> Flags:
        return self.likes & self.would_repeat

    @cached_property
    def fresh(self) -> Flags:
        fresh: Flags = ~(self.would_repeat[0] | self.would_repeat[1])
        return fresh

    @cached_property
    def score(self) -> Any:
        chosen_side_likes = np.where(self.would_repeat[0], self.likes[0], self.likes[1])
        return np.where(self.fresh, _FRESH_SCORE * self.likes.any(axis=0), chosen_side_likes)


def _had_earlier(agent: Integers, event: Flags) -> Flags:
    first = np.full(agent.max() + 1, len(agent))
    np.minimum.at(first, agent[event], np.flatnonzero(event))
    return np.less(first[agent], np.arange(len(agent)))


def unhappy_pairs_have_met(run: Run) -> Flags:
    """In a stable run, every pair of A × B has met."""
    if not run.stable:
        return _DOES_NOT_APPLY
    met = np.zeros((run.n, run.m), bool)
    met[run.applicant, run.position] = True
    held: Flags = met[np.ix_(*run.unhappy)].ravel()
    return held


def one_side_has_nearly_n_likes(run: Run) -> Flags:
    """In a stable run, one side has at least n - √T likes."""
    if not run.stable:
        return _DOES_NOT_APPLY
    return np.array([run.likes.sum(axis=1).max() >= run.n - math.sqrt(len(run))])


def few_mutual_likes_leave_many_unhappy(run: Run) -> Flags:
    """A and B together have at least n - M members."""
    return np.array([sum(map(len, run.unhappy)) >= run.n - run.mutual.sum()])


def late_scores_are_repeated_likes(run: Run) -> Flags:
    """At every time, the total score is at most the repeated likes plus 2n/3."""
    thirds = np.rint(3 * run.score) - 3 * run.repeated.sum(axis=0)
    held: Flags = np.less_equal(thirds.cumsum(), 2 * run.n)
    return held


def half_of_repeated_likes_are_unused(run: Run) -> Flags:
    """Each side's likes outside the matching are at least half as many as its repeated ones."""
    unused = run.likes & ~run.matched
    held: Flags = np.greater_equal(2 * unused.sum(axis=1), run.repeated.sum(axis=1))
    return held


def coins_are_fair(runs: list[Run]) -> Flags:
    """Over a scheduler's runs, L_A, L_P and the score stay near t/2, and M near t/4."""
    steps = np.hstack(
        [[*(run.likes - 1 / 2), run.score - 1 / 2, run.mutual - 1 / 4] for run in runs]
    )
    largest_error = math.sqrt(steps.shape[1]) / 2
    held: Flags = np.less_equal(np.abs(steps.sum(axis=1)), TO_CONTRADICT * largest_error)
    return held


def _from_proposers_side(run: Run) -> tuple[Flags, Integers, Integers] | None:
    """The proposers' likes, and each interview's proposer and partner, if Theorem 3 applies."""
    if run.algorithm != "either-side" or run.n != run.m or run.n < 100:
        return None
    applicant_likes, position_likes = run.likes[:, : int(np.argmin(run.fresh))].sum(axis=1)
    if applicant_likes >= position_likes:
        return run.likes[0], run.applicant, run.position
    return run.likes[1], run.position, run.applicant


def mutual_likes_are_final(run: Run) -> Flags:
    """In `either-side`, a pair that likes each other is matched, and neither interviews again."""
    if not _from_proposers_side(run):
        return _DOES_NOT_APPLY
    too_late = _had_earlier(run.applicant, run.mutual) | _had_earlier(run.position, run.mutual)
    return np.append(run.matched[run.mutual], ~too_late)


def waste_comes_from_few_proposers(run: Run) -> Flags:
    """In `either-side`, each like beyond n is by one who has met the last partner to be free."""
    if not (proposers := _from_proposers_side(run)):
        return _DOES_NOT_APPLY
    likes, proposer, partner = proposers
    at_taken = _had_earlier(partner, likes)
    last_free = partner[likes & ~at_taken][-1]
    has_met_it = _had_earlier(proposer, partner == last_free)
    return np.append(has_met_it[at_taken], np.count_nonzero(likes & ~at_taken) == run.n)


STEPS: dict[str, tuple[Callable[[Run], Flags], ...]] = {
    LOWER_BOUND: (
        unhappy_pairs_have_met,
        one_side_has_nearly_n_likes,
        few_mutual_likes_leave_many_unhappy,
        late_scores_are_repeated_likes,
        half_of_repeated_likes_are_unused,
    ),
    UPPER_BOUND: (mutual_likes_are_final, waste_comes_from_few_proposers),
}

# Model, n, m and trials. Only in small markets are A and B often both inhabited.
SAMPLES = (("uniform", 3, 3, 50), ("two-point", 6, 7, 15), ("uniform", 150, 150, 3))
_EITHER_SIDE_SAMPLES = (("uniform", 1000, 1000, 40), ("two-point", 1000, 1000, 20))


def runs_of(algorithm: str, seed: int) -> Iterator[Run]:
    # With one slot, the one-wave baselines would seldom end stable.
    options = Options(slots=1 if schedulers.load(algorithm).always_stable else 3)
    samples = SAMPLES + _EITHER_SIDE_SAMPLES if algorithm == "either-side" else SAMPLES
    for model, n, m, trials in samples:
        family = Family.parse(model, n, m)
        for trial in range(trials):
            trial_seed = family.seed(seed, trial)
            outcome, verdict = run_checked(family.build(trial_seed), algorithm, options, trial_seed)
            log = outcome.interviews
            applicant, position = log["applicant"], log["position"]
            likes = np.array([log["applicant_value"], log["position_value"]]) > _PRIOR
            matched = outcome.matching[applicant] == position
            yield Run(algorithm, n, m, verdict.stable, applicant, position, likes, matched)


def check_steps(seed: int) -> list[dict[str, Any]]:
    """A row for each step, like those of `check_lemmas`, with the schedulers that it applied to."""
    return judge_steps({name: list(runs_of(name, seed)) for name in schedulers.NAMES})


def judge_steps(runs: dict[str, list[Run]]) -> list[dict[str, Any]]:
    rows = []
    for proof, steps in STEPS.items():
        for step in steps:
            results = [(name, step(run)) for name in runs for run in runs[name]]
            rows.append(_row(proof, step, results))
    pooled = [(name, coins_are_fair(runs[name])) for name in runs]
    traces = sum(map(len, runs.values()))
    return [*rows, _row(LOWER_BOUND, coins_are_fair, pooled) | {"traces": traces}]


def _row(
    proof: str, step: Callable[..., Flags], results: list[tuple[str, Flags]]
) -> dict[str, Any]:
    applied = [(name, held) for name, held in results if len(held)]
    return {
        "name": step.__name__,
        "lemma": step.__doc__,
        "algorithm": proof,
        "traces": len(applied),
        "applied": sum(len(held) for _, held in applied),
        "violations": sum(int(np.count_nonzero(~held)) for _, held in applied),
        "schedulers": sorted({name for name, _ in applied}),
    }
