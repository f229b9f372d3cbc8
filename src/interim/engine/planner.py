"""Plan one wave of interviews. The scheduler `lookahead` and `interim next` both plan here.

1. The forecast is deferred acceptance as if unmet pairs could match. Its unmet pairs are needed,
   and get slots and budget first.
2. The caller may ask for extra interviews.
3. The spare interviews are those that would be needed next if all before them failed.

The `Room` holds the limits. The `InterimDA` says who goes first among equals: by itself it has a
default, and an `OrderedForecast` gives one that follows any order.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from interim.engine.interim_da import InterimDA
from interim.engine.planning import NO_PAIRS, Pairs, join
from interim.engine.room import Room


class Wave(NamedTuple):
    needed: Pairs
    spare: Pairs
    postponed: Pairs  # needed, but one of the two has no slot


def plan_wave(
    da: InterimDA, room: Room, forecast: Pairs, extra: Callable[[Pairs], Pairs] | None = None
) -> Wave:
    """Book a wave in `room`. `forecast` is `room.forecast(da)`, and `extra` is given the needed."""
    needed, postponed = room.yet_to_meet(forecast), NO_PAIRS  # step 1
    anyone_must_meet = len(needed.applicant) > 0
    booked = room.book(needed)
    if np.count_nonzero(booked) < len(booked):
        needed, postponed = needed.take(booked), needed.take(~booked)
    if len(forecast.applicant):
        room.keep_scarce_budgets()

    spare = []
    if extra:  # step 2
        asked = extra(needed)
        spare.append(asked.take(room.book(asked)))
    if room.depth > 1 and (anyone_must_meet or room.last):  # step 3
        spare += _book_fallbacks(da, room, forecast)
    return Wave(needed, join(spare), postponed)


def _book_fallbacks(da: InterimDA, room: Room, forecast: Pairs) -> list[Pairs]:
    # While a wave follows, leave the others alone: a good interview would only unsettle them.
    applicant_concerned = np.full(da.priors.n, room.last)
    position_concerned = np.full(da.priors.m, room.last)
    applicant_concerned[forecast.applicant] = True
    position_concerned[forecast.position] = True

    layers = []
    for _ in range(room.depth - 1):
        if not len(forecast.applicant) or room.is_used_up():
            break
        da.suppose_failed(forecast)
        forecast = room.forecast(da)
        guess = room.yet_to_meet(forecast)
        concerned = applicant_concerned[guess.applicant] | position_concerned[guess.position]
        guess = guess.take(concerned)
        layers.append(guess.take(room.book(guess)))
    return layers
