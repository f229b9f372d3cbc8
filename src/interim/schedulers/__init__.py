"""The schedulers, one to a file. Register a new one by adding its name to `NAMES`."""

from importlib import import_module
from typing import TYPE_CHECKING

from interim.errors import require_choice

if TYPE_CHECKING:
    from interim.engine.contract import Scheduler

NAMES = (
    "sequential",
    "hybrid",
    "parallel",
    "lookahead",
    "one-shot",
    "all-pairs",
    "invitations",
    "signals",
    "either-side",
    "doubling",
    "sampling",
)


def load(name: str) -> "Scheduler":
    require_choice("algorithm", name, NAMES)
    scheduler: Scheduler = import_module(f"{__name__}.{name.replace('-', '_')}").SCHEDULER
    return scheduler
