"""Priors tell only which of a few tiers an agent's quality falls in."""

import numpy as np

from interim.errors import require_count
from interim.market.priors import MAX_AGENTS, shared_priors
from interim.market.values import Market
from interim.models.noise import UNIFORM, noise
from interim.models.parts import qualities


def build(
    n: int,
    m: int,
    rng: np.random.Generator,
    *,
    sigma: float = 0.5,
    tiers: int = 5,
    best_first: bool = False,
    distribution: str = UNIFORM,
) -> Market:
    require_count("tiers", tiers, 1, MAX_AGENTS)
    priors = (np.floor(tiers * qualities(size, rng, best_first)) / tiers for size in (m, n))
    return Market(shared_priors(*priors), noise(rng, sigma, distribution))
