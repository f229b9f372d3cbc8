"""What a scheduler in plain Python is given."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from interim.market.columns import VALUES
from interim.market.priors import RULED_OUT, Floats, Priors, Records, listed_pairs, require_listable
from interim.market.values import Draw, Market, Oracle, all_values
from interim.options import Options

Array = TypeVar("Array", bound=NDArray[Any])


class VisibleMarket:
    """A market as a scheduler sees it: all but the values of the pairs that have not met.

    `simulate` and `replay` pass one to a function given as `algorithm`. The function returns each
    applicant's position, or -1. Every matrix has a row per applicant and a column per position, is
    read-only, and holds minus infinity where a pair is unlisted or ruled out.

    Attributes
    ----------
    n, m : int
        The numbers of applicants and positions.
    seats : ndarray
        Each position's seats.
    slots, position_slots : int
        The interviews that an applicant, and each seat, may hold in a round.
    rng : numpy.random.Generator
        For lotteries. It is seeded by the trial.
    applicant_priors, position_priors : ndarray
        What each side expects of each pair.
    applicant_values, position_values : ndarray
        The interim values: the value where a pair has met, and else the prior.
    met : ndarray of bool
        Which pairs have met.

    Examples
    --------
    >>> import interim, numpy as np
    >>> def by_number(market):
    ...     everyone = np.arange(market.n)
    ...     market.interview(everyone, everyone)
    ...     return everyone
    >>> trials = interim.simulate("uniform", 50, algorithm=by_number, trials=1)
    >>> trials.select("interviews", "rounds", "stable").row(0)
    (50, 1, False)
    """

    def __init__(
        self,
        priors: Priors,
        options: Options,
        rng: np.random.Generator,
        held: Callable[[], Records],
        hold: Callable[[ArrayLike, ArrayLike], Records],
        draw: Draw,
    ) -> None:
        self.n, self.m, self.rng = priors.n, priors.m, rng
        self.slots, self.position_slots = options.slots, options.slots_per_seat
        self.seats = read_only(priors.seats.copy())
        self._priors, self._held, self._hold, self._draw = priors, held, hold, draw
        self._interim: dict[str, NDArray[Any]] = {}
        self._entered: dict[str, int] = {}

    def interview(self, applicants: ArrayLike, positions: ArrayLike) -> tuple[Floats, Floats]:
        """Hold one round, in which `applicants[k]` meets `positions[k]`.

        Parameters
        ----------
        applicants, positions : array_like of int
            Equally long, and numbered from 0. An empty round does not count.

        Returns
        -------
        applicant_values, position_values : ndarray
            Each side's value for each of these pairs.

        Raises
        ------
        InputError
            If a pair is unlisted, ruled out or has met, or if anyone is double-booked.
        """
        interviews = self._hold(applicants, positions)
        return interviews["applicant_value"].copy(), interviews["position_value"].copy()

    def draw(self) -> tuple[Floats, Floats]:
        """Both sides' values as they might be: known where a pair has met, and else drawn afresh.

        The draws come from the model's distributions, by `rng`, and are independent of the true
        values. Raises `InputError` on a table, and on a model of your own that returns no `draw`.
        """
        both, held = self._all_values(self._draw(self.rng)), self._held()
        for values, side in zip(both, VALUES, strict=True):
            values[held["applicant"], held["position"]] = held[side]
        return both[0], both[1]

    @cached_property
    def applicant_priors(self) -> Floats:
        return self._matrix(self._priors.applicant_prior, (1, self.m))

    @cached_property
    def position_priors(self) -> Floats:
        return self._matrix(self._priors.position_prior, (self.n, 1))

    @property
    def applicant_values(self) -> Floats:
        return self._up_to_date("applicant_value", self.applicant_priors)

    @property
    def position_values(self) -> Floats:
        return self._up_to_date("position_value", self.position_priors)

    @property
    def met(self) -> NDArray[np.bool_]:
        return self._up_to_date("met", np.broadcast_to(False, (self.n, self.m)))

    def __repr__(self) -> str:
        return f"{type(self).__name__}(n={self.n}, m={self.m}, interviews={len(self._held())})"

    def _matrix(self, prior: Floats, shared_shape: tuple[int, int]) -> Floats:
        if self._priors.shared:
            return np.broadcast_to(prior.reshape(shared_shape).copy(), (self.n, self.m))
        require_listable(self.n * self.m, "a matrix of priors")
        matrix = np.full((self.n, self.m), RULED_OUT)
        matrix[listed_pairs(self._priors)] = prior
        return read_only(matrix)

    def _all_values(self, oracle: Oracle) -> Floats:
        require_listable(self.n * self.m, "a matrix of every value")
        both = np.full((2, self.n, self.m), RULED_OUT)
        applicant, position = listed_pairs(self._priors)
        both[:, applicant, position] = all_values(Market(self._priors, oracle))
        return both

    def _up_to_date(self, name: str, at_first: NDArray[Any]) -> NDArray[Any]:
        """Built only if asked for, so that a scheduler that does without can run at any size."""
        if name not in self._interim:
            require_listable(self.n * self.m, "a matrix of interim values")
            self._interim[name] = at_first.copy()
        matrix, held = self._interim[name], self._held()
        new = held[self._entered.get(name, 0) :]
        matrix[new["applicant"], new["position"]] = True if name == "met" else new[name]
        self._entered[name] = len(held)
        return read_only(matrix)


def read_only(array: Array) -> Array:
    view = array.view()
    view.flags.writeable = False
    return view
