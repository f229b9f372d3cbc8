"""Stable matching with interviews, after Babaioff, Gil and Romm (arXiv:2602.20358).

For a researcher
    simulate, generate    run a scheduler on random markets, or get one as a table
    replay                run a scheduler on a table; returns a Replay
    VisibleMarket         what a scheduler of your own is given
    FinishedTrial         what a measure of your own is given
    check_scheduler, check_model    the contract tests, for your own

For a coordinator
    pairs_from_lists, pairs_from_matrices    make a pairs table
    next_round            who should meet next; returns a NextRound
    match                 the stable matching for final lists; returns a Match
    check                 audit any matching; returns an Audit

On arrays
    deferred_acceptance, deferred_acceptance_on_scores

Bad input raises InputError, and doubtful input warns with InputWarning. These names are the whole
public interface, and `help()` on each gives its parameters and an example.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from interim import old_paths
from interim.errors import InputError, InputWarning

if TYPE_CHECKING:
    from interim.engine.gale_shapley import deferred_acceptance
    from interim.engine.on_scores import (
        deferred_acceptance_on_scores as deferred_acceptance_on_scores,
    )
    from interim.runs.contract_tests import check_model as check_model
    from interim.runs.contract_tests import check_scheduler as check_scheduler
    from interim.runs.finished_trial import FinishedTrial as FinishedTrial
    from interim.runs.simulate import generate, simulate
    from interim.runs.visible_market import VisibleMarket as VisibleMarket
    from interim_app.replay import Replay, replay
    from interim_app.season.audit import Audit, check
    from interim_app.season.match import Match as Match
    from interim_app.season.match import match as match
    from interim_app.season.next_round import next_round
    from interim_app.season.outcome import NextRound
    from interim_app.tables.convert import pairs_from_lists as pairs_from_lists
    from interim_app.tables.convert import pairs_from_matrices

__version__ = "0.4.0"

# A star import brings no more than it ever did: `match` could hide a name of the user's own.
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
    "interim.engine.gale_shapley": ("deferred_acceptance",),
    "interim.engine.on_scores": ("deferred_acceptance_on_scores",),
    "interim.runs.contract_tests": ("check_model", "check_scheduler"),
    "interim_app.replay": ("Replay", "replay"),
    "interim.runs.finished_trial": ("FinishedTrial",),
    "interim.runs.simulate": ("generate", "simulate"),
    "interim.runs.visible_market": ("VisibleMarket",),
    "interim_app.season.audit": ("Audit", "check"),
    "interim_app.season.match": ("Match", "match"),
    "interim_app.season.next_round": ("next_round",),
    "interim_app.season.outcome": ("NextRound",),
    "interim_app.tables.convert": ("pairs_from_lists", "pairs_from_matrices"),
}

old_paths.install()


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(home), name)
    raise AttributeError(f"module 'interim' has no attribute '{name}'")


def __dir__() -> list[str]:
    lazy = [name for names in _HOMES.values() for name in names]
    return [*lazy, "InputError", "InputWarning", "__version__"]
