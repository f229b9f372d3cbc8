"""The matching that a season with rules is heading for, and so the pairs that must meet.

We solve on the present lists, let the unmet pairs of the result meet, and repeat. The compiled
planner does just that for the goal `stable`, so it serves until a cap binds.
"""

from typing import cast

import numpy as np

from interim.engine.interim_da import InterimDA
from interim.engine.planning import Pairs
from interim.engine.room import LimitedRoom
from interim.market.priors import NOBODY, Flags, Indices, find_pairs
from interim_app.allocation.goals import allocate
from interim_app.allocation.rules import STABLE
from interim_app.season.forecast import Forecast
from interim_app.season.ruled_progress import RuledProgress, among, problem_of


class RuledForecast(Forecast):
    def __init__(
        self, progress: RuledProgress, *, proposing: str, seed: int | None, optimism: float = 0.0
    ) -> None:
        super().__init__(progress, proposing=proposing, seed=seed, optimism=optimism)
        self.progress, self._proposing = progress, proposing
        self._problem = problem_of(progress.whole, progress.rules, seed, optimism)

    def matching(self, allowed: Flags) -> Indices:
        """Without the fixed places."""
        problem = among(self._problem, self.progress, allowed)
        matching = allocate(problem, self.progress.rules.goal, self._proposing).matching
        return np.where(problem.fixed == NOBODY, matching, NOBODY)[: self.scores.n]

    def start_wave(self, room: LimitedRoom) -> tuple[InterimDA, Pairs]:
        if self.progress.rules.goal == STABLE:
            uncapped = self.progress.with_fixed(super().matching(room.allowed()))
            if np.all(self._problem.loads(uncapped)[1] <= self._problem.cap):
                return super().start_wave(room)
        solver = cast(InterimDA, _SolvingAfresh(self))
        return solver, room.forecast(solver)


class _SolvingAfresh:
    """As much of an `InterimDA` as the planner uses."""

    def __init__(self, forecast: RuledForecast) -> None:
        self.forecast, self.progress, self.priors = forecast, forecast.progress, forecast.scores
        self.allowed = np.ones_like(self.progress.met)
        self.failed = np.zeros_like(self.allowed)

    def allow_only(self, allowed: Flags) -> None:
        self.allowed = allowed.copy()

    def suppose_failed(self, pairs: Pairs) -> None:
        self.failed[find_pairs(self.priors, *pairs)] = True
        self.failed = self.progress.table.by_meeting(self.failed)

    def matching(self) -> Indices:
        return self.forecast.matching(self.allowed & ~self.failed)

    def unmet_matches(self) -> Pairs:
        matched = self.forecast.pairs_of(self.matching())
        unmet = matched[~self.progress.met[matched]]
        return Pairs(self.progress.applicant[unmet], self.progress.position[unmet])
