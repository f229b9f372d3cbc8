"""Run one scheduler on one market: options, swapped sides, a given start, deadlines."""

from dataclasses import dataclass, field, replace

import numpy as np

from interim import schedulers
from interim.compiled import clock, kernel
from interim.engine.contract import Phases, Scheduler
from interim.engine.state import (
    UNLIMITED,
    BlankValueError,
    DeadlineError,
    LogFullError,
    State,
    accept,
    interviews_held,
    new_state,
    resume,
)
from interim.errors import InputError
from interim.market.priors import (
    NOBODY,
    Indices,
    Priors,
    Records,
    indices,
    pair_count,
    require_listable,
)
from interim.market.start import Start
from interim.market.values import Market, swap_sides
from interim.options import Options
from interim.runs.decoupling import decouple
from interim.schedulers.all_pairs import rematch

MAX_INTERVIEWS = 200_000_000
_OPTIONS_FOR_ALL = ("max_rounds", "max_interviews", "proposing", "decouple")


class MissingValueError(Exception):
    """A scheduler asked for a blank value. The arguments are the applicant and the position."""


@dataclass(frozen=True)
class Outcome:
    interviews: Records  # in order; those of the start come first, in round 0
    matching: Indices
    rounds: int
    finished: bool  # false if a deadline cut it short
    fell_back: bool
    seconds: float
    phases: Phases = field(default_factory=dict)


def vet(algorithm: str, options: Options, pairs: int, start: Start | None = None) -> Scheduler:
    """The scheduler, if it can do what is asked."""
    scheduler = schedulers.load(algorithm)
    asked = [name for name in options.changed() if name not in _OPTIONS_FOR_ALL]
    if start and len(start.applicant) > start.matched:
        asked.append("start_interviews")
    if start and start.matched:
        asked.append("start_matching")
    for name in asked:
        if name not in scheduler.takes:
            able = [other for other in schedulers.NAMES if name in schedulers.load(other).takes]
            raise InputError(f"{algorithm} does not take {name}, but these do: {', '.join(able)}")
    if scheduler.meets_all_pairs:
        require_listable(pairs, algorithm)
    return scheduler


def require_seats_allowed(algorithm: str, options: Options, priors: Priors) -> None:
    allowed = schedulers.load(algorithm).allows_seats
    if (options.proposing == "positions" or not allowed) and np.any(priors.seats > 1):
        who = "proposing by positions" if allowed else algorithm
        raise InputError(f"{who} needs at most one seat a position. Try lookahead as it comes.")


def schedule(
    market: Market, algorithm: str, options: Options, seed: int = 0, start: Start | None = None
) -> Outcome:
    priors = market.priors
    scheduler = vet(algorithm, options, pair_count(priors), start)
    swap = options.proposing == "positions"
    require_seats_allowed(algorithm, options, priors)
    if not (swap or (scheduler.short_side_proposes and priors.n > priors.m)):
        return _run(market, scheduler, options, seed, start)

    if start:
        seated = priors.seats[start.position] > 0  # the swapped market drops the other pairs
        start = Start(start.position[seated], start.applicant[seated], start.matched)
    try:
        outcome = _run(swap_sides(market), scheduler, options, seed, start)
    except MissingValueError as error:
        raise MissingValueError(*error.args[::-1]) from None
    log = outcome.interviews
    for one, other in (("applicant", "position"), ("applicant_value", "position_value")):
        log[one], log[other] = log[other], log[one].copy()
    matching = np.full(priors.n, NOBODY, np.int32)
    matched = np.flatnonzero(outcome.matching != NOBODY)
    matching[outcome.matching[matched]] = matched
    return replace(outcome, matching=matching)


def _run(
    market: Market, scheduler: Scheduler, options: Options, seed: int, start: Start | None
) -> Outcome:
    """Run with a log that is nearly always long enough. Pages that it never fills cost nothing."""
    priors, began = market.priors, clock()
    usual = max(6 * priors.n, min(64 * (priors.n + priors.m) * options.slots, 2**25))
    length = pair_count(priors) if scheduler.meets_all_pairs else usual
    while True:
        state = _prepare(market, options, min(length, pair_count(priors), MAX_INTERVIEWS))
        try:
            outcome = _attempt(state, market, scheduler, options, seed, start)
        except BlankValueError:
            blank = interviews_held(state)[-1]
            raise MissingValueError(int(blank["applicant"]), int(blank["position"])) from None
        except LogFullError:
            if len(state.log) == pair_count(priors):
                raise RuntimeError("the scheduler asked for an interview twice") from None
            if len(state.log) == MAX_INTERVIEWS:
                raise InputError(
                    f"the run passed {MAX_INTERVIEWS:,} interviews, the limit"
                ) from None
            length *= 8
        else:
            return replace(outcome, seconds=clock() - began)


def _prepare(market: Market, options: Options, log_length: int) -> State:
    floor = -np.inf
    if options.rule == "almost-equivalent":
        floor = market.prior_ceiling or market.priors.applicant_prior.max(initial=-np.inf)
    relaxed = options.tie_break == "relaxed"
    return new_state(market.priors, log_length, unmet_floor=floor, relaxed=relaxed)


@kernel
def _match_latest(state: State, count: int) -> None:
    for entry in state.log[state.tally.interviews - count : state.tally.interviews]:
        accept(state, entry.applicant, entry.position, entry.position_value)


def _attempt(
    state: State,
    market: Market,
    scheduler: Scheduler,
    options: Options,
    seed: int,
    start: Start | None,
) -> Outcome:
    if start:
        resume(state, market.oracle, start.applicant, start.position)
        _match_latest(state, start.matched)
    if options.max_rounds is not None:
        state.tally.max_rounds = options.max_rounds
    if options.max_interviews is not None:
        state.tally.max_interviews = min(state.tally.interviews + options.max_interviews, UNLIMITED)
    phases: Phases = {}
    finished, fell_back = True, False
    try:
        phases = scheduler.run(state, market.oracle, options, np.random.default_rng(seed)) or {}
        fell_back = phases.get("fallback", 0) > 0
        if options.decouple:
            fell_back |= decouple(state, market.oracle)
    except DeadlineError:
        finished = False
        rematch(state)
    matching = indices(state.applicants["match"])
    return Outcome(
        interviews_held(state), matching, int(state.tally.rounds), finished, fell_back, 0.0, phases
    )
