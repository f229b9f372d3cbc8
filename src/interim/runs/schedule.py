"""Run one scheduler on one market: options, swapped sides, a given start, deadlines."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from interim.compiled import clock, kernel
from interim.engine.all_interviews import rematch
from interim.engine.contract import Phases, Scheduler
from interim.engine.gale_shapley import match_met
from interim.engine.state import (
    MAX_INTERVIEWS,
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
from interim.market.columns import NAME_COLUMNS, VALUES
from interim.market.priors import NOBODY, Indices, Priors, Records, indices, pair_count
from interim.market.start import Start
from interim.market.values import Market, distributions, swap_sides
from interim.models.seeds import trial_seed
from interim.options import Options
from interim.runs.decoupling import decouple, restore_values, with_shared_lottery
from interim.runs.vetting import Algorithm, require_seats_allowed, vet

# The log's first length, in interviews, and its growth each time that it proves too short.
_LONG_LOG = 2**25
_USUAL_LOG_PER_SLOT = 64
_LEAST_LOG_PER_APPLICANT = 6
_LOG_GROWTH = 8
_NO_LOTS = np.random.default_rng(0)


class MissingValueError(Exception):
    """A scheduler asked for a blank value. The arguments are the applicant and the position."""


class Outcome(NamedTuple):
    interviews: Records  # in order; those of the start come first, in round 0
    matching: Indices
    rounds: int
    finished: bool  # false if a deadline cut it short
    fell_back: bool
    seconds: float
    phases: Phases


class _Run(NamedTuple):
    scheduler: Scheduler
    options: Options
    seed: int
    start: Start | None
    on_state: Callable[[State], object] | None


def schedule(
    market: Market,
    algorithm: Algorithm,
    options: Options,
    seed: int = 0,
    start: Start | None = None,
    on_state: Callable[[State], object] | None = None,
) -> Outcome:
    """`on_state` lets another thread stop the run.

    It is shown the run's state at the start, and again at a deadline. It may raise to abandon it.
    """
    limited = market.limits is not None
    scheduler = vet(algorithm, options, pair_count(market.priors), start, limited=limited)
    if options.proposing == "positions" or not scheduler.allows_seats:
        require_seats_allowed(algorithm, options, market.priors)
    run = _Run(scheduler, options, seed, start, on_state)
    if options.decouple_ties != "shared-lottery":
        return _run_with_proposer(market, run)
    outcome = _run_with_proposer(with_shared_lottery(market, seed), run)
    restore_values(outcome.interviews, market)
    return outcome


def _run_with_proposer(market: Market, run: _Run) -> Outcome:
    priors, swap = market.priors, run.options.proposing == "positions"
    if swap and np.any(priors.seats > 1):  # all pairs meet, so only the last DA has a proposer
        outcome = _run(market, run)
        return outcome._replace(matching=match_met(priors, outcome.interviews, "positions"))
    if swap or (run.scheduler.short_side_proposes and priors.n > priors.m):
        return _run_swapped(market, run)
    return _run(market, run)


def _run_swapped(market: Market, run: _Run) -> Outcome:
    if per_seat := run.options.position_slots:
        options = replace(run.options, slots=per_seat, position_slots=run.options.slots)
        run = run._replace(options=options)
    if start := run.start:
        seated = market.priors.seats[start.position] > 0  # the swapped market drops other pairs
        swapped = Start(start.position[seated], start.applicant[seated], start.matched)
        run = run._replace(start=swapped)
    try:
        outcome = _run(swap_sides(market), run)
    except MissingValueError as error:
        raise MissingValueError(*error.args[::-1]) from None
    log = outcome.interviews
    for one, other in NAME_COLUMNS, VALUES:
        first = log[one].copy()
        log[one] = log[other]
        log[other] = first
    matching = np.full(market.priors.n, NOBODY, np.int32)
    matched = np.flatnonzero(outcome.matching != NOBODY)
    matching[outcome.matching[matched]] = matched
    return outcome._replace(matching=matching)


def _run(market: Market, run: _Run) -> Outcome:
    """Run with a log that is nearly always long enough. Pages that it never fills cost nothing."""
    began = clock()
    pairs = pair_count(market.priors)
    length = _first_log_length(market.priors, run)
    while True:
        state = _prepare(market, run, min(length, pairs, MAX_INTERVIEWS))
        try:
            return _attempt(state, market, run, began)
        except BlankValueError:
            blank = interviews_held(state)[-1]
            raise MissingValueError(int(blank["applicant"]), int(blank["position"])) from None
        except LogFullError:
            if len(state.log) == pairs:
                raise RuntimeError("the scheduler asked for an interview twice") from None
            if len(state.log) == MAX_INTERVIEWS:
                limit = f"{MAX_INTERVIEWS:,} interviews"
                raise InputError(f"the run passed {limit}, the limit") from None
            length *= _LOG_GROWTH


def _first_log_length(priors: Priors, run: _Run) -> int:
    if run.scheduler.meets_all_pairs:
        return pair_count(priors)
    length = _LONG_LOG
    if not run.scheduler.runs_once:
        slots = (priors.n + priors.m) * run.options.slots
        length = min(length, _USUAL_LOG_PER_SLOT * slots)
    return max(length, _LEAST_LOG_PER_APPLICANT * priors.n)


def _prepare(market: Market, run: _Run, log_length: int) -> State:
    options, floor = run.options, -np.inf
    if options.rule == "almost-equivalent":
        highest = market.priors.applicant_prior.max(initial=-np.inf)
        floor = highest if market.prior_ceiling is None else market.prior_ceiling
    relaxed = options.tie_break == "relaxed"
    return new_state(market.priors, log_length, unmet_floor=floor, relaxed=relaxed)


@kernel
def _match_latest(state: State, count: int) -> None:
    for entry in state.log[state.tally.interviews - count : state.tally.interviews]:
        accept(state, entry.applicant, entry.position, entry.position_value)


def _attempt(state: State, market: Market, run: _Run, began: float) -> Outcome:
    options, tally = run.options, state.tally
    if run.start:
        resume(state, market.oracle, run.start.applicant, run.start.position)
        _match_latest(state, run.start.matched)
    if options.max_rounds is not None:
        tally.max_rounds = options.max_rounds
    if options.max_interviews is not None:
        tally.max_interviews = min(tally.interviews + options.max_interviews, UNLIMITED)
    if run.on_state:
        run.on_state(state)
    rng = _NO_LOTS
    if run.scheduler.draws_lots:  # they must not repeat the draws that made the market
        rng = np.random.default_rng(trial_seed("lottery", run.seed))
    phases: Phases = {}
    finished, fell_back = True, False
    try:
        extras: dict[str, Any] = {"limits": market.limits} if market.limits else {}
        if run.scheduler.draws_values:
            extras["draw"] = distributions(market)
        phases = run.scheduler.run(state, market.oracle, options, rng, **extras) or {}
        fell_back = phases.get("fallback", 0) > 0
        if options.decouple:
            fell_back |= decouple(state, market.oracle, options.decouple_ties, run.seed)
    except DeadlineError:
        if run.on_state:
            run.on_state(state)
        finished = False
        rematch(state)
    matching, rounds = indices(state.applicants["match"]), int(tally["rounds"])
    return Outcome(
        interviews_held(state), matching, rounds, finished, fell_back, clock() - began, phases
    )
