"""Every prior is 1/2 and every value is 0 or 1, evenly."""

import numpy as np

from interim.market.priors import shared_priors
from interim.market.values import Market, drawn_values


def _zero_or_one(prior: float, chance: float, spread: float) -> float:
    return 0.0 if chance < 0.5 else 1.0


def build(n: int, m: int, rng: np.random.Generator) -> Market:
    return Market(shared_priors(np.full(m, 0.5), np.full(n, 0.5)), drawn_values(rng, _zero_or_one))
