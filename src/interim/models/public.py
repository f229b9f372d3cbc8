"""Every agent has a quality, U[0, 1], which is everyone's prior for her."""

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
    priors = shared_priors(qualities(m, rng, best_first), qualities(n, rng, best_first))
    return Market(priors, noise(rng, sigma, distribution))
