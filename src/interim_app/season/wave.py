"""Plan one wave of interviews within everyone's limits.

1. The needed interviews are the unmet pairs of the forecast. They get slots and budget first.
2. Applicants who are below the minimum get more.
3. The spare interviews are those that would be needed next if all before them failed.

Before the last wave the forecast ignores slots, since a pair that cannot meet now can meet later.
"""

from dataclasses import dataclass

import numpy as np

from interim.market.priors import Floats, Offsets
from interim_app.season.forecast import Forecast
from interim_app.season.limits import Limits
from interim_app.season.minimum import reach_minimum
from interim_app.season.progress import Flags, Progress


@dataclass(frozen=True)
class Wave:
    """Pairs that have not met. Those that are booked already are among them."""

    needed: Offsets
    spare: Offsets
    postponed: Offsets  # needed, but one of the two has no slot


def plan_wave(
    progress: Progress, forecast: Forecast, limits: Limits, *, last: bool, minimum: int
) -> Wave:
    # If the wave was booked as advised, planning afresh finds it again, and a rerun adds nothing.
    nothing = np.zeros_like(progress.booked)
    wave = _Planner(progress, forecast, limits, nothing, last).plan(minimum)
    if np.isin(np.flatnonzero(progress.booked), np.concatenate((wave.needed, wave.spare))).all():
        return wave
    return _Planner(progress, forecast, limits, progress.booked, last).plan(minimum)


class _Planner:
    """Hands out the slots and budgets that are left once the `paid` pairs have theirs."""

    def __init__(
        self, progress: Progress, forecast: Forecast, limits: Limits, paid: Flags, last: bool
    ) -> None:
        self.progress, self.forecast, self.last = progress, forecast, last
        self.paid = paid.copy()
        self.slots = limits.slots - progress.count(paid)
        self.budget = limits.budget - progress.count(paid | progress.held)
        self.depth = int(np.ceil(limits.slots / np.maximum(progress.seats, 1)).max())

    def plan(self, minimum: int) -> Wave:
        progress = self.progress
        matched = self._match(np.ones_like(self.paid))
        wanted = matched[progress.unmet[matched]]
        needed = self._book(wanted)
        postponed = wanted[~self.paid[wanted]]

        unsettled = matched[~progress.met[matched]]
        if len(unsettled) and not self.last:
            # Whoever could run out of budget keeps it all, as any unmet pair may yet be needed.
            self.slots[self.budget < progress.count(progress.unmet & ~self.paid)] = 0
        extra = reach_minimum(progress, matched, self.paid, needed, self._room(), minimum)
        spare = [self._book(extra)]

        if len(wanted) or self.last:
            spare += self._book_fallbacks(unsettled)
        return Wave(needed, np.unique(np.concatenate(spare)), postponed)

    def _book_fallbacks(self, unsettled: Offsets) -> list[Offsets]:
        progress = self.progress
        # While a wave follows, leave the others alone: a good interview would only unsettle them.
        concerned = (progress.count(unsettled) > 0) | self.last
        remaining, layers = np.ones_like(self.paid), []
        for _ in range(self.depth - 1):
            if not len(unsettled):
                break
            remaining[unsettled] = False
            matched = self._match(remaining)
            unsettled = matched[~progress.met[matched]]
            useful = progress.unmet[unsettled] & concerned[progress.agents_of(unsettled)].any(0)
            layers.append(self._book(unsettled[useful]))
        return layers

    def _room(self) -> Floats:
        return np.minimum(self.slots, self.budget)

    def _match(self, remaining: Flags) -> Offsets:
        """A forecast with no more unmet pairs for an agent than it could ever hold."""
        room = self._room() if self.last else self.budget
        free = self.paid | ~self.progress.unmet
        allowed = remaining & (free | self.progress.both(room > 0))
        first = None
        while True:
            matched = self.forecast.match(allowed)
            costly = matched[~free[matched]]
            excess = costly[~_fit(self.progress.agents_of(costly), room.copy())]
            if first is None:
                first = matched[~np.isin(matched, excess)]
            if not len(excess):
                # Leaving out the excess may, rarely, displace the very pairs that took its room.
                return first if self.progress.met[matched].all() else matched
            allowed[excess] = False

    def _book(self, pairs: Offsets) -> Offsets:
        """Pay for as many as fit, in order, and return those that are then paid for."""
        costly = pairs[~self.paid[pairs]]
        chosen = costly[_fit(self.progress.agents_of(costly), self._room())]
        self.paid[chosen] = True
        self.slots -= self.progress.count(chosen)
        self.budget -= self.progress.count(chosen)
        return pairs[self.paid[pairs]]


def _fit(agents: Offsets, room: Floats) -> Flags:
    """Which pairs fit, if each in turn takes one from the room of both its agents."""
    left = room.tolist()
    fits = np.zeros(agents.shape[1], np.bool_)
    for place, (applicant, position) in enumerate(agents.T.tolist()):
        if left[applicant] > 0 and left[position] > 0:
            left[applicant] -= 1
            left[position] -= 1
            fits[place] = True
    return fits
