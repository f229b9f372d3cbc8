"""A season's next wave: hand its limits and bookings to the planner that `lookahead` uses."""

from dataclasses import dataclass

import numpy as np

from interim.engine import planner
from interim.engine.planning import Pairs
from interim.engine.room import LimitedRoom
from interim.market.priors import Flags, Offsets, find_pairs
from interim_app.season.forecast import Forecast
from interim_app.season.limits import SeasonLimits
from interim_app.season.minimum import reach_minimum
from interim_app.season.progress import Progress
from interim_app.store.table import Table


@dataclass(frozen=True)
class NextWave:
    """Pairs that have not met. Those that are booked already are among them."""

    needed: Offsets
    spare: Offsets
    postponed: Offsets  # needed, but one of the two has no slot


class _Room(LimitedRoom):
    """Some pairs cannot meet in this wave, and some need no slot, as their group has a booking."""

    barred: Flags
    table: Table

    def allowed(self) -> Flags:
        return super().allowed() & ~self.barred if self.last else super().allowed()

    def book(self, pairs: Pairs) -> Flags:
        numbers = find_pairs(self.priors, *pairs)
        is_booked = ~self.barred[numbers]
        is_new = is_booked & ~self.table.by_meeting(self.booked)[numbers]
        is_booked[is_new] = super().book(pairs.take(is_new))
        return is_booked


def plan_wave(
    progress: Progress,
    forecast: Forecast,
    limits: SeasonLimits,
    barred: Flags,
    *,
    last: bool,
    minimum: int,
) -> NextWave:
    def plan(booked: Flags | None) -> NextWave:
        budget = limits.budget - progress.count(progress.held)
        room = _Room(forecast.scores, limits.slots, budget, progress.unmet, booked, last=last)
        room.barred, room.table = barred, progress.table
        return _plan(progress, forecast, room, minimum)

    # If the wave was booked as advised, planning afresh finds it again, and a rerun adds nothing.
    wave = plan(None)
    advised = np.concatenate((wave.needed, wave.spare))
    is_found_again = np.isin(np.flatnonzero(progress.booked), advised).all()
    return wave if is_found_again else plan(progress.booked)


def _plan(progress: Progress, forecast: Forecast, room: _Room, minimum: int) -> NextWave:
    priors = forecast.scores
    da, expected = forecast.start_wave(room)

    def towards_minimum(needed: Pairs) -> Pairs:
        matched = forecast.pairs_of(da.matching())
        pairs = reach_minimum(
            progress, matched, room.booked, find_pairs(priors, *needed), room.left(), minimum
        )
        return Pairs(progress.applicant[pairs], progress.position[pairs])

    wave = planner.plan_wave(da, room, expected, towards_minimum if minimum else None)
    needed, spare, postponed = (find_pairs(priors, *pairs) for pairs in wave)
    if (meeting := progress.table.meeting) is not None:
        row = np.empty_like(meeting)  # by meeting: the one row that stands for it
        for pairs in spare, needed, np.flatnonzero(progress.booked):
            row[meeting[pairs[::-1]]] = pairs[::-1]
        needed = row[meeting[needed]]
        spare = np.setdiff1d(row[meeting[spare]], needed)
    return NextWave(needed, np.unique(spare), postponed)
