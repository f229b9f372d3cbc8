"""A pairs table as the preferences that an allocation needs."""

from functools import partial

import numpy as np

from interim.engine.proposal_lists import Order
from interim.market.priors import (
    RULED_OUT,
    Indices,
    Offsets,
    best_first,
    find_pairs,
    listed_pairs,
    offsets,
)
from interim_app.allocation.problem import ChoiceOf, Preferences
from interim_app.store.table import Table

_MOST_RANKS_IN_ANY_MARKET = 100  # or as many as it has positions; a higher number is no place


def preferences_of(table: Table, order: Order) -> Preferences:
    """A pair counts at its values where it has them, and else at its priors or ranks."""
    scores = table.market.priors._replace(
        applicant_prior=table.applicant_interim, position_prior=table.position_interim
    )
    names = table.applicants, table.positions
    return Preferences(*names, scores, choices_in(table), table.has_met, order)


def choices_in(table: Table) -> ChoiceOf:
    """The rank that she gave, or else 1 for her best score, 2 for the next, and so on."""
    if table.ranked:
        ranks = -table.applicant_interim[table.applicant_interim > RULED_OUT]
        most = max(len(table.positions), _MOST_RANKS_IN_ANY_MARKET)
        if np.all((ranks >= 1) & (ranks <= most) & (ranks == np.floor(ranks))):
            return partial(_as_given, table)
    return partial(_counted, table)


def _as_given(table: Table, applicant: Indices, position: Indices) -> Offsets:
    pairs = find_pairs(table.market.priors, applicant, position)
    return (-table.applicant_interim[pairs]).astype(np.int64)


def _counted(table: Table, applicant: Indices, position: Indices) -> Offsets:
    """It sorts only as far down each list as these pairs go, which for a matching is not far."""
    priors, score = table.market.priors, table.applicant_interim
    pairs, owner = find_pairs(priors, applicant, position), listed_pairs(priors)[0]
    least = np.full(priors.n, np.inf)
    np.minimum.at(least, applicant, score[pairs])
    above = np.flatnonzero(score >= least[owner])
    start = offsets(np.bincount(owner[above], minlength=priors.n))
    order = best_first(start, score[above])
    steps = np.cumsum(np.diff(score[above][order], prepend=np.inf) != 0)
    ranks = np.empty(len(above), np.int64)
    ranks[order] = 1 + steps - steps[start[owner[above]]]
    return ranks[np.searchsorted(above, pairs)]
