"""The matching that a season is heading for: deferred acceptance as if unmet pairs could match.

A plan reruns it many times with different pairs left out, so the lists are sorted only once.
Each side's ties go first to a pair that has met, and then by the order in `ties`.
"""

from typing import NamedTuple

import numpy as np

from interim.compiled import kernel
from interim.engine.seating import Seating, admit, bar_of, empty_seating
from interim.market.priors import (
    NOBODY,
    RULED_OUT,
    Floats,
    Indices,
    Offsets,
    best_first,
    indices,
    offsets,
)
from interim_app.season.progress import Flags, Progress
from interim_app.season.ties import tie_places


class _Side(NamedTuple):
    agent: Indices  # by pair
    score: Floats  # by pair
    tie: Indices  # by pair: of two partners with one score, the lower wins
    seats: Indices  # by agent


class _Lists(NamedTuple):
    """The proposers' pairs, each proposer's together and best first."""

    start: Offsets
    pair: Indices
    receiver: Indices
    score: Floats  # the receiver's
    tie: Indices  # the receiver's


@kernel
def _propose(
    lists: _Lists,
    proposers: _Side,
    allowed: Flags,
    seating: Seating,
    cursor: Offsets,
    matched: Flags,
) -> None:
    """Each seat of each proposer goes down its list. The receivers' seats hold pairs."""
    for newcomer in range(len(proposers.seats)):
        for _ in range(proposers.seats[newcomer]):
            proposer = newcomer
            while proposer != NOBODY and cursor[proposer] < lists.start[proposer + 1]:
                entry = cursor[proposer]
                cursor[proposer] += 1
                pair, receiver = lists.pair[entry], lists.receiver[entry]
                score, bar = lists.score[entry], bar_of(seating, receiver)
                if score < bar or not allowed[pair]:
                    continue
                worst = seating.positions[receiver].first
                if score == bar and lists.tie[entry] > seating.seats[worst].turn:
                    continue
                matched[pair] = True
                displaced = admit(seating, receiver, pair, score, lists.tie[entry])
                proposer = NOBODY
                if displaced != NOBODY:
                    matched[displaced] = False
                    proposer = proposers.agent[displaced]


class Forecast:
    """Plans as if both priors of each unmet pair were higher by `optimism`."""

    def __init__(
        self, progress: Progress, *, proposing: str, seed: int | None, optimism: float = 0.0
    ) -> None:
        table, priors = progress.table, progress.table.market.priors
        applicant_score, position_score = progress.applicant_score, progress.position_score
        if optimism:
            applicant_score = applicant_score + optimism * progress.unmet
            position_score = position_score + optimism * progress.unmet
        applicant_tie = tie_places(table.positions, "position", seed)[progress.position]
        position_tie = tie_places(table.applicants, "applicant", seed)[progress.applicant]
        applicant_tie[progress.met] -= priors.m
        position_tie[progress.met] -= priors.n
        fillable = np.minimum(priors.seats, np.bincount(progress.position, minlength=priors.m))
        applicants = _Side(
            progress.applicant, applicant_score, applicant_tie, np.ones(priors.n, np.int32)
        )
        self._positions = _Side(progress.position, position_score, position_tie, indices(fillable))
        self._proposers, self._receivers = applicants, self._positions
        if proposing == "positions":
            self._proposers, self._receivers = self._positions, applicants
        self._lists = _sorted_lists(self._proposers, self._receivers)
        self._acceptable = applicant_score > RULED_OUT

    def match(self, allowed: Flags) -> Offsets:
        """The matched pairs, if only those `allowed` may match. A position's best come first."""
        matched = np.zeros(len(allowed), np.bool_)
        seating, cursor = empty_seating(self._receivers.seats), self._lists.start.copy()
        _propose(self._lists, self._proposers, allowed & self._acceptable, seating, cursor, matched)
        pairs = np.flatnonzero(matched)
        return pairs[np.lexsort((self._positions.tie[pairs], -self._positions.score[pairs]))]


def _sorted_lists(proposers: _Side, receivers: _Side) -> _Lists:
    start = offsets(np.bincount(proposers.agent, minlength=len(proposers.seats)))
    pair = indices(
        np.argsort((proposers.agent.astype(np.int64) << 32) + proposers.tie, stable=True)
    )
    pair = pair[best_first(start, proposers.score[pair])]
    return _Lists(start, pair, receivers.agent[pair], receivers.score[pair], receivers.tie[pair])
