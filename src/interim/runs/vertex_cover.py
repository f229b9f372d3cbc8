"""The fewest agents that touch every pair. By König's theorem it is a maximum matching's size."""

import numpy as np

from interim.compiled import kernel
from interim.market.priors import NOBODY, Indices, Offsets, indices, offsets


def smallest_cover(pairs: Offsets) -> int:
    """`pairs` has rows of (applicant, position), sorted by applicant."""
    if not len(pairs):
        return 0
    start, neighbours = offsets(np.bincount(pairs[:, 0])), indices(pairs[:, 1])
    n, m = len(start) - 1, int(neighbours.max()) + 1
    position_of, applicant_at = np.full(n, NOBODY, np.int32), np.full(m, NOBODY, np.int32)
    reached_from, queue = np.full(m, NOBODY, np.int32), np.empty(n, np.int32)
    # Those with few pairs first, which leaves few paths to search for.
    order = np.argsort(np.diff(start), kind="stable")
    return _match(start, neighbours, order, position_of, applicant_at, reached_from, queue)


@kernel
def _match(
    start: Offsets,
    neighbours: Indices,
    order: Offsets,
    position_of: Indices,
    applicant_at: Indices,
    reached_from: Indices,
    queue: Indices,
) -> int:
    """Search breadth first for an augmenting path from each applicant."""
    size = 0
    for root in order:
        queue[0] = root
        head, tail = 0, 1
        free = NOBODY
        while head < tail and free == NOBODY:
            applicant = queue[head]
            head += 1
            for position in neighbours[start[applicant] : start[applicant + 1]]:
                if reached_from[position] == NOBODY:
                    reached_from[position] = applicant
                    if applicant_at[position] == NOBODY:
                        free = position
                        break
                    queue[tail] = applicant_at[position]
                    tail += 1
        if free == NOBODY:
            continue  # what a failed search reached can never help, so it stays marked
        size += 1
        while free != NOBODY:
            applicant = reached_from[free]
            applicant_at[free] = applicant
            left = position_of[applicant]
            position_of[applicant] = free
            free = left
        for applicant in queue[:tail]:
            reached_from[position_of[applicant]] = NOBODY
    return size
