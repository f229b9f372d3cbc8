"""Run a function of a `VisibleMarket` as a scheduler, and refuse whatever it may not do."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from interim.engine.contract import Scheduler
from interim.engine.state import (
    BlankValueError,
    DeadlineError,
    LogFullError,
    State,
    hold_round,
    interviews_held,
)
from interim.errors import InputError
from interim.market.priors import NOBODY, RULED_OUT, Indices, Priors, Records, find_pairs, indices
from interim.market.values import Draw, Oracle
from interim.options import Options
from interim.runs.visible_market import VisibleMarket

PlainScheduler = Callable[[VisibleMarket], ArrayLike]
_QUOTED_CHARACTERS = 60


def as_scheduler(function: PlainScheduler, name: str) -> Scheduler:
    takes = "slots", "position_slots", "start_interviews"
    run = partial(_run, function, name)
    return Scheduler(run, takes, always_stable=False, runs_once=True, draws_values=True)


def _run(
    function: PlainScheduler,
    name: str,
    state: State,
    oracle: Oracle,
    options: Options,
    rng: np.random.Generator,
    draw: Draw,
) -> None:
    priors, earlier = state.priors, interviews_held(state)
    met = set(find_pairs(priors, earlier["applicant"], earlier["position"]).tolist())
    stops: list[Exception] = []  # raised again later, in case the function catches one

    def hold(applicants: ArrayLike, positions: ArrayLike) -> Records:
        if stops:
            raise stops[0]
        where = f"{name}, round {state.tally.rounds + 1}"
        before = state.tally.interviews
        applicant = _numbers(applicants, 0, priors.n, f"{where}: the applicants")
        position = _numbers(positions, 0, priors.m, f"{where}: the positions")
        met.update(_vet_round(priors, applicant, position, met, options, where))
        try:
            hold_round(state, oracle, applicant, position)
        except (BlankValueError, DeadlineError, LogFullError) as stop:
            stops.append(stop)
            raise
        return interviews_held(state)[before:]

    held = partial(interviews_held, state)
    result = function(VisibleMarket(priors, options, rng, held, hold, draw))
    if stops:
        raise stops[0]
    state.applicants["match"] = _vet_matching(priors, result, name)


def _numbers(given: Any, least: int, size: int, what: str) -> Indices:
    try:
        numbers = np.atleast_1d(given)
    except ValueError:
        numbers = np.array([None])
    if numbers.ndim != 1 or (len(numbers) and numbers.dtype.kind not in "iu"):
        quoted = repr(given)[:_QUOTED_CHARACTERS]
        raise InputError(f"{what} must be a list of whole numbers, not {quoted}")
    wrong = numbers[(numbers < least) | (numbers >= size)]
    if len(wrong):
        raise InputError(f"{what} must be from {least} to {size - 1}, but one is {wrong[0]}")
    return indices(numbers)


def _vet_round(
    priors: Priors,
    applicant: Indices,
    position: Indices,
    met: set[int],
    options: Options,
    where: str,
) -> set[int]:
    """Returns the round's pairs, by their numbers."""
    if len(applicant) != len(position):
        raise InputError(f"{where}: {len(applicant)} applicants, but {len(position)} positions")
    new: set[int] = set()
    for k, pair in enumerate(find_pairs(priors, applicant, position).tolist()):
        problem = ""
        if pair == NOBODY or (not priors.shared and priors.applicant_prior[pair] == RULED_OUT):
            problem = "are unlisted or ruled out"
        elif pair in met or pair in new:
            problem = "would meet twice"
        if problem:
            named = f"applicant {applicant[k]} and position {position[k]}"
            raise InputError(f"{where}: {named} {problem}")
        new.add(pair)
    for side, booked in ("applicant", applicant), ("position", position):
        agents, load = np.unique(booked, return_counts=True)
        seats = priors.seats[agents] if side == "position" else np.ones_like(agents)
        option = "position_slots" if side == "position" and options.position_slots else "slots"
        slots = getattr(options, option)
        allowed = seats.astype(np.int64) * slots
        if np.any(load > allowed):
            k = int(np.argmax(load > allowed))
            raise InputError(
                f"{where}: {side} {agents[k]} is double-booked, with {load[k]} interviews where "
                f"{option}={slots} allows {allowed[k]}"
            )
    return new


def _vet_matching(priors: Priors, result: Any, name: str) -> Indices:
    what = f"{name}: the result, each applicant's position or -1,"
    matching = _numbers(result, NOBODY, priors.m, what)
    if len(matching) != priors.n:
        raise InputError(f"{what} must have {priors.n} entries, not {len(matching)}")
    load = np.bincount(matching[matching != NOBODY], minlength=priors.m)
    if np.any(load > priors.seats):
        position = int(np.argmax(load > priors.seats))
        raise InputError(
            f"{name}: the result gives position {position} {load[position]} applicants, "
            f"and it has seats for {priors.seats[position]}"
        )
    return matching
