"""Stable matching with interviews. The names in `__all__` are the whole public interface."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from interim.errors import InputError, InputWarning

if TYPE_CHECKING:
    from interim.audit import Audit, check
    from interim.gale_shapley import deferred_acceptance
    from interim.replaying import Replay, replay
    from interim.season import NextRound, next_round
    from interim.simulation import generate, simulate
    from interim.tables.matrices import pairs_from_matrices

__version__ = "0.1.0"
__all__ = [
    "Audit",
    "InputError",
    "InputWarning",
    "NextRound",
    "Replay",
    "check",
    "deferred_acceptance",
    "generate",
    "next_round",
    "pairs_from_matrices",
    "replay",
    "simulate",
]

# Loaded on first use, so that `interim --help` waits for neither Numba nor Polars.
_HOMES = {
    "audit": ("Audit", "check"),
    "gale_shapley": ("deferred_acceptance",),
    "replaying": ("Replay", "replay"),
    "season": ("NextRound", "next_round"),
    "simulation": ("generate", "simulate"),
    "tables.matrices": ("pairs_from_matrices",),
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"interim.{home}"), name)
    raise AttributeError(f"module 'interim' has no attribute '{name}'")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
