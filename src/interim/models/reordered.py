"""Hard instances: the values of `ordered`, with other orders of the priors.

An interview that goes badly puts the partner below every prior, and one that goes well leaves the
order as it was. As in `ordered`, the numbers stand for ones whose mean is their median.
"""

import numpy as np

from interim.errors import require_choice
from interim.market.priors import Floats, matrix_priors, shared_priors
from interim.market.values import Market, drawn_values
from interim.models.ordered import low_or_high

STORES_PAIRS = True
ORDERS = ("random", "worst-first", "cyclic")
_LOWEST = 1.5  # in a table, priors that began at 1 would look like ranks


def build(n: int, m: int, rng: np.random.Generator, *, orders: str = ORDERS[0]) -> Market:
    require_choice("orders", orders, ORDERS)
    if orders == "worst-first":  # each side agrees, and the first applicant is the least wanted
        priors = shared_priors(_LOWEST + np.arange(m)[::-1], _LOWEST + np.arange(n))
    elif orders == "random":
        priors = matrix_priors(_LOWEST + _shuffled(n, m, rng), _LOWEST + _shuffled(m, n, rng).T)
    else:  # applicant i ranks positions i, i + 1, ..., and position j ranks applicant j last
        applicant, position = np.ogrid[:n, :m]
        ahead = position - applicant
        priors = matrix_priors(_LOWEST + m - 1 - ahead % m, _LOWEST + ahead % n)
    return Market(priors, drawn_values(rng, low_or_high))


def _shuffled(raters: int, partners: int, rng: np.random.Generator) -> Floats:
    """By rater, the numbers below `partners` in an order of her own."""
    return rng.permuted(np.tile(np.arange(float(partners)), (raters, 1)), axis=1)
