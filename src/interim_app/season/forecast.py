"""The matching that a season is heading for, if every interview goes as expected."""

import numpy as np

from interim.engine.ordered_forecast import OrderedForecast
from interim.market.priors import Flags, Indices, Offsets
from interim_app.season.progress import Progress
from interim_app.season.ties import order_among_equals
from interim_app.store.table import ruled_out_where


class Forecast(OrderedForecast):
    """A season as the planner sees it, with both priors of each unmet pair raised by `optimism`.

    To the planner, a pair that is waiting for an answer has not met, and its priors are the
    scores so far.
    """

    def __init__(
        self, progress: Progress, *, proposing: str, seed: int | None, optimism: float = 0.0
    ) -> None:
        self._progress = progress
        in_play = progress.met | progress.waiting | progress.unmet
        sides = [progress.applicant_score, progress.position_score]
        if optimism:
            sides = [side + optimism * progress.unmet for side in sides]
        hers, theirs = (ruled_out_where(~in_play, side) for side in sides)
        scores = progress.table.market.priors._replace(applicant_prior=hers, position_prior=theirs)
        super().__init__(scores, progress.met, order_among_equals(progress.table, seed), proposing)

    def match(self, allowed: Flags) -> Offsets:
        """The matched pairs, if only those that have met or are `allowed` may match."""
        return self.pairs_of(self.matching(allowed))

    def pairs_of(self, matching: Indices) -> Offsets:
        return np.flatnonzero(matching[self._progress.applicant] == self._progress.position)
