"""A prior is the partner's quality plus a private taste, U[-1/2, 1/2]."""

import numpy as np

from interim.market.priors import matrix_priors
from interim.market.values import Market
from interim.models.noise import UNIFORM, noise
from interim.models.parts import qualities

STORES_PAIRS = True


def build(
    n: int,
    m: int,
    rng: np.random.Generator,
    *,
    sigma: float = 0.5,
    best_first: bool = False,
    distribution: str = UNIFORM,
) -> Market:
    applicant_prior = qualities(m, rng, best_first) + rng.uniform(-0.5, 0.5, (n, m))
    position_prior = qualities(n, rng, best_first)[:, None] + rng.uniform(-0.5, 0.5, (n, m))
    return Market(matrix_priors(applicant_prior, position_prior), noise(rng, sigma, distribution))
