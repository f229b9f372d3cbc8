"""Pieces that the schedulers which work in waves share."""

from typing import NamedTuple

import numpy as np

from interim.market.priors import (
    RULED_OUT,
    Floats,
    Indices,
    Offsets,
    Priors,
    indices,
    listed_pairs,
    offsets,
    pair_count,
    priors_of,
    require_listable,
)


class Pairs(NamedTuple):
    applicant: Indices
    position: Indices


class Candidates(NamedTuple):
    """Pairs that might meet, with what each side expects."""

    applicant: Indices
    position: Indices
    applicant_prior: Floats
    position_prior: Floats


def raise_priors(priors: Priors, optimism: float) -> Priors:
    """The market as a hopeful planner sees it. A pair that is ruled out stays so."""
    if not optimism:
        return priors
    return priors._replace(
        applicant_prior=priors.applicant_prior + optimism,
        position_prior=priors.position_prior + optimism,
    )


def position_caps(priors: Priors, slots_per_seat: int) -> Indices:
    """The most interviews that each position can hold in a wave."""
    return indices(np.minimum(priors.seats.astype(np.int64) * slots_per_seat, priors.n))


def all_candidates(priors: Priors, purpose: str) -> Candidates:
    """Every pair that could match."""
    require_listable(pair_count(priors), purpose)
    applicant, position = listed_pairs(priors)
    if priors.shared:
        pairs = Candidates(applicant, position, *priors_of(priors, applicant, position))
    else:
        pairs = Candidates(applicant, position, priors.applicant_prior, priors.position_prior)
    acceptable = np.minimum(pairs.applicant_prior, pairs.position_prior) > RULED_OUT
    return _take(pairs, np.flatnonzero(acceptable & (priors.seats[position] > 0)))


def applicants_keep(pairs: Candidates, caps: Indices, rng: np.random.Generator) -> Candidates:
    """Each applicant's best pairs by her priors, up to her cap."""
    return _take(pairs, _best_of_each(pairs.applicant, pairs.applicant_prior, caps, rng))


def positions_keep(pairs: Candidates, caps: Indices, rng: np.random.Generator) -> Candidates:
    """Each position's best pairs by its priors, up to its cap."""
    return _take(pairs, _best_of_each(pairs.position, pairs.position_prior, caps, rng))


def _best_of_each(
    agent: Indices, prior: Floats, caps: Indices, rng: np.random.Generator
) -> Offsets:
    """The places of the pairs that are kept, in order. Ties go by a lot for each pair."""
    # One sort of whole numbers for the agents and one for the priors beat `np.lexsort`.
    order = rng.permutation(len(agent))
    order = order[np.argsort(-prior[order], kind="stable")]
    order = order[np.argsort(agent[order].astype(np.min_scalar_type(len(caps))), kind="stable")]
    rank = np.arange(len(order)) - offsets(np.bincount(agent))[agent[order]]
    return np.sort(order[rank < caps[agent[order]]])


def _take(pairs: Candidates, places: Offsets) -> Candidates:
    return Candidates._make(column[places] for column in pairs)
