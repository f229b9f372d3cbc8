"""Pairs that do not block a matching on the table, but may on people's real lists."""

import numpy as np

from interim.market.priors import Floats, Offsets, find_pairs, indices
from interim_app.notes import Remedy, warn
from interim_app.season.progress import Flags, Progress
from interim_app.season.said import is_indifferent
from interim_app.season.state import Season
from interim_app.store.statuses import REVISED_BY
from interim_app.tables.headings import NAME_COLUMNS, RANKS
from interim_app.tables.sheet import quoted

_TIES_SHOWN = 5


def doubtful_pairs(season: Season, progress: Progress, matched: Offsets) -> Offsets:
    """The pairs that may block on people's real lists, though they do not on the table."""
    doubtful = np.empty(0, np.int64)
    if progress.waiting.any():
        verdict = progress.verdict(progress.matching(matched))
        blocking = find_pairs(season.table.market.priors, *map(indices, verdict.blocking.T))
        late = season.progress.late_pairs_that_could_block(verdict)
        doubtful = np.setdiff1d(late, np.concatenate((blocking, matched)))
    if not season.on_ranks:
        return doubtful
    doubts = Doubts(progress, matched)
    ties = doubts.ties()
    doubts.warn_of_ties(ties)
    doubtful = np.union1d(doubtful, doubts.stand_ins())
    if season.takes_lists:  # whose ties are meant
        return doubtful
    if rests_on_typed_ranks(season):
        warn(
            f"{season.table.label}: no revised lists were taken in, so the verdict rests on the "
            "ranks as typed. Retyping only some ranks of a list can leave it in an order that "
            "nobody meant. To be sure, give whole lists.",
            Remedy("For that", {"applicant_lists": None, "position_lists": None}),
        )
    return np.union1d(doubtful, ties)


def rests_on_typed_ranks(season: Season) -> bool:
    """Whether interviews on ranks were entered in one of our workbooks, with no revised lists."""
    book = season.table.workbook
    is_typed = season.on_ranks and not season.takes_lists and season.table.held.any()
    return bool(is_typed and book and book.ours and not season.settings.without_interviews)


class Doubts:
    """About the matching of these pairs, whether it is final or only a forecast."""

    def __init__(self, progress: Progress, matched: Offsets) -> None:
        self.progress, self.matched = progress, matched
        self.agents = progress.agents
        self.scores = np.stack((progress.applicant_score, progress.position_score))
        self.bars = self._bars(matched)[self.agents]  # what each side of a pair has to beat
        self.is_rival = progress.met | progress.waiting | progress.unmet
        self.is_rival &= progress.seats[self.agents[1]] > 0
        self.is_rival[matched] = False

    def _bars(self, matched: Offsets) -> Floats:
        """By agent: the score of the worst match, or minus infinity while a seat is empty."""
        bars = np.full(len(self.progress.seats), np.inf)
        np.minimum.at(bars, self.agents[:, matched], self.scores[:, matched])
        bars[self.progress.count(matched) < self.progress.seats] = -np.inf
        return bars

    def stand_ins(self) -> Offsets:
        """Someone's list does not have the other, so nobody knows where she would put it."""
        if (stand_ins := self.progress.table.stand_ins) is None:
            return np.empty(0, np.int64)
        return self._blocking_if(self.progress.unranked | (stand_ins & (self.bars > -np.inf)))

    def ties(self) -> Offsets:
        """A rank that is shared with a partner who was met, as when just one was typed anew.

        Lists may truly tie, so once a season takes them only ties with the unmet are named.
        """
        progress, table = self.progress, self.progress.table
        if RANKS[0] not in table.stated:
            return np.empty(0, np.int64)
        met = self.matched[progress.met[self.matched]]
        is_bar = self.scores[:, met] == self.bars[:, met]
        has_met_bar = np.zeros(len(progress.seats), np.bool_)
        has_met_bar[self.agents[:, met][is_bar]] = True
        tied = (self.scores == self.bars) & has_met_bar[self.agents] & ~progress.waiting
        for own, side in enumerate(NAME_COLUMNS):
            tied[own] &= not is_indifferent(table, side)
        if REVISED_BY in table.cells.columns:
            tied &= progress.unmet
        return self._blocking_if(tied)

    def warn_of_ties(self, pairs: Offsets) -> None:
        table = self.progress.table
        names = table.applicants + table.positions
        more = f" ({len(pairs):,} such ties in all)" if len(pairs) > _TIES_SHOWN else ""
        for pair in pairs[:_TIES_SHOWN]:
            own = int(self.scores[0, pair] != self.bars[0, pair])
            agent, partner = self.agents[own, pair], self.agents[1 - own, pair]
            hers = self.matched[self.agents[own, self.matched] == agent]
            winner = self.agents[1 - own, hers[np.argmin(self.scores[own, hers])]]
            warn(
                f"{table.label}: {quoted(names[agent])} gives {quoted(names[winner])} and "
                f"{quoted(names[partner])} the same rank, {-self.scores[own, pair]:g}, and "
                f"{quoted(names[winner])} wins only by that tie{more}. If they are not truly "
                "equal, give the whole revised list."
            )

    def _blocking_if(self, unsure: Flags) -> Offsets:
        """The pairs that would block if, where `unsure`, that side preferred the pair."""
        wants = self.scores > self.bars
        return np.flatnonzero(self.is_rival & (wants | unsure).all(axis=0) & unsure.any(axis=0))
