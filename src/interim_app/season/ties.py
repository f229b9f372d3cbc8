"""Ties, broken the same way by `match` and `next`: by order of first appearance, or by lottery.

Each side stands in one order, which every agent of the other side uses. So the length and the
order of an applicant's list play no part.
"""

from collections.abc import Sequence
from hashlib import blake2b

import numpy as np
import polars as pl
from numpy.typing import NDArray

from interim.errors import require_count
from interim.market.priors import MAX_PAIRS, RULED_OUT, Floats, Indices, indices, listed_pairs
from interim_app.tables.pairs import Table


def tie_places(names: Sequence[str], side: str, seed: int | None) -> Indices:
    """Each agent's place in the order of its side. The lower place wins a tie.

    A lottery ticket depends only on the seed and the name, so sorting the table or adding a late
    applicant leaves the others in the same order.
    """
    if seed is None:
        return indices(np.arange(len(names)))
    require_count("seed", seed, 0, 2**63 - 1)
    tickets = b"".join(
        blake2b(f"{int(seed)} {side} {name}".encode(), digest_size=8).digest() for name in names
    )
    return indices(np.argsort(np.argsort(np.frombuffer(tickets, "<u8"), kind="stable")))


def break_ties(
    table: Table, applicant_scores: Floats, position_scores: Floats, seed: int | None
) -> tuple[Floats, Floats]:
    """Both sides' scores for the listed pairs, rescaled so that no agent has two that are equal.

    Strict preferences and RULED_OUT are kept. A pair that has met wins a tie before the order is
    consulted.
    """
    applicant, position = listed_pairs(table.market.priors)
    position_places = tie_places(table.positions, "position", seed)[position]
    applicant_places = tie_places(table.applicants, "applicant", seed)[applicant]
    return (
        _strict(applicant_scores, position_places, table.held),
        _strict(position_scores, applicant_places, table.held),
    )


def _strict(scores: Floats, places: Indices, met: NDArray[np.bool_]) -> Floats:
    # Whole numbers below 2 ** 53, given the limits on pairs and agents, and so exact.
    level = np.where(scores > RULED_OUT, scores + 0.0, 0.0)
    if np.any(level != np.floor(level)) or np.abs(level).max(initial=0) > MAX_PAIRS:
        level = pl.Series(level).rank("dense").to_numpy()
    level = 2.0 * level + met
    return np.where(scores > RULED_OUT, level * (places.max(initial=0) + 1) - places, RULED_OUT)
