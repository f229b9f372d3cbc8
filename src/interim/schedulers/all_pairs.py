"""The paper's All Interviews Algorithm (Babaioff, Gil and Romm), as a baseline.

1. Everyone meets everyone, round robin.
2. Deferred acceptance on the values gives the matching.
"""

import numpy as np

from interim.engine.all_interviews import meet_everyone, rematch
from interim.engine.contract import Scheduler
from interim.engine.state import State
from interim.market.values import Oracle
from interim.options import Options


def run(state: State, oracle: Oracle, options: Options, rng: np.random.Generator) -> None:
    meet_everyone(state, oracle, "all-pairs", options.slots)
    rematch(state)


SCHEDULER = Scheduler(run, takes=("slots",), meets_all_pairs=True, draws_lots=False)
