"""Every prior is 1/2, the mean, but a value is above it with chance rho rather than 1/2.

Values are uniform on each side of the prior and lie in [0, 1]. At rho = 1/2 they are U[0, 1].
"""

import numpy as np

from interim.errors import InputError
from interim.market.priors import shared_priors
from interim.market.values import Market, drawn_values


def _skewed(prior: float, chance: float, rho: float) -> float:
    # The two widths are as rho to 1 - rho, which keeps the mean at the prior.
    scale = prior / max(rho, 1 - rho)
    if chance < 1 - rho:
        return prior - scale * rho * (1 - chance / (1 - rho))
    return prior + scale * (1 - rho) * (1 - (1 - chance) / rho)


def build(n: int, m: int, rng: np.random.Generator, *, rho: float = 0.5) -> Market:
    if not 0 < rho < 1:
        raise InputError(f"rho must be above 0 and below 1, not {rho}")
    return Market(shared_priors(np.full(m, 0.5), np.full(n, 0.5)), drawn_values(rng, _skewed, rho))
