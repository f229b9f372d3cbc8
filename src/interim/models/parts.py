"""Pieces that several models share."""

import numpy as np

from interim.market.priors import Floats


def qualities(size: int, rng: np.random.Generator, best_first: bool) -> Floats:
    quality = rng.random(size)
    return np.sort(quality)[::-1] if best_first else quality
