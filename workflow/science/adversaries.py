"""Markets that were built to defeat `sampling`. docs/theory/open-questions.md says which do.

Each is named like a model of one's own, as `workflow/science/adversaries.py:maze`, and needs m = n.
"""

import math
from typing import Any

import numpy as np

from interim import InputError
from interim.runs.interface import (
    Market,
    drawn_values,
    indices,
    listed_priors,
    matrix_priors,
    models,
    require_count,
    uniform_noise,
)

_COIN, _ENTRANT = 5.0, 13.0  # in the last two models, the only priors that an interview moves far
_SWING = 2.0
_SHARE_IN_CHAINS = 0.5  # which makes the doors times the places largest
_SURPRISE = 1 / 8  # the chance that a link opens its door


def rare_dislikes(
    n: int, m: int, rng: np.random.Generator, *, orders: str = "shuffled", rate: float = 0.1
) -> Market:
    """With chance `rate` a partner falls below every prior. Otherwise it keeps its place.

    As in `reordered`, the numbers stand for ones whose mean is their median.
    """
    if not 0 <= rate <= 0.5:
        raise InputError(f"rate must be from 0 to 0.5, not {rate}")
    return Market(_priors(n, m, rng, orders), drawn_values(rng, _seldom_low, rate))


def mild_dislikes(
    n: int, m: int, rng: np.random.Generator, *, orders: str = "shuffled", places: float = 8.0
) -> Market:
    """An interview moves a partner up or down by at most so many `places`."""
    return Market(_priors(n, m, rng, orders), uniform_noise(rng, places))


def _priors(n: int, m: int, rng: np.random.Generator, orders: str) -> Any:
    """Those of `reordered`, or `opposed`: the lower she ranks it, the higher it ranks her."""
    if orders != "opposed":
        return models.load("reordered").build(n, m, rng, orders=orders).priors
    ranks = rng.permuted(np.tile(np.arange(m), (n, 1)), axis=1)
    return matrix_priors(m + 0.5 - ranks, 1.5 + ranks + rng.random((n, m)) / 4)


def _seldom_low(prior: float, chance: float, rate: float) -> float:
    return 1 / (prior + 1) if chance < rate else prior + (chance - 0.5) / 4


def maze(n: int, m: int, rng: np.random.Generator) -> Market:
    """One displacement passes through √n layers, and at each a coin chooses between two ways on.

    All but the last applicant hold the position of their own number. The last position is free.
    """
    require_count("n", n, 4, 10**6)
    width, holder = math.isqrt(n), np.arange(n - 1)
    first = rng.integers(width, size=n - 1)
    second = (first + rng.integers(1, width, size=n - 1)) % width
    next_layer = (holder // width + 1) * width
    first, second = np.minimum(next_layer + np.array([first, second]), n - 1)
    blocks = [
        (holder, holder, 10, 6),
        (holder, first, _COIN, 10),
        (holder[first != second], second[first != second], 4, 10),
        (n - 1, 0, 10, 10),
    ]
    return _from_blocks(n, m, blocks, rng)


def trapdoor_by_likes(n: int, m: int, rng: np.random.Generator) -> Market:
    """`trapdoor`, but a door opens only if a scheduler holds an interview before it is needed.

    Each link of a chain has a prize, a position that an entrant wins three times in four. The
    fourth time, a coin sends a rival there first, whose prior is just above the entrant's. Either
    way the loser passes the displacement on to the next link. But if the entrant was interviewed
    early, and was liked, she displaces the rival, who takes the door.
    """
    require_count("n", n, 200, 20_000)
    doors = 1
    while 4 * (doors + 1) * _links(doors + 1) <= _SHARE_IN_CHAINS * n:
        doors += 1
    links = _links(doors)
    ranked = n - 4 * doors * links
    places = ranked - doors - 1

    rank, stage = np.arange(ranked)[:, None], np.arange(doors)[:, None]
    link = 4 * (stage * links + np.arange(links))
    rival, holder, entrant, last = (ranked + link + k for k in range(4))
    first = np.hstack([ranked - 1 - stage, last[:, :-1]])
    place, door = np.arange(places), places + stage
    coin, prize, middle, end = (places + doors + link + k for k in range(4))
    blocks = [
        (doors - 1 - stage, door, 30, 6),
        (rank, place, 20 - place / n, 20 - rank / n),
        # Who holds what until the displacement comes.
        (rival, coin, 10, _COIN - 1),
        (holder, prize, 10, 6),
        (entrant, middle, 10, 6),
        (last, end, 10, 6),
        # Where each turns next.
        (first, coin, _COIN, _COIN),
        (first, middle, 4, 10),
        (rival, prize, 8, _ENTRANT + 1),
        (rival, door, 4, 10),
        (holder, middle, 8, 9),
        (holder, end, 4, 10),
        (entrant, prize, 8, _ENTRANT),
        (entrant, end, 4, 9),
        (np.append(last[:, -1], places), n - 1, 4, 6),  # the one free position
    ]
    return _from_blocks(n, m, blocks, rng)


def _links(doors: int) -> int:
    """Enough that all doors open with chance 7/8, if every entrant is interviewed in time."""
    return math.ceil(math.log(8 * doors) / -math.log(1 - _SURPRISE))


def _from_blocks(n: int, m: int, blocks: list[Any], rng: np.random.Generator) -> Market:
    """A block has applicants, positions, their priors and the positions', which broadcast."""
    if m != n:
        raise InputError(f"this model needs m = n, not m = {m} and n = {n}")
    pairs = np.hstack([np.reshape(np.broadcast_arrays(*block), (4, -1)) for block in blocks])
    applicant, position, hers, its = pairs[:, np.lexsort((pairs[1], pairs[0]))]
    priors = listed_priors(n, indices(applicant), indices(position), hers, its, indices(np.ones(n)))
    return Market(priors, drawn_values(rng, _swinging, 0.1 / n))


def _swinging(prior: float, chance: float, spread: float) -> float:
    swing = math.copysign(_SWING, chance - 0.5) if prior in (_COIN, _ENTRANT) else 0.0
    return prior + swing + spread * (2 * chance - 1)
