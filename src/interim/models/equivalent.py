"""The paper's ex-ante equivalent market, with any distribution: every prior is 1/2."""

import numpy as np

from interim.market.priors import shared_priors
from interim.market.values import Market
from interim.models.noise import UNIFORM, noise


def build(
    n: int, m: int, rng: np.random.Generator, *, sigma: float = 0.5, distribution: str = UNIFORM
) -> Market:
    return Market(shared_priors(np.full(m, 0.5), np.full(n, 0.5)), noise(rng, sigma, distribution))
