"""Ties, broken the same way by `match` and `next`: by order of first appearance, or by lottery.

Each side stands in one order, which every agent of the other side uses. So the length and the
order of an applicant's list play no part.
"""

from collections.abc import Sequence
from hashlib import blake2b

import numpy as np

from interim.engine.proposal_lists import Order
from interim.errors import require_count
from interim.market.priors import Indices, indices
from interim_app.store.pairs import Table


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


def order_among_equals(table: Table, seed: int | None) -> Order:
    return Order(
        tie_places(table.applicants, "applicant", seed),
        tie_places(table.positions, "position", seed),
    )
