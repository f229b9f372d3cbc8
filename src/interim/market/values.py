"""The hidden values. Schedulers hand an `Oracle` to `state.interview` and never look inside."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from interim.compiled import Quantile, address_of, call_quantile, inline, kernel
from interim.errors import InputError
from interim.market.limits import Limits
from interim.market.priors import (
    Floats,
    Indices,
    Priors,
    find_pair,
    floats,
    listed_pairs,
    listed_priors,
    shared_priors,
)

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_NONE = floats([])

# These two stand in place of a quantile function's address.
_UNIFORM = 1  # most models' noise, so worth sparing the call
_INTERPOLATED = 2

# The log odds of the chances at which `interpolated_noise` is given its quantiles.
_WIDEST_LOG_ODDS = 30.0
LOG_ODDS = np.linspace(-_WIDEST_LOG_ODDS, _WIDEST_LOG_ODDS, 8193)


class Oracle(NamedTuple):
    """Values drawn on demand if `quantile` is set, else stored for each listed pair."""

    quantile: int
    spread: float
    key: np.uint64
    swapped: bool
    applicant_value: Floats
    position_value: Floats
    noise: Floats = _NONE  # its quantiles, if they are interpolated


Draw = Callable[[np.random.Generator], Oracle]  # other values, from the same distributions


@dataclass(frozen=True)
class Market:
    priors: Priors
    oracle: Oracle
    prior_ceiling: float | None = None  # the paper's V_H; by default the highest prior
    limits: Limits | None = None
    draw: Draw | None = None  # if the values are stored, and yet their distributions are known


def distributions(market: Market) -> Draw:
    """How to draw fresh values for every pair. It tells nothing of the true ones."""
    if market.draw:
        return market.draw
    if not market.oracle.quantile:
        return _refuse_to_draw
    keyless = market.oracle._replace(key=np.uint64(0))
    return lambda rng: keyless._replace(key=_new_key(rng))


def _refuse_to_draw(rng: np.random.Generator) -> Oracle:
    raise InputError(
        "this scheduler draws from the distributions of the values, and this market has none. "
        "A table never has them. A model of your own must return a function `draw`."
    )


def _new_key(rng: np.random.Generator) -> np.uint64:
    return np.uint64(rng.bit_generator.random_raw())


def _drawn(rng: np.random.Generator, quantile: int, spread: float) -> Oracle:
    return Oracle(quantile, float(spread), _new_key(rng), False, _NONE, _NONE)


def drawn_values(rng: np.random.Generator, quantile: Quantile, spread: float = 0.0) -> Oracle:
    """Values `quantile(prior, chance, spread)`, with one uniform chance per pair and side."""
    return _drawn(rng, address_of(quantile), spread)


def uniform_noise(rng: np.random.Generator, sigma: float) -> Oracle:
    """Each value is its prior plus U[-sigma, sigma]."""
    if sigma < 0:
        raise InputError(f"sigma must be 0 or more, not {sigma}")
    return _drawn(rng, _UNIFORM, sigma)


def interpolated_noise(rng: np.random.Generator, quantiles: Floats) -> Oracle:
    """Each value is its prior plus a noise that has these quantiles at `LOG_ODDS`."""
    return _drawn(rng, _INTERPOLATED, 0.0)._replace(noise=floats(quantiles))


def stored_values(applicant_value: Floats, position_value: Floats) -> Oracle:
    """Values for each listed pair, NaN where unknown."""
    return Oracle(0, 0.0, np.uint64(0), False, floats(applicant_value), floats(position_value))


@inline
def _mix(word: np.uint64) -> np.uint64:
    """The output function of SplitMix64."""
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return word ^ (word >> np.uint64(31))


@inline
def _chance(word: np.uint64) -> float:
    """U[0, 1), from the 53 bits that a float can hold."""
    return float(np.int64(_mix(word) >> np.uint64(11))) * 2.0**-53


@inline
def _interpolate(quantiles: Floats, chance: float) -> float:
    share = (math.log(chance / (1 - chance)) / _WIDEST_LOG_ODDS + 1) / 2
    place = min(max(share, 0.0), 1.0) * (len(quantiles) - 1)
    below = min(int(place), len(quantiles) - 2)
    return float(quantiles[below] + (place - below) * (quantiles[below + 1] - quantiles[below]))


@inline
def _value(oracle: Oracle, prior: float, chance: float) -> float:
    if oracle.quantile == _UNIFORM:
        return prior + oracle.spread * (2 * chance - 1)
    if oracle.quantile == _INTERPOLATED:
        return prior + _interpolate(oracle.noise, chance)
    return call_quantile(oracle.quantile, prior, chance, oracle.spread)


@inline
def reveal(oracle: Oracle, priors: Priors, applicant: int, position: int) -> tuple[float, float]:
    """The applicant's value and the position's: a pure function of the key and the pair."""
    applicant_entry, position_entry = position, applicant
    if not priors.shared:
        applicant_entry = position_entry = find_pair(priors, applicant, position)
        if not oracle.quantile:
            return oracle.applicant_value[applicant_entry], oracle.position_value[position_entry]
    row, column = (position, applicant) if oracle.swapped else (applicant, position)
    both = np.uint64(row) << np.uint64(32) | np.uint64(column)
    pair = _mix(both * _GOLDEN + oracle.key)
    step = np.uint64(0) - _GOLDEN if oracle.swapped else _GOLDEN
    return (
        _value(oracle, priors.applicant_prior[applicant_entry], _chance(pair + step)),
        _value(oracle, priors.position_prior[position_entry], _chance(pair - step)),
    )


@kernel
def _reveal_many(
    oracle: Oracle, priors: Priors, applicant: Indices, position: Indices, values: Floats
) -> None:
    for k in range(len(applicant)):
        values[0, k], values[1, k] = reveal(oracle, priors, applicant[k], position[k])


def all_values(market: Market) -> tuple[Floats, Floats]:
    """Both values of every pair in `listed_pairs`. For tables and comparisons, not schedulers."""
    applicant, position = listed_pairs(market.priors)
    values = np.empty((2, len(applicant)))
    _reveal_many(market.oracle, market.priors, applicant, position, values)
    return values[0], values[1]


def swap_sides(market: Market) -> Market:
    """The same one-seat market with the positions cast as applicants."""
    priors, limits, draw = market.priors, None, distributions(market)
    if market.limits:
        limits = Limits(*(np.roll(by_agent, priors.m) for by_agent in market.limits))
    if priors.shared:
        priors = shared_priors(priors.position_prior, priors.applicant_prior)
    else:
        applicant, position = listed_pairs(priors)
        order = np.argsort(position, kind="stable")
        order = order[priors.seats[position[order]] > 0]
        expected = priors.position_prior[order], priors.applicant_prior[order]
        seats = np.ones(priors.n, np.int32)
        priors = listed_priors(priors.m, position[order], applicant[order], *expected, seats)

    def swap(oracle: Oracle) -> Oracle:
        if oracle.quantile:  # as it always is where priors are shared
            return oracle._replace(swapped=not oracle.swapped)
        return stored_values(oracle.position_value[order], oracle.applicant_value[order])

    return Market(
        priors, swap(market.oracle), market.prior_ceiling, limits, lambda rng: swap(draw(rng))
    )
