"""Every mean and median is 1/2, but each pair has an asymmetric distribution of its own.

A distribution's width and shape depend on who rates and on who is rated. Drawn anew for each pair,
they would need no table, but the values would then be identically distributed after all.
"""

import numpy as np

from interim.market.priors import Floats, matrix_priors
from interim.market.values import Market, Oracle, stored_values

STORES_PAIRS = True
_POWERS = 0.25, 1.5


def _shapes(raters: int, partners: int, rng: np.random.Generator) -> list[Floats]:
    """By rater and partner: the width, the power above the prior, and the power below it."""
    width = rng.uniform(0.1, 1, (raters, 1)) * rng.uniform(0.1, 1, partners)
    return [width, rng.uniform(*_POWERS, (raters, 1)), rng.uniform(*_POWERS, partners)]


def _values(shapes: list[Floats], rng: np.random.Generator) -> Floats:
    """By rater and partner, 1/2 plus or minus a power of U[0, 1]."""
    width, power_above, power_below = shapes
    draw = rng.uniform(-1, 1, width.shape)
    power = np.where(draw > 0, power_above, power_below)
    # (1 + p) U^p has mean 1 for every p, so the two halves balance.
    distance = width * (1 + power) * np.abs(draw) ** power / (1 + max(_POWERS))
    values: Floats = 0.5 + np.copysign(distance / 2, draw)
    return values


def build(n: int, m: int, rng: np.random.Generator) -> Market:
    priors = matrix_priors(np.full((n, m), 0.5), np.full((n, m), 0.5))
    hers = _shapes(n, m, rng)
    applicant_value = _values(hers, rng)
    its = _shapes(m, n, rng)
    position_value = _values(its, rng)

    def draw(rng: np.random.Generator) -> Oracle:
        return stored_values(_values(hers, rng).ravel(), _values(its, rng).T.ravel())

    true_values = stored_values(applicant_value.ravel(), position_value.T.ravel())
    return Market(priors, true_values, draw=draw)
