"""Each rule passes a true world and stops the false ones, at the default study's sizes and noise.

The committed summary supplies the sizes, the trials and the width of the noise.
Run as a script with a number of draws, this prints how often each world comes out consistent.
"""

import sys
from functools import cache
from itertools import islice

import numpy as np
import polars as pl
import pytest
from power_worlds import WORLDS

from markets import ROOT
from science import predictions
from science.claims import CLAIMS, Study
from science.claims.table import judge
from science.evidence import CONSISTENT
from study.measures import CELL, EXTRA_LIKES
from study.results import read_summary
from study.summary import chance_of_liking

FIRST_DRAWS, DRAWS = 30, 200
BY_NUMBER = {claim.number: claim for claim in CLAIMS}
# All that the rules read beside what is drawn. Each further column would slow every filter.
LABELS = [*CELL, "variant", "epsilon", "phi", "rho", "trials", "parallel_rounds"]
EVENTS = "unstable", "fell_back", "overloaded"
SOUND_EXHIBITS = {
    "bad_realization": {"blocking": [["a1", "p2"]]},
    "bad_realization_nearly_all": {"interviews": 24, "blocking": [["a1", "p2"]]},
    "tied_example": {"blocking": [], "repaired_stable": True},
}
FALSE_WORLDS = [(number, name) for number, worlds in WORLDS.items() for name in worlds.false]


@cache
def committed():
    return Study.of(read_summary(ROOT / "data/summary.csv"), {}).summary


class Sampler:
    """Draws the summaries that the default grid would give in one world."""

    def __init__(self, experiments, *laws):
        rows = committed().filter(pl.col("experiment").is_in(experiments))
        rows = rows.with_columns(**dict.fromkeys([*EVENTS, "unseen", "spread"], 0.0))
        for law in laws:
            rows = rows.with_columns(**law)
        self.labels, self.rng = rows.select(LABELS), np.random.default_rng(0)
        self.n, self.trials = rows["n"].to_numpy(), rows["trials"].to_numpy()
        models = rows.select("model", "parameters").rows()
        self.rho = np.array([chance_of_liking(*model) or 0.5 for model in models])
        self.columns = {name: rows[name].to_numpy() for name in rows.columns}
        spare = np.clip(self.column("m") - self.n, 0, 2)
        law = np.array([predictions.extra_likes_chances(count) for count in range(3)])[spare]
        # Taking twice as much from one extra like, and giving as much to two, keeps the mean.
        law[:, :3] += np.outer(self.column("spread"), [1, -2, 1])
        self.extra_likes, self.has_extra_likes = law, "excess" in experiments

    def column(self, name):
        return self.columns[name]

    def error(self, measure):
        return self.column(f"{measure}_ci") / 1.96

    def width(self, measure):
        """An interval's width is itself an estimate."""
        spread = self.rng.chisquare(self.trials - 1) / (self.trials - 1)
        return self.column(f"{measure}_ci") * np.sqrt(spread)

    def normal(self):
        return self.rng.standard_normal(len(self.n))

    def interviews(self):
        """With `liked`, correlated so that liked - ρ·interviews has a martingale's variance."""
        mean, rho = self.column("interviews"), self.rho
        raw, sharp = rho * self.error("interviews"), self.error("liked")
        covariance = (raw**2 + sharp**2 - rho * (1 - rho) * mean / self.trials) / 2
        correlation = np.clip(covariance / np.maximum(raw * sharp, 1e-12), -1, 1)
        shared = self.normal()
        own = correlation * shared + np.sqrt(1 - correlation**2) * self.normal()
        interviews = mean + self.column("unseen") + raw / rho * shared
        liked, width = rho * mean + sharp * own, self.width("interviews")
        return {
            "interviews": interviews,
            "interviews_ci": width,
            "interviews_per_applicant": interviews / self.n,
            "interviews_per_applicant_ci": width / self.n,
            "liked": liked,
            "excess": (liked - self.n) / rho,
            "excess_ci": self.width("liked") / rho,
        }

    def events(self):
        fell_back = self.rng.binomial(self.trials, self.column("fell_back"))
        unstable = self.rng.binomial(self.trials - fell_back, self.column("unstable"))
        return {
            "fell_back_trials": fell_back,
            "finished_trials": self.trials,
            "finished_unstable_trials": unstable,
            "stable_trials": self.trials - unstable,
            "stable_without_fallback_trials": self.trials - fell_back - unstable,
            "overloaded_trials": self.rng.binomial(self.trials, self.column("overloaded")),
        }

    def draw(self):
        columns = self.interviews() | self.events()
        if self.has_extra_likes:
            counts = self.rng.multinomial(self.trials, self.extra_likes)
            columns |= dict(zip(EXTRA_LIKES, counts.T, strict=True))
        for measure in ("rounds", "busiest_agent_tail", "match_value"):
            columns[measure] = self.column(measure) + self.error(measure) * self.normal()
            columns[f"{measure}_ci"] = self.width(measure)
        return self.labels.hstack(pl.DataFrame(columns))


def passes(number, *changes):
    """For one invented study after another, whether the claim comes out consistent."""
    sampler = Sampler(WORLDS[number].experiments, WORLDS[number].true, *changes)
    while True:
        study = Study(sampler.draw(), SOUND_EXHIBITS)
        yield judge(BY_NUMBER[number], study)["verdict"] == CONSISTENT


def share_wrong(outcomes, right):
    """Most rules are never wrong, so only one that errs early gets all the draws.

    A rule that is wrong a tenth of the time gets through once in 20, as with 100 fixed draws.
    """
    wrong = [outcome != right for outcome in islice(outcomes, FIRST_DRAWS)]
    if any(wrong):
        wrong += [outcome != right for outcome in islice(outcomes, DRAWS - FIRST_DRAWS)]
    return np.mean(wrong)


@pytest.mark.parametrize("number", WORLDS)
def test_the_true_world_is_consistent(number):
    assert share_wrong(passes(number), right=True) <= 0.05


@pytest.mark.parametrize(("number", "name"), FALSE_WORLDS)
def test_a_false_world_is_not(number, name):
    assert share_wrong(passes(number, WORLDS[number].false[name]), right=False) <= 0.05


def test_every_claim_that_rests_on_trials_has_its_worlds():
    elsewhere = {*range(30, 35), *range(38, 42)}  # in test_optimum.py and test_open_questions.py
    # test_claims.py spoils the exhibits of these three.
    assert BY_NUMBER.keys() - WORLDS.keys() - elsewhere == {15, 26, 27}
    assert all(worlds.false for worlds in WORLDS.values())


if __name__ == "__main__":
    for number, worlds in WORLDS.items():
        for name, changes in ({"true": {}} | worlds.false).items():
            share = np.mean(list(islice(passes(number, changes), int(sys.argv[1]))))
            print(f"{number:2} {share:6.1%}  {name}")
