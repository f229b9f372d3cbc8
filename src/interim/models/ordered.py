"""The paper's two-sided ordered example, in small numbers that compare as its own do.

There, partner j of m has the prior 2^(m-j) and the values j/(m+1) or 2^(m-j+1) - j/(m+1). In
floating point the high value rounds up to the next prior from m = 51. Only the order matters:

    low 1 < ... < low m < prior m < high m < ... < prior 1 < high 1
"""

from fractions import Fraction

import numpy as np

from interim.market.priors import shared_priors
from interim.market.values import Market, drawn_values


def exact_points(rank: int, size: int) -> tuple[Fraction, Fraction, Fraction]:
    """The paper's low value, prior and high value for the partner of this rank, from 1."""
    low, prior = Fraction(rank, size + 1), Fraction(2 ** (size - rank))
    return low, prior, 2 * prior - low


def low_or_high(prior: float, chance: float, spread: float) -> float:
    return 1 / (prior + 1) if chance < 0.5 else prior + 0.5


def build(n: int, m: int, rng: np.random.Generator) -> Market:
    priors = shared_priors(np.arange(m, 0, -1.0), np.arange(n, 0, -1.0))
    return Market(priors, drawn_values(rng, low_or_high))
