"""A market laid out for deferred acceptance: who proposes when, and down which list.

Deferred acceptance spends its time on cache misses, so everything lies in the order in which it
is read.
"""

from typing import NamedTuple

import numpy as np

from interim.market.priors import (
    Floats,
    Indices,
    Priors,
    best_first,
    indices,
    listed_pairs,
    offsets,
    shared_priors,
    top_position_priors,
)


class Order(NamedTuple):
    """Who goes first among equals: each agent's place on its own side, from 0."""

    applicant: Indices
    position: Indices


class ProposalLists(NamedTuple):
    """`priors` calls the proposers its applicants, whichever side they are.

    Each of its lists is best first, so `find_pair` does not work on it.
    """

    priors: Priors
    swapped: bool  # the positions propose
    turns: Indices  # the proposers, in the order in which they start
    quota: Indices  # by proposer: how many matches it can have
    applicants: Indices  # in the order in which their matches are reported
    applicant_number: Indices  # by applicant: her number in the market, as she may be renumbered
    position_number: Indices
    pair: Indices | None  # by entry of a list: its place in the market's `listed_pairs`


def table_order(priors: Priors) -> Order:
    return Order(_count_to(priors.n), _count_to(priors.m))


def lists_in_default_order(priors: Priors, ranking: Indices | None) -> ProposalLists:
    """Applicants propose. Those whom positions expect most of start, so that few are displaced."""
    if priors.shared:
        applicants = _highest_first(priors.position_prior)
        positions = _highest_first(priors.applicant_prior)
        lists = shared_priors(priors.applicant_prior[positions], priors.position_prior[applicants])
        lists = lists._replace(seats=priors.seats[positions])
        turns, pair = _count_to(priors.n), None
    else:
        applicants, positions = table_order(priors)
        pair = best_first(priors.start, priors.applicant_prior) if ranking is None else ranking
        lists = _rearranged(priors, pair)
        # Short lists start earlier still: the order settles ties, and they have fewer fallbacks.
        turns = indices(np.lexsort((-top_position_priors(priors), np.diff(priors.start))))
    one_each = np.ones(priors.n, np.int32)
    return ProposalLists(lists, False, turns, one_each, turns, applicants, positions, pair)


def lists_in_given_order(priors: Priors, order: Order, proposing: str) -> ProposalLists:
    """Either side proposes, in `order`. Pairs must be listed, and no proposer's priors equal."""
    numbers = table_order(priors)
    applicants = indices(np.argsort(order.applicant))
    one_each = np.ones(priors.n, np.int32)
    if proposing == "applicants":
        pair = best_first(priors.start, priors.applicant_prior)
        lists = _rearranged(priors, pair)
        return ProposalLists(lists, False, applicants, one_each, applicants, *numbers, pair)

    applicant, position = listed_pairs(priors)
    listed_by = np.bincount(position, minlength=priors.m)
    swapped = Priors(
        n=priors.m,
        m=priors.n,
        shared=False,
        start=offsets(listed_by),
        position=applicant,
        applicant_prior=priors.position_prior,
        position_prior=priors.applicant_prior,
        seats=one_each,
    )
    pair = indices(np.argsort(position, kind="stable"))
    pair = pair[best_first(swapped.start, swapped.applicant_prior[pair])]
    turns = indices(np.argsort(order.position))
    quota = indices(np.minimum(priors.seats, listed_by))
    return ProposalLists(_rearranged(swapped, pair), True, turns, quota, applicants, *numbers, pair)


def _count_to(size: int) -> Indices:
    return np.arange(size, dtype=np.int32)


def _highest_first(prior: Floats) -> Indices:
    return indices(np.argsort(-prior, kind="stable"))


def _rearranged(priors: Priors, pair: Indices) -> Priors:
    return priors._replace(
        position=priors.position.take(pair),
        applicant_prior=priors.applicant_prior.take(pair),
        position_prior=priors.position_prior.take(pair),
    )
