"""Where a season stands: which pairs of a table have met, await a score, or are booked."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from interim.market.priors import (
    INTERVIEW,
    NOBODY,
    RULED_OUT,
    Floats,
    Indices,
    Offsets,
    listed_pairs,
)
from interim.market.stability import Verdict, verify
from interim_app.store.pairs import NamedPair, Table
from interim_app.store.table import ruled_out_where
from interim_app.tables.headings import RANKS

Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Progress:
    """Arrays run over the listed pairs. An array "by agent" has the applicants, then positions."""

    table: Table
    applicant: Indices
    position: Indices
    applicant_score: Floats  # the value if that side has reported one, else the prior
    position_score: Floats
    met: Flags  # both values are in
    waiting: Flags  # an answer is late: one of the two values is in, or none after meeting
    unmet: Flags  # no value is in, and the pair could match
    booked: Flags  # booked, and not yet held
    held: Flags  # the interview took place, even if the pair has been ruled out since

    @classmethod
    def of(cls, table: Table, *, use_priors: bool = False) -> "Progress":
        """With `use_priors`, a waiting pair counts as met, with the prior for its late value."""
        priors, oracle = table.market.priors, table.market.oracle
        applicant, position = listed_pairs(priors)
        applicant_reported = ~np.isnan(oracle.applicant_value)
        position_reported = ~np.isnan(oracle.position_value)
        acceptable = priors.applicant_prior > RULED_OUT
        refused = oracle.applicant_value == RULED_OUT  # by either side
        met = applicant_reported & position_reported & acceptable
        unreported = ~applicant_reported & ~position_reported
        waiting = (applicant_reported != position_reported) | (unreported & table.has_met)
        unmet = unreported & ~waiting & (priors.seats > 0)[position]
        return cls(
            table,
            applicant,
            position,
            ruled_out_where(refused, table.applicant_interim),
            ruled_out_where(refused, table.position_interim),
            met=met | (waiting & table.has_met) if use_priors else met,
            waiting=waiting,
            unmet=unmet,
            booked=table.booked & ~table.held,
            held=table.held,
        )

    @cached_property
    def seats(self) -> Offsets:
        """By agent: how many matches each can have."""
        priors = self.table.market.priors
        return np.concatenate((np.ones(priors.n, np.int64), priors.seats))

    @cached_property
    def unranked(self) -> Flags:
        """A row for each side: on ranks, it has given the pair neither a rank nor a refusal."""
        if RANKS[0] not in self.table.stated:
            return np.zeros((2, len(self.met)), np.bool_)
        return np.isnan([self.table.stated[name] for name in RANKS])

    @cached_property
    def has_listed(self) -> Flags:
        """By agent: she has ranked or refused someone."""
        return np.bincount(self.agents[~self.unranked], minlength=len(self.seats)) > 0

    @cached_property
    def agents(self) -> Offsets:
        return self.agents_of(np.arange(len(self.met)))

    def agents_of(self, pairs: NDArray[Any]) -> Offsets:
        """Two rows: the applicants and the positions of some pairs, numbered as agents."""
        first_position = np.int64(self.table.market.priors.n)
        return np.stack((self.applicant[pairs], self.position[pairs] + first_position))

    def count(self, pairs: NDArray[Any]) -> Offsets:
        """By agent: in how many of these pairs each is."""
        return np.bincount(self.agents_of(pairs).ravel(), minlength=len(self.seats))

    def both(self, agents: Flags) -> Flags:
        """The pairs whose applicant and position are both among these agents."""
        if agents.all():
            return np.ones(len(self.applicant), np.bool_)
        applicants, positions = np.split(agents, [self.table.market.priors.n])
        return applicants[self.applicant] & positions[self.position]

    def named(self, pairs: NDArray[Any]) -> list[NamedPair]:
        return self.table.named(self.applicant[pairs].tolist(), self.position[pairs].tolist())

    def unanswered(self) -> list[tuple[str, str, str]]:
        """For each answer that a waiting pair lacks: whose, by side and name, and about whom.

        A group answers for its positions.
        """
        oracle = self.table.market.oracle
        values = oracle.applicant_value, oracle.position_value
        owes = np.stack([self.waiting & np.isnan(each) for each in values])
        if (neither_has_ranked := self.unranked.all(axis=0) & ~self.table.has_met).any():
            # Nobody is asked about a newcomer until her own list says whom she wants.
            is_new = ~self.has_listed[self.agents]
            owes &= ~(neither_has_ranked & is_new[::-1] & ~is_new)
        by_applicant, by_position = map(self.named, owes)
        hosts = self.table.hosts
        by_position = sorted(
            {(hosts.get(name, name), applicant) for applicant, name in by_position}
        )
        return [("applicant", *pair) for pair in by_applicant] + [
            ("position", *pair) for pair in by_position
        ]

    def as_if_all_had_met(self) -> "Progress":
        """For a market whose lists are final. A pair that lacks a rank still waits for it."""
        in_play, unranked = self.met | self.waiting | self.unmet, self.unranked.any(axis=0)
        met, waiting = in_play & ~unranked, in_play & unranked
        return replace(self, met=met, waiting=waiting, unmet=np.zeros_like(met))

    def matching(self, pairs: Offsets) -> Indices:
        """Each applicant's position, if these pairs are matched."""
        matching = np.full(self.table.market.priors.n, NOBODY, np.int32)
        matching[self.applicant[pairs]] = self.position[pairs]
        return matching

    def verdict(self, matching: Indices) -> Verdict:
        """The independent checker's verdict, on the scores as they were given.

        A rank that only stands in makes no pair block.
        """
        met = np.flatnonzero(self.met)
        interviews = np.zeros(len(met), INTERVIEW)
        interviews["applicant"], interviews["position"] = self.applicant[met], self.position[met]
        interviews["applicant_value"] = self.applicant_score[met]
        interviews["position_value"] = self.position_score[met]
        scores = [self.applicant_score, self.position_score]
        if self.table.stand_ins is not None:
            is_matched = matching[self.applicant] == self.position
            # With room to spare, it is enough that she once listed the other.
            is_full = (self.count(is_matched) >= self.seats)[self.agents]
            unsaid = (self.unranked | (self.table.stand_ins & is_full)).any(axis=0) & ~is_matched
            scores = [np.where(unsaid, RULED_OUT, each) for each in scores]
            interviews = interviews[~unsaid[met]]
        priors = self.table.market.priors._replace(
            applicant_prior=scores[0], position_prior=scores[1]
        )
        return verify(priors, interviews, matching)

    def late_pairs_that_could_block(self, verdict: Verdict) -> Offsets:
        """The waiting pairs that no answer so far has put below the matching."""
        market, waiting = self.table.market, np.flatnonzero(self.waiting & ~self.met)
        applicant, position = self.applicant[waiting], self.position[waiting]
        content = market.oracle.applicant_value[waiting] <= verdict.applicant_value[applicant]
        content |= market.oracle.position_value[waiting] <= verdict.bar[position]
        return waiting[~content & (market.priors.seats[position] > 0)]
