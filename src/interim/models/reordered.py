"""Hard instances: the values of `ordered`, with other orders of the priors.

An interview that goes badly puts the partner below every prior, and one that goes well leaves the
order as it was. As in `ordered`, the numbers stand for ones whose mean is their median.
"""

import numpy as np
from numpy.typing import NDArray

from interim.errors import require_choice
from interim.market.priors import Priors, matrix_priors, shared_priors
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
    return shared_priors(_LOWEST + np.arange(m)[::-1], _LOWEST + np.arange(n))


def _cyclic(n: int, m: int, rng: np.random.Generator) -> Priors:
    """Applicant i ranks positions i, i + 1, ..., and position j ranks applicants j + 1, ..., j."""
    applicant, position = np.ogrid[:n, :m]
    return _from_ranks((position - applicant) % m, (applicant - position - 1) % n)


def _decoy(n: int, m: int, rng: np.random.Generator) -> Priors:
    """Built to mislead a scheduler that goes by who is wanted most.

    Applicant i puts position i first, and the rest by index. The first third of the positions
    prefer later applicants, and the others prefer earlier ones.
    """
    applicant, position = np.ogrid[:n, :m]
    own = applicant % m
    hers = np.where(position == own, 0, position + (position < own))
    its = np.where(position < m // 3, n - 1 - applicant, applicant)
    return _from_ranks(hers, its)


def _from_ranks(hers: Ranks, its: Ranks) -> Priors:
    n, m = hers.shape
    return matrix_priors(_LOWEST + (m - 1) - hers, _LOWEST + (n - 1) - its)


ORDERS = {"random": _random, "worst-first": _worst_first, "cyclic": _cyclic, "decoy": _decoy}
