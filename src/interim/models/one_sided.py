"""Applicants agree on each position's quality, and positions expect 1/2 of everyone."""

import numpy as np

from interim.market.priors import shared_priors
from interim.market.values import Market
from interim.models.noise import UNIFORM, noise
from interim.models.parts import qualities


def build(
    n: int,
    m: int,
    rng: np.random.Generator,
    *,
    sigma: float = 0.5,
    best_first: bool = False,
    distribution: str = UNIFORM,
) -> Market:
    priors = shared_priors(qualities(m, rng, best_first), np.full(n, 0.5))
    return Market(priors, noise(rng, sigma, distribution))
