"""A lazy minimum-tree in one array: node k has children 2k and 2k + 1, and the leaves come last.

An inner node is only a lower bound on its leaves. Raising a leaf, which is nearly all that
happens to bars, then costs one write, and searches tighten the bounds that mislead them.
"""

import numpy as np

from interim.compiled import inline, unsigned
from interim.market.priors import Floats

_NEAR = 8  # leaves that are quicker to scan than to reach through the tree


def empty_tree(size: int) -> Floats:
    return np.empty(2 << size.bit_length())


@inline
def leaf(tree: Floats, place: int) -> int:
    return unsigned((len(tree) >> 1) + place)


@inline
def reset(tree: Floats, size: int) -> None:
    """Forget the bounds. The caller writes the first `size` leaves."""
    tree[: leaf(tree, 0)] = -np.inf
    tree[leaf(tree, size)] = -np.inf  # a sentinel that ends every search


@inline
def lower(tree: Floats, place: int, value: float) -> None:
    node = leaf(tree, place)
    while node and tree[node] > value:
        tree[node] = value
        node >>= 1


@inline
def first_below(tree: Floats, start: int, threshold: float) -> int:
    """The first place from `start` whose value is below a finite `threshold`, or else `size`."""
    leaves = leaf(tree, 0)
    for place in range(start, start + _NEAR):
        if tree[leaf(tree, place)] < threshold:
            return place
    node = leaves + place
    while True:
        if tree[node] >= threshold:
            while node & 1:
                node >>= 1
                tree[node] = min(tree[2 * node], tree[2 * node + 1])
            node += 1
        elif node < leaves:
            node *= 2
        else:
            return node - leaves
