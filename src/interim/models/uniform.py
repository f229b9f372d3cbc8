"""The paper's main setting: every prior is 1/2 and every value is U[0, 1]."""

import numpy as np

from interim.market.priors import shared_priors
from interim.market.values import Market, uniform_noise


def build(n: int, m: int, rng: np.random.Generator) -> Market:
    return Market(shared_priors(np.full(m, 0.5), np.full(n, 0.5)), uniform_noise(rng, 0.5))
