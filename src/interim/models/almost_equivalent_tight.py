"""The worst case of the paper's almost-equivalent setting, in which its bounds are reached.

Priors lie between V_L and V_H, and a value is above V_H, or below V_L, with chance exactly
1/2 - phi. Each applicant's prior is a step above the one before, and a value between a prior and
V_H is within that step. So only a value above V_H ends a position's interviews.

With `sides="one"` only the positions are almost indifferent. Applicants then agree on each
position's quality, U[1, 2], and their values are within 1/2 of it.
"""

import numpy as np

from interim.errors import InputError, require_choice
from interim.market.priors import shared_priors
from interim.market.values import Market, drawn_values

V_L, V_H = 0.45, 0.55
_STEP = 1e-9  # the largest market's priors stay below V_H


def _value(prior: float, chance: float, phi: float) -> float:
    if prior > V_H:  # a quality, on the side that is not almost indifferent
        return prior + chance - 0.5
    tail = 0.5 - phi
    if chance < tail:
        return V_L * chance / tail
    if chance < 0.5:
        return V_L + (prior - V_L) * (chance - tail) / phi
    if chance < 1 - tail:
        return prior + _STEP * (chance - 0.5) / phi
    # The top piece is as wide as it must be for the mean to equal the prior.
    rest = tail * V_L / 2 + phi * (V_L + prior) / 2 + phi * (prior + _STEP / 2)
    width = 2 * ((prior - rest) / tail - V_H)
    return V_H + width * (1 - (1 - chance) / tail)


def build(
    n: int, m: int, rng: np.random.Generator, *, phi: float = 0.1, sides: str = "both"
) -> Market:
    if not 0 <= phi < 0.5:
        raise InputError(f"phi must be at least 0 and below 0.5, not {phi}")
    require_choice("sides", sides, ("both", "one"))
    position_prior = 0.5 + _STEP * np.arange(n)
    if sides == "one":
        priors = shared_priors(1 + rng.random(m), position_prior)
        return Market(priors, drawn_values(rng, _value, phi))
    priors = shared_priors(0.5 + _STEP * np.arange(m, 0, -1), position_prior)
    return Market(priors, drawn_values(rng, _value, phi), prior_ceiling=V_H)
