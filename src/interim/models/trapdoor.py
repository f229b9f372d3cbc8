"""A hard instance: again and again, a surprise moves everyone on a long ladder down by a place.

Each side agrees on the order within the ladder, so its last applicant is left over. She sets off a
chain of coins, pairs in which the applicant's value is far above or below her prior. On the priors
the chain ends at a free position. Almost surely some coin disappoints, and its applicant takes a
door. The door's holder enters the ladder at the top, and the next one left over sets off the next
chain. docs/theory/open-questions.md has the table of priors and the proofs.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from interim.market.priors import indices, listed_priors, require_listable
from interim.market.values import Market, drawn_values

_COIN = 5.0  # the applicant's prior at a coin, and no other prior
_SWING = 2.0


def _links(doors: int) -> int:
    """The applicants in each chain: enough that all doors open with chance 7/8."""
    return (doors - 1).bit_length() + 2


def _doors(n: int) -> int:
    """The most that leave the ladder as many places as there are doors."""
    doors = 0
    while (doors + 1) * (_links(doors + 1) + 2) < n:
        doors += 1
    return doors


def positions(n: int) -> int:
    return n + _doors(n)


def _value(prior: float, chance: float, spread: float) -> float:
    swing = math.copysign(_SWING, chance - 0.5) if prior == _COIN else 0.0
    return prior + swing + spread * (2 * chance - 1)


def build(n: int, m: int, rng: np.random.Generator) -> Market:
    doors = _doors(n)
    links = _links(doors)
    ranked = n - doors * links  # the applicants whom the ladder would take
    places = ranked - doors - 1
    require_listable(ranked * places, "model trapdoor")

    # Applicants: the ladder's, best first, and then the chains'. A row is a door and its chain.
    rank, stage = np.arange(ranked)[:, None], np.arange(doors)[:, None]
    chain = np.hstack([ranked - 1 - stage, ranked + stage * links + np.arange(links)])
    # Positions: the ladder's, best first, the doors, the chains', and one for the last left over.
    place, door = np.arange(places), places + stage
    coin = places + doors + stage * (links + 1) + np.arange(links + 1)
    blocks: list[tuple[ArrayLike, ...]] = [  # applicant, position, her prior, its prior
        (doors - 1 - stage, door, 30, 6),
        (rank, place, 20 - place / n, 20 - rank / n),
        (chain[:, 1:], coin[:, :-1], 10, 6),
        (chain, coin, _COIN, 10),
        (chain, door, 4, 10),
        (places, n + doors - 1, 4, 6),
    ]
    pairs = np.hstack([np.reshape(np.broadcast_arrays(*block), (4, -1)) for block in blocks])
    applicant, position, hers, its = pairs[:, np.lexsort((pairs[1], pairs[0]))]
    seats = indices(np.ones(n + doors))
    priors = listed_priors(n, indices(applicant), indices(position), hers, its, seats)
    return Market(priors, drawn_values(rng, _value, 0.1 / n))
