"""Keeps a chain's states few without losing any of their chance."""

from collections.abc import Callable, Hashable, Mapping
from typing import TypeVar

State = TypeVar("State", bound=Hashable)


def merge_unlikely(
    chances: Mapping[State, float], outline: Callable[[State], Hashable], unlikely: float
) -> dict[State, float]:
    """Pools the unlikely states that share an outline, in lots of chance `unlikely`.

    The state that fills a lot stands for all in it, so each is chosen in proportion to its chance.
    """
    merged: dict[State, float] = {}
    pools: dict[Hashable, tuple[State, float]] = {}
    for state, chance in chances.items():
        if chance >= unlikely:
            merged[state] = chance
            continue
        key = outline(state)
        pooled = chance + (pools[key][1] if key in pools else 0.0)
        if pooled >= unlikely:
            merged[state] = unlikely
            pooled -= unlikely
        pools[key] = state, pooled
    for state, pooled in pools.values():
        merged[state] = merged.get(state, 0.0) + pooled
    return merged
