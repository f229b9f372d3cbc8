"""Our scheduler: run deferred acceptance as if unmet pairs could match, and let those pairs meet.

It stops when every pair of that matching has met. DA is stable under the values that it was given,
which are the interim values, so the last matching is interim stable. Until then each round holds a
new interview, so it does stop. A round depends only on the set of interviews held so far.
"""

import numpy as np
from numpy.typing import NDArray

from interim.compiled import kernel
from interim.engine.contract import Scheduler
from interim.engine.interim_da import InterimDA, Pairs
from interim.engine.state import State, hold_round, interviews_held
from interim.market.priors import Indices, Priors, indices
from interim.market.values import Oracle
from interim.options import Options


@kernel
def _take_slots(
    pairs: Pairs, applicant_slots: Indices, position_slots: Indices, booked: NDArray[np.bool_]
) -> None:
    for k in range(len(booked)):
        applicant, position = pairs.applicant[k], pairs.position[k]
        booked[k] = booked[k] and applicant_slots[applicant] > 0 and position_slots[position] > 0
        applicant_slots[applicant] -= booked[k]
        position_slots[position] -= booked[k]


def fill_slots(da: InterimDA, priors: Priors, needed: Pairs, slots: int) -> Pairs:
    """The needed pairs, then those that would be needed next if all before them failed."""
    if slots == 1:
        return needed
    applicant_slots = indices(slots - np.bincount(needed.applicant, minlength=priors.n))
    position_slots = np.minimum(priors.seats.astype(np.int64) * slots, priors.n)
    position_slots = indices(position_slots - np.bincount(needed.position, minlength=priors.m))
    layers, guess = [needed], needed
    for _ in range(slots - 1):
        da.suppose_failed(guess)
        guess = da.unmet_matches()
        if not len(guess.applicant):
            break
        # Leave the others alone: an interview that went well would only unsettle them.
        booked = np.isin(guess.applicant, needed.applicant)
        booked |= np.isin(guess.position, needed.position)
        _take_slots(guess, applicant_slots, position_slots, booked)
        layers.append(Pairs(guess.applicant[booked], guess.position[booked]))
    return Pairs(*(np.concatenate(side) for side in zip(*layers, strict=True)))


def run(state: State, oracle: Oracle, options: Options, rng: np.random.Generator) -> None:
    da = InterimDA(state.priors, len(state.log))
    while True:
        da.learn(interviews_held(state))
        needed = da.unmet_matches()
        if not len(needed.applicant):
            break
        hold_round(state, oracle, *fill_slots(da, state.priors, needed, options.slots))
    state.applicants["match"] = da.matching()


SCHEDULER = Scheduler(run, takes=("slots", "start_interviews"), draws_lots=False)
