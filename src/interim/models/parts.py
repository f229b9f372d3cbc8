"""Pieces that several models share."""

import numpy as np

from interim.errors import InputError
from interim.market import Floats
from interim.oracle import Oracle, uniform_values


def uniform_noise(rng: np.random.Generator, sigma: float) -> Oracle:
    """Each value is its prior plus U[-sigma, sigma]."""
    if sigma < 0:
        raise InputError(f"sigma must be 0 or more, not {sigma}")
    return uniform_values(rng, sigma)


def qualities(size: int, rng: np.random.Generator, best_first: bool) -> Floats:
    quality = rng.random(size)
    return np.sort(quality)[::-1] if best_first else quality
