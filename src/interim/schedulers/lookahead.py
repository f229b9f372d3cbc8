"""Our scheduler: run deferred acceptance as if unmet pairs could match, and let those pairs meet.

1. Run DA on the interim values, with each unmet pair's priors raised by `optimism`.
2. If every pair of that matching has met, stop. It is interim stable.
3. Otherwise the pairs that have not met are needed. They meet in one wave, and spare slots go to
   the pairs that would be needed next if they failed. Go to 1.

With `last_wave`, that wave is instead an interview match of the applicants and seats that DA on
the met pairs leaves free, and DA on the met pairs ends the run. docs/lookahead.md has the proofs.
"""

import numpy as np
from numpy.typing import NDArray

from interim.compiled import kernel
from interim.engine.all_interviews import rematch
from interim.engine.contract import Scheduler
from interim.engine.gale_shapley import match_met
from interim.engine.interim_da import InterimDA
from interim.engine.interview_match import interview_match
from interim.engine.planning import Pairs, position_caps, raise_priors
from interim.engine.state import State, hold_round, interviews_held
from interim.market.priors import Indices, Priors, indices
from interim.market.values import Oracle
from interim.options import Options


def run(state: State, oracle: Oracle, options: Options, rng: np.random.Generator) -> None:
    da = InterimDA(raise_priors(state.priors, options.optimism), len(state.log), state.ranking)
    while True:
        da.learn(interviews_held(state))
        needed = da.unmet_matches()  # step 1
        if not len(needed.applicant):  # step 2
            state.applicants["match"] = da.matching()
            return
        if state.tally.rounds + 1 == options.last_wave:
            _hold_last_wave(state, oracle, options, rng)
            return
        wave = fill_slots(da, state.priors, needed, options.slots, options.position_slots)  # step 3
        hold_round(state, oracle, wave.applicant, wave.position)


def _hold_last_wave(
    state: State, oracle: Oracle, options: Options, rng: np.random.Generator
) -> None:
    """Any other interview might go well, and displace someone whom no later wave could help."""
    matching = match_met(state.priors, interviews_held(state))
    hold_round(state, oracle, *interview_match(state, matching, options, rng))
    rematch(state)


def fill_slots(
    da: InterimDA, priors: Priors, needed: Pairs, slots: int, slots_per_seat: int | None = None
) -> Pairs:
    """The needed pairs, then those that would be needed next if all before them failed."""
    slots_per_seat = slots_per_seat or slots
    depth = max(slots, slots_per_seat)
    if depth == 1:
        return needed
    applicant_needs = np.bincount(needed.applicant, minlength=priors.n)
    position_needs = np.bincount(needed.position, minlength=priors.m)
    applicant_slots = indices(slots - applicant_needs)
    position_slots = indices(position_caps(priors, slots_per_seat) - position_needs)
    applicants, positions, guess = [needed.applicant], [needed.position], needed
    for _ in range(depth - 1):
        da.suppose_failed(guess)
        guess = da.unmet_matches()
        if not (len(guess.applicant) and applicant_slots.any() and position_slots.any()):
            break
        # Leave the others alone: an interview that went well would only unsettle them.
        booked = applicant_needs[guess.applicant] + position_needs[guess.position] > 0
        _take_slots(guess, applicant_slots, position_slots, booked)
        applicants.append(guess.applicant[booked])
        positions.append(guess.position[booked])
    return Pairs(np.concatenate(applicants), np.concatenate(positions))


@kernel
def _take_slots(
    pairs: Pairs, applicant_slots: Indices, position_slots: Indices, booked: NDArray[np.bool_]
) -> None:
    """Go through the booked pairs in order, and unbook each for which a side has no slot left."""
    for k in range(len(booked)):
        applicant, position = pairs.applicant[k], pairs.position[k]
        booked[k] = booked[k] and applicant_slots[applicant] > 0 and position_slots[position] > 0
        applicant_slots[applicant] -= booked[k]
        position_slots[position] -= booked[k]


SCHEDULER = Scheduler(
    run, takes=("slots", "position_slots", "optimism", "last_wave", "start_interviews")
)
