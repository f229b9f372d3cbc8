"""Stable matching with interviews. The names in `__all__` are the whole public interface."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from interim import old_paths
from interim.errors import InputError, InputWarning

if TYPE_CHECKING:
    from interim.engine.gale_shapley import deferred_acceptance
    from interim.runs.replay import Replay, replay
    from interim.runs.simulate import generate, simulate
    from interim.runs.visible_market import VisibleMarket
    from interim.season.audit import Audit, check
    from interim.season.next_round import NextRound, next_round
    from interim.tables.matrices import pairs_from_matrices

__version__ = "0.1.0"
__all__ = [
    "Audit",
    "InputError",
    "InputWarning",
    "NextRound",
    "Replay",
    "VisibleMarket",
    "check",
    "deferred_acceptance",
    "generate",
    "next_round",
    "pairs_from_matrices",
    "replay",
    "simulate",
]

old_paths.install()

# Loaded on first use, so that `interim --help` waits for neither Numba nor Polars.
_HOMES = {
    "engine.gale_shapley": ("deferred_acceptance",),
    "runs.replay": ("Replay", "replay"),
    "runs.visible_market": ("VisibleMarket",),
    "runs.simulate": ("generate", "simulate"),
    "season.audit": ("Audit", "check"),
    "season.next_round": ("NextRound", "next_round"),
    "tables.matrices": ("pairs_from_matrices",),
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"interim.{home}"), name)
    raise AttributeError(f"module 'interim' has no attribute '{name}'")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
