"""What a scheduler declares about itself."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from interim.engine.state import State
from interim.market.values import Oracle
from interim.options import Options

Phases = dict[str, int]  # rounds by phase, for a scheduler that has phases


@dataclass(frozen=True)
class Scheduler:
    # Holds interviews, and leaves its matching in the state. It may draw lots from the generator.
    run: Callable[[State, Oracle, Options, np.random.Generator], Phases | None]
    # What it honours beyond deadlines, `proposing` and `decouple`, which work for all.
    takes: tuple[str, ...] = ()
    always_stable: bool = True
    allows_seats: bool = True
    short_side_proposes: bool = False
    meets_all_pairs: bool = False
