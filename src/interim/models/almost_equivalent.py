"""Priors lie within epsilon of 1/2, so the paper's phi is at most 2 epsilon."""

import numpy as np

from interim.errors import InputError
from interim.market.priors import matrix_priors
from interim.market.values import Market, uniform_noise

STORES_PAIRS = True


def build(n: int, m: int, rng: np.random.Generator, *, epsilon: float = 0.01) -> Market:
    if not 0 <= epsilon < 0.25:
        raise InputError(f"epsilon must be at least 0 and below 0.25, not {epsilon}")
    priors = matrix_priors(*(0.5 + rng.uniform(-epsilon, epsilon, (2, n, m))))
    return Market(priors, uniform_noise(rng, 0.5), prior_ceiling=0.5 + epsilon)
