"""The random markets, one to a file. Register a new one by adding its name to `NAMES`.

A model's file defines `build(n, m, rng, *, parameter=default, ...)`, which returns a `Market`.
It sets `STORES_PAIRS = True` if that takes memory for every pair, and `SIZES = n, m` if it has
usual sizes. Their ratio then gives m from n. If it allows only one m, `positions(n)` gives that.
"""

from importlib import import_module
from types import ModuleType

from interim.errors import require_choice

NAMES = (
    "uniform",
    "two-point",
    "ordered",
    "one-sided",
    "almost-equivalent",
    "public",
    "tiered",
    "mixed",
    "equivalent",
    "skewed",
    "heterogeneous",
    "ordered-continuous",
    "almost-equivalent-tight",
    "residency",
    "reordered",
    "trapdoor",
)


def load(name: str) -> ModuleType:
    require_choice("model", name, NAMES)
    return import_module(f"{__name__}.{name.replace('-', '_')}")


def chooses_m(model: object) -> bool:
    return model in NAMES and hasattr(load(str(model)), "positions")
