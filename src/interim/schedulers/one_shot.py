"""A baseline for today's practice: one batch of interviews chosen from the priors, then DA."""

import numpy as np

from interim.compiled import kernel
from interim.engine.all_interviews import rematch
from interim.engine.contract import Preview, Scheduler
from interim.engine.query import best_unmet
from interim.engine.state import State, accept, hold_round, new_state, record, require_holdable
from interim.market.priors import (
    NOBODY,
    RULED_OUT,
    Indices,
    Priors,
    indices,
    pair_count,
    top_position_priors,
)
from interim.market.values import Oracle
from interim.options import Options


@kernel
def _many_to_many_da(plan: State, order: Indices, slots: int) -> None:
    for newcomer in order:
        for _ in range(slots):
            applicant = newcomer
            while applicant != NOBODY:
                best = best_unmet(plan, applicant, RULED_OUT)
                if best.position == NOBODY:
                    break
                # Logged as ruled out, so that she asks each position once.
                record(plan, applicant, best.position, RULED_OUT, RULED_OUT)
                applicant = accept(plan, applicant, best.position, best.position_value)


def _invitations(priors: Priors, slots: int, rng: np.random.Generator) -> tuple[Indices, Indices]:
    """Up to `slots` for each applicant and each seat, pairwise stable by the priors."""
    order = rng.permutation(priors.n)
    order = order[np.argsort(-top_position_priors(priors)[order], kind="stable")]
    # Best first, nobody is displaced if priors are shared.
    proposals = priors.n * min(slots, priors.m) if priors.shared else pair_count(priors)
    seats = indices(np.minimum(priors.seats.astype(np.int64) * slots, priors.n))
    lottery = indices(rng.permutation(priors.m))
    plan = new_state(priors._replace(seats=seats), proposals, lottery=lottery)
    _many_to_many_da(plan, indices(order), slots)

    capacity = plan.seating.positions
    position = np.repeat(np.arange(priors.m, dtype=np.int32), capacity["seats"])
    taken = np.arange(len(position)) < (capacity["first"] + capacity["held"])[position]
    applicant, position = plan.seating.seats["applicant"][taken], position[taken]
    by_applicant = np.argsort(applicant, kind="stable")
    return applicant[by_applicant], position[by_applicant]


def run(state: State, oracle: Oracle, options: Options, rng: np.random.Generator) -> None:
    hold_round(state, oracle, *_invitations(state.priors, options.slots, rng))
    rematch(state)


def _vet_model(market: Preview, options: Options) -> None:
    if market.sample().shared:
        require_holdable(market.n * min(options.slots, market.m), "one-shot")


SCHEDULER = Scheduler(run, takes=("slots",), always_stable=False, vet_model=_vet_model)
