"""Choose one wave of interviews from the priors, by a many-to-many deferred acceptance."""

import numpy as np

from interim.compiled import kernel
from interim.engine.planning import Pairs, caps_of_final_wave
from interim.engine.query import best_unmet
from interim.engine.state import State, accept, interviews_held, new_state, record
from interim.market.limits import Limits
from interim.market.priors import (
    NOBODY,
    RULED_OUT,
    Indices,
    Priors,
    Records,
    indices,
    listed_pairs,
    pair_count,
    top_position_priors,
)
from interim.options import Options


def interview_match(
    state: State,
    matching: Indices,
    options: Options,
    rng: np.random.Generator,
    limits: Limits | None = None,
) -> Pairs:
    """New interviews among the applicants and seats that a matching leaves free.

    They keep to both sides' limits, and are pairwise stable by the priors. Ties go by a lottery on
    each side.
    """
    priors, interviews = state.priors, interviews_held(state)
    order = rng.permutation(priors.n)
    order = order[np.argsort(-top_position_priors(priors)[order], kind="stable")]
    order = order[matching[order] == NOBODY]
    empty = priors.seats - np.bincount(matching[matching != NOBODY], minlength=priors.m)
    caps = caps_of_final_wave(priors._replace(seats=empty), options, limits, interviews)

    # Best first, nobody is displaced if priors are shared.
    proposals = int(caps.applicant[order].sum()) if priors.shared else pair_count(priors)
    ranking = _break_ties(priors, state.ranking, indices(rng.permutation(priors.m)))
    plan = new_state(
        priors._replace(seats=caps.position), len(interviews) + proposals, ranking=ranking
    )
    _many_to_many_da(plan, interviews, indices(order), caps.applicant)
    return _accepted_pairs(plan)


def _break_ties(priors: Priors, ranking: Indices, lottery: Indices) -> Indices:
    """The ranking with each run of equal priors put in the order of the positions' lottery."""
    prior = priors.applicant_prior[ranking]
    starts_run = np.ones(len(ranking), np.bool_)
    starts_run[1:] = prior[1:] != prior[:-1]
    if starts_run.all():
        return ranking
    position = ranking
    if not priors.shared:
        applicant, position = listed_pairs(priors)[0], priors.position[ranking]
        starts_run[1:] |= applicant[1:] != applicant[:-1]
    return ranking[np.argsort(np.cumsum(starts_run) * priors.m + lottery[position])]


@kernel
def _many_to_many_da(plan: State, interviews: Records, order: Indices, slots: Indices) -> None:
    """A pair that has met or been proposed is logged as ruled out, so that she asks it no more."""
    for entry in interviews:
        record(plan, entry.applicant, entry.position, RULED_OUT, RULED_OUT)
    for newcomer in order:
        for _ in range(slots[newcomer]):
            applicant = newcomer
            while applicant != NOBODY:
                best = best_unmet(plan, applicant, RULED_OUT)
                if best.position == NOBODY:
                    break
                record(plan, applicant, best.position, RULED_OUT, RULED_OUT)
                applicant = accept(plan, applicant, best.position, best.position_value)


def _accepted_pairs(plan: State) -> Pairs:
    capacity = plan.seating.positions
    position = np.repeat(np.arange(plan.priors.m, dtype=np.int32), capacity["seats"])
    taken = np.arange(len(position)) < (capacity["first"] + capacity["held"])[position]
    applicant, position = plan.seating.seats["applicant"][taken], position[taken]
    by_applicant = np.argsort(applicant, kind="stable")
    return Pairs(applicant[by_applicant], position[by_applicant])
