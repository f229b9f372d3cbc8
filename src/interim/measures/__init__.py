"""The ready-made measures, one to a file. Register a new one by adding its name to `NAMES`.

A measure's file defines `measure(trial)`, of a `FinishedTrial`, just as a user's would. `LABELS`
has each column that it returns, with the words for an axis.
"""

from importlib import import_module
from types import ModuleType

from interim.errors import require_choice

NAMES = (
    "true_rank",
    "first_choice",
    "true_blocking_pairs",
    "certificate",
)


def load(name: str) -> ModuleType:
    require_choice("measure", name, NAMES)
    return import_module(f"{__name__}.{name}")
