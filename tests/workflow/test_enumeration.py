"""The simulator against exact chances."""

from collections import Counter
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from scipy.stats import chisquare

import interim
from interim.market.priors import matrix_priors
from interim.market.values import Market, stored_values
from interim.models.family import Family
from interim.options import Options
from interim.runs.schedule import schedule
from science.enumeration import MODELS, interview_chances, mean_interviews

TRIALS = 10_000


def interviews(market):
    return len(schedule(market, "sequential", Options()).interviews)


def fit(counts, chances):
    assert set(counts) <= set(chances)
    expected = [float(chance * TRIALS) for chance in chances.values()]
    return chisquare([counts[number] for number in chances], expected).pvalue


def test_the_smallest_markets():
    assert mean_interviews("uniform", 2, 2) == Fraction(361, 128)
    assert mean_interviews("two-point", 2, 2) == Fraction(89, 32)
    # Alone, she stops at the first like or when no position is left.
    assert mean_interviews("uniform", 1, 5) == 2 - Fraction(1, 16)


@pytest.mark.parametrize(("n", "m"), [(2, 2), (2, 3), (3, 2)])
def test_the_simulator_gives_the_exact_chances_over_every_two_point_market(n, m):
    priors = matrix_priors(np.full((n, m), 0.5), np.full((n, m), 0.5))
    tables = list(product(product((0.0, 1.0), repeat=n * m), repeat=2))
    counts = Counter(interviews(Market(priors, stored_values(*table))) for table in tables)
    chances = {number: Fraction(count, len(tables)) for number, count in counts.items()}
    assert chances == interview_chances("two-point", n, m)


@pytest.mark.parametrize(("n", "m"), [(2, 2), (3, 2), (3, 3)])
@pytest.mark.parametrize("model", MODELS)
def test_random_trials_fit_their_own_model_and_not_the_other(model, n, m):
    family = Family.parse(model, n, m)
    counts = Counter(interviews(family.build(seed)) for seed in range(TRIALS))
    assert sum(interview_chances(model, n, m).values()) == 1
    assert fit(counts, interview_chances(model, n, m)) > 1e-3
    if n == m:
        (other,) = set(MODELS) - {model}
        assert fit(counts, interview_chances(other, n, m)) < 1e-3


def test_another_model_is_refused():
    with pytest.raises(interim.InputError, match="ordered"):
        interview_chances("ordered", 2, 2)
