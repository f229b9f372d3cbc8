"""One run's interviews, in the terms of the paper's proofs."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from interim.runs.interface import Market

Flags = NDArray[np.bool_]
Integers = NDArray[np.integer[Any]]
_NEVER = np.iinfo(np.int64).max


@dataclass(frozen=True)
class Trace:
    """The arrays have an entry for each interview, in order, but `matching` is by applicant."""

    n: int
    m: int
    applicants_equivalent: bool  # applicants expect the same of every position
    positions_equivalent: bool  # positions expect the same of every applicant
    applicant: Integers
    position: Integers
    round: Integers
    likes: Flags
    mutual: Flags
    matching: Integers
    reserve: int | None  # `hybrid`'s k, or None for `sequential`

    @classmethod
    def of(
        cls, market: Market, interviews: NDArray[Any], matching: Integers, reserve: int | None
    ) -> "Trace":
        """From a run on a market with shared priors."""
        priors = market.priors
        applicant, position, round_ = (
            interviews[column].astype(np.int64) for column in ("applicant", "position", "round")
        )
        likes = interviews["applicant_value"] > priors.applicant_prior[position]
        liked_back = interviews["position_value"] > priors.position_prior[applicant]
        return cls(
            n=priors.n,
            m=priors.m,
            applicants_equivalent=bool(np.ptp(priors.applicant_prior) == 0),
            positions_equivalent=bool(np.ptp(priors.position_prior) == 0),
            applicant=applicant,
            position=position,
            round=round_,
            likes=likes,
            mutual=likes & liked_back,
            matching=matching,
            reserve=reserve,
        )

    @property
    def hybrid(self) -> bool:
        return self.reserve is not None

    @cached_property
    def k(self) -> int:
        """`sequential`'s lemmas hold for every k, and say most at the least that is happy."""
        return self._least_mutually_happy_k if self.reserve is None else self.reserve

    @property
    def group(self) -> int:
        """How many applicants are matched at the transition."""
        return max(0, min(self.n, self.m - self.k + 1))

    @cached_property
    def happy(self) -> bool:
        """Both sides are indifferent, and whoever has k interviews likes one of her first k."""
        if not (self.applicants_equivalent and self.positions_equivalent and self.m >= self.n):
            return False
        return _longest_wait(self.applicant, self.likes) < self.k

    @cached_property
    def good(self) -> bool:
        """There is a transition, and the run is not what the paper calls k-bad."""
        if not (self.happy and self.group < self.n):
            return False
        unhappy_positions = self.m - np.count_nonzero(self.mutual & self.before)
        return bool(unhappy_positions >= self.k**3) and self._least_mutually_happy_k <= self.k

    @cached_property
    def before(self) -> Flags:
        """Whether an interview is before the transition, when all the group have liked one."""
        first_like = _least(self.applicant[self.likes], self.round[self.likes], self.n)
        return self.round <= int(first_like[: self.group].max(initial=0))

    @cached_property
    def taken_in_round(self) -> Integers:
        """By position, the round in which an applicant first likes it, and so takes it."""
        return _least(self.position[self.likes], self.round[self.likes], self.m)

    @cached_property
    def last_of_position(self) -> Integers:
        """By position, the number of its last interview."""
        return -_least(self.position, -np.arange(len(self.position)), self.m)

    @cached_property
    def ordinal_for_applicant(self) -> Integers:
        """1 for an applicant's first interview, 2 for her second, and so on."""
        order = np.argsort(self.applicant, kind="stable")
        counts = np.bincount(self.applicant)
        ordinal = np.empty_like(order)
        ordinal[order] = np.arange(1, len(order) + 1) - np.repeat(counts.cumsum() - counts, counts)
        return ordinal

    @cached_property
    def _least_mutually_happy_k(self) -> int:
        return 1 + max(_longest_wait(side, self.mutual) for side in (self.applicant, self.position))


def _least(agent: Integers, number: Integers, agents: int) -> Integers:
    least = np.full(agents, _NEVER)
    np.minimum.at(least, agent, number)
    return least


def _longest_wait(agent: Integers, success: Flags) -> int:
    """The most interviews that an agent has before her first success, if any."""
    first = _least(agent[success], np.flatnonzero(success), int(agent.max()) + 1)
    return int(np.bincount(agent[np.arange(len(agent)) < first[agent]]).max(initial=0))
