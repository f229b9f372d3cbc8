"""Hard instances: the values of `ordered`, with other orders of the priors.

An interview that goes badly puts the partner below every prior, and one that goes well leaves the
order as it was. As in `ordered`, the numbers stand for ones whose mean is their median.
"""

import numpy as np
from numpy.typing import NDArray

from interim.errors import require_choice
from interim.market.priors import Priors, floats, matrix_priors, shared_priors
from interim.market.values import Market, drawn_values
from interim.models.ordered import low_or_high

STORES_PAIRS = True
_LOWEST = 1.5  # in a table, priors that began at 1 would look like ranks

Ranks = NDArray[np.int_]  # by applicant and position, from 0 for the first choice


def build(n: int, m: int, rng: np.random.Generator, *, orders: str = "random") -> Market:
    require_choice("orders", orders, ORDERS)
    return Market(ORDERS[orders](n, m, rng), drawn_values(rng, low_or_high))


def _random(n: int, m: int, rng: np.random.Generator) -> Priors:
    """Each agent's order is independent of the others'."""
    hers = rng.permuted(np.tile(np.arange(m), (n, 1)), axis=1)
    its = rng.permuted(np.tile(np.arange(n), (m, 1)), axis=1)
    return _from_ranks(hers, its.T)


def _worst_first(n: int, m: int, rng: np.random.Generator) -> Priors:
    """Each side agrees, and the first applicant is the least wanted."""
    return shared_priors(floats(_LOWEST + np.arange(m)[::-1]), floats(_LOWEST + np.arange(n)))


def _cyclic(n: int, m: int, rng: np.random.Generator) -> Priors:
    """Applicant i ranks positions i, i + 1, ..., and position j ranks applicants j + 1, ..., j."""
    return _around_a_circle(np.arange(n), m)


def _shuffled(n: int, m: int, rng: np.random.Generator) -> Priors:
    """`cyclic` with the applicants numbered at random, so that their order helps no scheduler."""
    return _around_a_circle(rng.permutation(n), m)


def _around_a_circle(place: NDArray[np.int_], m: int) -> Priors:
    ahead = np.arange(m) - place[:, None]
    return _from_ranks(ahead % m, (-ahead - 1) % len(place))


def _from_ranks(hers: Ranks, its: Ranks) -> Priors:
    n, m = hers.shape
    return matrix_priors(_LOWEST + (m - 1) - hers, _LOWEST + (n - 1) - its)


ORDERS = {"random": _random, "worst-first": _worst_first, "cyclic": _cyclic, "shuffled": _shuffled}
