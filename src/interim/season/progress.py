"""Where a season stands: a table read as the record of the interviews held so far."""

from dataclasses import dataclass

import numpy as np

from interim.market.priors import (
    INTERVIEW,
    RULED_OUT,
    Indices,
    Offsets,
    Priors,
    Records,
    listed_pairs,
)
from interim.market.stability import Verdict
from interim.market.values import Market


@dataclass(frozen=True)
class Progress:
    priors: Priors  # where only one side has reported, its value stands as its prior
    interviews: Records  # the pairs with both values
    waiting: Offsets  # the pairs with one
    applicant: Indices  # of each listed pair
    position: Indices
    market: Market

    @classmethod
    def of(cls, market: Market) -> "Progress":
        priors, hers, its = (
            market.priors,
            market.oracle.applicant_value,
            market.oracle.position_value,
        )
        applicant, position = listed_pairs(priors)
        she_knows, it_knows = ~np.isnan(hers), ~np.isnan(its)
        met = np.flatnonzero(she_knows & it_knows & (priors.applicant_prior > RULED_OUT))
        interviews = np.zeros(len(met), INTERVIEW)
        interviews["applicant"], interviews["position"] = applicant[met], position[met]
        interviews["applicant_value"], interviews["position_value"] = hers[met], its[met]
        priors = priors._replace(
            applicant_prior=np.where(she_knows & ~it_knows, hers, priors.applicant_prior),
            position_prior=np.where(it_knows & ~she_knows, its, priors.position_prior),
        )
        waiting = np.flatnonzero(she_knows != it_knows)
        return cls(priors, interviews, waiting, applicant, position, market)

    def awaited_value_could_block(self, verdict: Verdict) -> bool:
        """Whether the side of some waiting pair that has reported would rather have that pair."""
        oracle, waiting = self.market.oracle, self.waiting
        she_would = (
            oracle.applicant_value[waiting] > verdict.applicant_value[self.applicant[waiting]]
        )
        it_would = oracle.position_value[waiting] > verdict.bar[self.position[waiting]]
        has_seats = self.priors.seats[self.position[waiting]] > 0
        return bool(np.any((she_would | it_would) & has_seats))
