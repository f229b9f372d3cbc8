"""What a measure is given."""

from functools import cached_property
from typing import NoReturn

import numpy as np

from interim.errors import InputError
from interim.market.priors import Floats
from interim.market.values import Market, distributions
from interim.models.seeds import trial_seed
from interim.options import Options
from interim.runs.schedule import Outcome
from interim.runs.visible_market import VisibleMarket, read_only


class FinishedTrial(VisibleMarket):
    """A market after its last round: all that a `VisibleMarket` has, and what was hidden.

    `simulate` passes one to each function in `measures`. The function returns a number, which
    becomes a column under its name, or a dict of them. None and NaN leave a blank.

    Attributes
    ----------
    matching : ndarray
        Each applicant's position, or -1.
    rounds : list of ndarray
        For each round, a row of applicant and position for each of its interviews.
    true_applicant_values, true_position_values : ndarray
        Every pair's values, whether or not it has met.

    Examples
    --------
    >>> import interim
    >>> def never_met(trial):
    ...     return (~trial.met).sum()
    >>> trials = interim.simulate("uniform", 5, algorithm="all-pairs", measures=[never_met])
    >>> trials["never_met"].max()
    0.0
    """

    def __init__(self, market: Market, options: Options, outcome: Outcome, seed: int) -> None:
        rng = np.random.default_rng(trial_seed("measures", seed))
        draw = distributions(market)
        super().__init__(market.priors, options, rng, lambda: outcome.interviews, _refuse, draw)
        self.matching = read_only(outcome.matching)
        self._market, self._outcome = market, outcome

    @cached_property
    def rounds(self) -> list[np.ndarray]:
        log = self._outcome.interviews
        pairs = np.column_stack((log["applicant"], log["position"]))
        starts = np.searchsorted(log["round"], np.arange(1, self._outcome.rounds + 1))
        return np.split(pairs, starts)[1:]  # the first piece met before the run

    @property
    def true_applicant_values(self) -> Floats:
        return self._true_values[0]

    @property
    def true_position_values(self) -> Floats:
        return self._true_values[1]

    @cached_property
    def _true_values(self) -> tuple[Floats, Floats]:
        both = self._all_values(self._market.oracle)
        return read_only(both[0]), read_only(both[1])


def _refuse(*_: object) -> NoReturn:
    raise InputError("the trial is over, so a measure cannot hold interviews")
