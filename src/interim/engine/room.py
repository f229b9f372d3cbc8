"""What is left of everyone's room for interviews, while a wave is planned."""

import numpy as np

from interim.compiled import kernel
from interim.engine.interim_da import InterimDA
from interim.engine.planning import Pairs
from interim.market.limits import count_by_agent
from interim.market.priors import Flags, Floats, Indices, Offsets, Priors, find_pairs, listed_pairs


class Room:
    """Slots alone, with one for every match that an agent can have. It needs no table of pairs.

    `slots` is by agent, and `depth` is the most of them that one applicant or one seat has.
    """

    last = False  # whether no wave follows

    def __init__(self, priors: Priors, slots: Floats, depth: int) -> None:
        self.priors = priors
        self.slots = slots.copy()
        self.depth = depth

    def forecast(self, da: InterimDA) -> Pairs:
        """The pairs that would match if all went as expected, and have no result yet."""
        return da.unmet_matches()

    def yet_to_meet(self, pairs: Pairs) -> Pairs:
        """Those of a forecast that have not had their interview."""
        return pairs

    def book(self, pairs: Pairs) -> Flags:
        """Book as many as fit, in order. Returns which of them are then booked."""
        return _fit(pairs, self.priors.n, self.slots)

    def keep_scarce_budgets(self) -> None:
        """Book no more for an agent who may yet need all of her budget."""

    def is_used_up(self) -> bool:
        n = self.priors.n
        return not (self.slots[:n].any() and self.slots[n:].any())


class LimitedRoom(Room):
    """Any slots and budgets, and earlier bookings, in a market of listed pairs.

    Parameters
    ----------
    slots, budget
        By agent: what this wave may use, and what the interviews held have left of the budget.
    unmet
        By pair: it has had no interview, and could have one. If a forecast holds another pair,
        that pair is waiting for its result.
    booked
        By pair: it has its place in this wave already.
    last
        No wave follows. Otherwise a forecast ignores slots, since a pair can meet later.
    """

    def __init__(
        self,
        priors: Priors,
        slots: Floats,
        budget: Floats,
        unmet: Flags,
        booked: Flags | None = None,
        *,
        last: bool = False,
    ) -> None:
        matches = np.concatenate((np.ones(priors.n), np.maximum(priors.seats, 1)))
        super().__init__(priors, slots, depth=int(np.ceil(slots / matches).max()))
        self.last = last
        self.budget = budget.copy()
        self.unmet = unmet
        self.booked = np.zeros_like(unmet)
        self._pairs = Pairs(*listed_pairs(priors))
        if booked is not None:
            self._charge(np.flatnonzero(booked))

    def left(self) -> Floats:
        """By agent: how many more interviews this wave can take."""
        return np.minimum(self.slots, self.budget)

    def allowed(self) -> Flags:
        """By pair: it needs no room, or both its agents have some."""
        return self.booked | ~self.unmet | self._both_in(self._most() > 0)

    def forecast(self, da: InterimDA) -> Pairs:
        """It gives an agent no more unmet pairs than it could ever hold, and its best first."""
        most, allowed = self._most(), self.allowed()
        first_attempt = None
        while True:
            da.allow_only(allowed)
            expected = self._positions_best_first(self._numbers(da.unmet_matches()))
            costly = expected[self.unmet[expected] & ~self.booked[expected]]
            excess = costly[~_fit(self._pairs.take(costly), self.priors.n, most.copy())]
            if first_attempt is None:
                first_attempt = expected[~np.isin(expected, excess)]
            if not len(excess):
                # Leaving out the excess may, rarely, displace the very pairs that took its room.
                return self._pairs.take(expected if len(expected) else first_attempt)
            allowed[excess] = False

    def yet_to_meet(self, pairs: Pairs) -> Pairs:
        return pairs.take(self.unmet[self._numbers(pairs)])

    def book(self, pairs: Pairs) -> Flags:
        numbers = self._numbers(pairs)
        new = numbers[~self.booked[numbers]]
        self._charge(new[_fit(self._pairs.take(new), self.priors.n, self.left())])
        return self.booked[numbers]

    def keep_scarce_budgets(self) -> None:
        if not self.last and np.isfinite(self.budget).any():
            could_need = count_by_agent(self.priors, *self._pairs.take(self.unmet & ~self.booked))
            self.slots[self.budget < could_need] = 0

    def is_used_up(self) -> bool:
        return False  # an earlier booking may yet turn out to be a spare interview

    def _most(self) -> Floats:
        """By agent: how many more interviews it can ever hold."""
        return self.left() if self.last else self.budget

    def _numbers(self, pairs: Pairs) -> Offsets:
        return find_pairs(self.priors, *pairs)

    def _charge(self, numbers: Offsets) -> None:
        self.booked[numbers] = True
        used = count_by_agent(self.priors, *self._pairs.take(numbers))
        self.slots -= used
        self.budget -= used

    def _both_in(self, agents: Flags) -> Flags:
        """By pair: whether its applicant and its position are both among these agents."""
        if agents.all():
            return np.ones_like(self.unmet)
        applicants, positions = np.split(agents, [self.priors.n])
        return applicants[self._pairs.applicant] & positions[self._pairs.position]

    def _positions_best_first(self, numbers: Offsets) -> Offsets:
        return numbers[np.argsort(-self.priors.position_prior[numbers], kind="stable")]


def _fit(pairs: Pairs, n: int, left: Floats) -> Flags:
    """Which pairs fit, if each in turn takes one from what both its agents have `left`."""
    fits = np.empty(len(pairs.applicant), np.bool_)
    _take_in_turn(pairs.applicant, pairs.position, left[:n], left[n:], fits)
    return fits


@kernel
def _take_in_turn(
    applicant: Indices,
    position: Indices,
    applicant_left: Floats,
    position_left: Floats,
    fits: Flags,
) -> None:
    for k in range(len(fits)):
        fits[k] = applicant_left[applicant[k]] > 0 and position_left[position[k]] > 0
        if fits[k]:
            applicant_left[applicant[k]] -= 1
            position_left[position[k]] -= 1
