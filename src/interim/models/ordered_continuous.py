"""`ordered` with each of its two points spread over an interval too small to change the order."""

import numpy as np

from interim.market.priors import shared_priors
from interim.market.values import Market, drawn_values


def _near_low_or_high(prior: float, chance: float, spread: float) -> float:
    if chance < 0.5:
        return 1 / (prior + 1.25 - chance)
    return prior + chance - 0.25


def build(n: int, m: int, rng: np.random.Generator) -> Market:
    priors = shared_priors(np.arange(m, 0, -1.0), np.arange(n, 0, -1.0))
    return Market(priors, drawn_values(rng, _near_low_or_high))
