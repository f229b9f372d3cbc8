"""One order of the applicants that every position shares, such as by grade."""

from dataclasses import replace

import numpy as np
import polars as pl

from interim.market.priors import RULED_OUT, Floats, indices
from interim_app.tables.cells import numbers_in
from interim_app.tables.detect.proposal import Proposal
from interim_app.tables.headings import APPLICANT, PRIORS, RANKS, VALUES
from interim_app.tables.readers.names import Spellings
from interim_app.tables.readers.report import first_list
from interim_app.tables.sheet import listing, warn
from interim_app.tables.stated import StatedPairs


def with_shared_order(
    pairs: StatedPairs, proposal: Proposal, spellings: Spellings
) -> tuple[StatedPairs, str]:
    """The pairs with this order in place of the positions' indifference, and its start in words."""
    names = spellings.apply(proposal.row_names)
    names = spellings.respell(APPLICANT, names, pairs.applicants, proposal.at_name)
    by_name = dict(zip(names, _scores(proposal).tolist(), strict=True))
    scores = np.array([by_name.get(name, RULED_OUT) for name in pairs.applicants], float)
    if lacking := [pairs.applicants[i] for i in np.flatnonzero(scores == RULED_OUT)]:
        label = proposal.profile.label
        warn(f"{label}: no place for {listing(lacking)}, so no position takes them")
    rank = pl.Series(scores).rank("min", descending=True).to_numpy()
    columns = {
        PRIORS[1]: scores,
        VALUES[1]: scores,
        RANKS[1]: np.where(scores > RULED_OUT, rank, RULED_OUT),
    }
    shared = {
        name: np.where(np.isnan(pairs.numbers[name]), np.nan, cells[pairs.applicant])
        for name, cells in columns.items()
        if name in pairs.numbers
    }
    placed = indices(np.flatnonzero(scores > RULED_OUT))
    sentence = first_list(["Each position"], pairs.applicants, 0 * placed, placed, -scores[placed])
    return replace(pairs, numbers=pairs.numbers | shared), sentence


def _scores(proposal: Proposal) -> Floats:
    """By row. Higher is better."""
    places = np.arange(1.0, len(proposal.row_names) + 1)
    if proposal.number is None:
        return -places
    heading = str(proposal.number.number)
    (numbers,) = numbers_in(proposal.profile.sheet({heading: proposal.number}), [heading])
    if proposal.are_scores and np.array_equal(np.sort(numbers), places):
        problem = "these look like ranks, but are read as scores. If so, head them rank."
        warn(f"{proposal.profile.label}: {problem}")
    return np.where(np.isfinite(numbers), numbers if proposal.are_scores else -numbers, RULED_OUT)
