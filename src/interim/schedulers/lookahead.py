"""Our scheduler: run deferred acceptance as if unmet pairs could match, and let those pairs meet.

1. Run DA on the interim values, with each unmet pair's priors raised by `optimism`.
2. If every pair of that matching has met, stop. It is interim stable, unless a spent budget kept
   some pair out of step 1.
3. Otherwise the pairs that have not met are needed. They meet in one wave, and spare slots go to
   the pairs that would be needed next if they failed. Go to 1.

With `last_wave`, that wave is instead an interview match of the applicants and seats that DA on
the met pairs leaves free, and DA on the met pairs ends the run. Proofs: docs/theory/lookahead.md.

With `table_order`, equals go first as they do in `interim next`, and wave `max_rounds` is planned
as its `--last` is. Limits imply it.
"""

from collections.abc import Iterator

import numpy as np

from interim.engine.all_interviews import rematch
from interim.engine.contract import Scheduler
from interim.engine.gale_shapley import match_met
from interim.engine.interim_da import InterimDA
from interim.engine.interview_match import interview_match
from interim.engine.ordered_forecast import OrderedForecast
from interim.engine.planner import plan_wave
from interim.engine.planning import Pairs, budget_left, join, raise_priors, slots_by_agent
from interim.engine.proposal_lists import table_order
from interim.engine.room import LimitedRoom, Room
from interim.engine.state import State, hold_round, interviews_held
from interim.market.limits import Limits
from interim.market.priors import RULED_OUT, as_listed, find_pairs
from interim.market.values import Oracle
from interim.options import Options


def run(
    state: State,
    oracle: Oracle,
    options: Options,
    rng: np.random.Generator,
    limits: Limits | None = None,
) -> None:
    if limits or options.table_order:
        forecasts = _in_table_order(state, options, limits)
    else:
        forecasts = _in_default_order(state, options)
    for da, room, forecast in forecasts:  # step 1
        if not len(forecast.applicant):  # step 2
            state.applicants["match"] = da.matching()
            return
        if state.tally.rounds + 1 == options.last_wave:
            _hold_last_wave(state, oracle, options, rng, limits)
            return
        wave = plan_wave(da, room, forecast)  # step 3
        hold_round(state, oracle, *join([wave.needed, wave.spare]))


def _in_default_order(state: State, options: Options) -> Iterator[tuple[InterimDA, Room, Pairs]]:
    """Step 1 of each wave. One DA serves them all, and needs no table of pairs."""
    priors = raise_priors(state.priors, options.optimism)
    da = InterimDA(priors, len(state.log), state.ranking)
    slots = slots_by_agent(priors, options, None)
    depth = max(options.slots, options.slots_per_seat)
    while True:
        da.learn(interviews_held(state))
        room = Room(priors, slots, depth)
        yield da, room, room.forecast(da)


def _in_table_order(
    state: State, options: Options, limits: Limits | None
) -> Iterator[tuple[InterimDA, Room, Pairs]]:
    """Step 1 of each wave, worked out afresh from a table of the interim values."""
    priors = raise_priors(as_listed(state.priors, "table_order"), options.optimism)
    slots = slots_by_agent(priors, options, limits)
    could_match = (priors.applicant_prior > RULED_OUT) & (priors.seats[priors.position] > 0)
    while True:
        interviews = interviews_held(state)
        pairs = find_pairs(priors, interviews["applicant"], interviews["position"])
        met = np.zeros_like(could_match)
        met[pairs] = True
        applicant_value, position_value = (
            priors.applicant_prior.copy(),
            priors.position_prior.copy(),
        )
        applicant_value[pairs] = interviews["applicant_value"]
        position_value[pairs] = interviews["position_value"]
        scores = priors._replace(applicant_prior=applicant_value, position_prior=position_value)
        ordered = OrderedForecast(scores, met, table_order(priors), "applicants")

        budget = budget_left(priors, limits, interviews)
        budget[slots == 0] = 0  # the slots are the same in every wave, so waiting would not help
        last = state.tally.rounds + 1 == options.max_rounds
        room = LimitedRoom(ordered.scores, slots, budget, could_match & ~met, last=last)
        da, forecast = ordered.start_wave(room)
        yield da, room, forecast


def _hold_last_wave(
    state: State, oracle: Oracle, options: Options, rng: np.random.Generator, limits: Limits | None
) -> None:
    """Any other interview might go well, and displace someone whom no later wave could help."""
    matching = match_met(state.priors, interviews_held(state))
    hold_round(state, oracle, *interview_match(state, matching, options, rng, limits))
    rematch(state)


SCHEDULER = Scheduler(
    run,
    takes=(
        "slots",
        "position_slots",
        "optimism",
        "last_wave",
        "start_interviews",
        "limits",
        "table_order",
    ),
)
