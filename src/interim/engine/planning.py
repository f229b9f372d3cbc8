"""Pieces that the schedulers which work in waves share."""

from typing import NamedTuple

import numpy as np

from interim.market.limits import Limits, count_by_agent
from interim.market.priors import (
    RULED_OUT,
    Flags,
    Floats,
    Indices,
    Offsets,
    Priors,
    Records,
    indices,
    listed_pairs,
    offsets,
    pair_count,
    priors_of,
    require_listable,
)
from interim.options import Options


class Pairs(NamedTuple):
    applicant: Indices
    position: Indices

    def take(self, which: Flags | Offsets) -> "Pairs":
        return Pairs(self.applicant[which], self.position[which])


NO_PAIRS = Pairs(indices([]), indices([]))


def join(parts: list[Pairs]) -> Pairs:
    parts = [part for part in parts if len(part.applicant)]
    if len(parts) <= 1:
        return parts[0] if parts else NO_PAIRS
    applicants, positions = zip(*parts, strict=True)
    return Pairs(np.concatenate(applicants), np.concatenate(positions))


class Caps(NamedTuple):
    """The most interviews that each agent can hold in a wave."""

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


def slots_by_agent(priors: Priors, options: Options, limits: Limits | None) -> Floats:
    """Each agent's slots in a wave: its own, or else those that the options give."""
    slots = np.empty(priors.n + priors.m)
    slots[: priors.n] = options.slots
    slots[priors.n :] = priors.seats * float(options.slots_per_seat)
    if limits:
        return np.where(np.isnan(limits.slots), slots, limits.slots)
    return slots


def budget_left(priors: Priors, limits: Limits | None, interviews: Records) -> Floats:
    """By agent. Interviews that were held before the run count too."""
    if limits is None:
        return np.full(priors.n + priors.m, np.inf)
    spent = count_by_agent(priors, interviews["applicant"], interviews["position"])
    return np.maximum(limits.budget - spent, 0)


def caps_of_final_wave(
    priors: Priors, options: Options, limits: Limits | None, interviews: Records
) -> Caps:
    """No wave follows, so an agent may spend all that is left of its budget."""
    most = slots_by_agent(priors, options, limits)
    if limits:
        most = np.minimum(most, budget_left(priors, limits, interviews))
    by_applicant = np.minimum(most[: priors.n], priors.m)
    by_position = np.where(priors.seats > 0, np.minimum(most[priors.n :], priors.n), 0)
    return Caps(indices(by_applicant), indices(by_position))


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
