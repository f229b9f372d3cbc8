"""A pairs table as the preferences that an allocation needs."""

import numpy as np

from interim.engine.proposal_lists import Order
from interim.market.priors import RULED_OUT, Floats, Offsets, best_first
from interim_app.allocation.problem import Preferences
from interim_app.store.table import Table


def preferences_of(table: Table, order: Order) -> Preferences:
    """A pair counts at its values where it has them, and else at its priors or ranks."""
    scores = table.market.priors._replace(
        applicant_prior=table.applicant_interim, position_prior=table.position_interim
    )
    return Preferences(
        table.applicants, table.positions, scores, choices_in(table), table.held, order
    )


def choices_in(table: Table) -> Offsets:
    """By pair: the rank that she gave it, or else 1 for her best score, 2 for the next, ..."""
    score = table.applicant_interim
    ranks = np.where(score > RULED_OUT, -score, 1)
    are_places = (ranks >= 1) & (ranks <= max(len(table.positions), 100)) & (ranks % 1 == 0)
    if table.ranked and are_places.all():
        return ranks.astype(np.int64)
    return _dense_ranks(table.market.priors.start, score)


def _dense_ranks(start: Offsets, score: Floats) -> Offsets:
    order = best_first(start, score)
    falling = score[order]
    steps = np.cumsum(np.append(False, falling[1:] != falling[:-1]))
    ranks = np.empty(len(score), np.int64)
    ranks[order] = 1 + steps - steps[np.repeat(start[:-1], np.diff(start))]
    return ranks
