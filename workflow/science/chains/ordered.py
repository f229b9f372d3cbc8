"""`sequential` on `ordered`: one applicant's mean interviews, position by position.

Applicants reach a position as a queue, and all but the one that it keeps go on to the next. To
follow one applicant it is enough to know, of each other place in the queue, whether a better or a
worse applicant has it. While a position reads the queue, its holder moves along with it: turning
an applicant away swaps their two places.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.int64]
_FREE, _LOW, _HIGH = range(3)  # the position's value for its holder
_WORSE, _FOLLOWED, _BETTER = range(3)
_PLACES = 54  # with the other fields, a queue fits one 64-bit key


class _Queues(NamedTuple):
    better: Integers  # a bit for each place
    followed: Integers  # her place
    bar: Integers
    chance: NDArray[np.float64]

    def where(self, keep: NDArray[np.bool_]) -> "_Queues":
        return _Queues(self.better[keep], self.followed[keep], self.bar[keep], self.chance[keep])

    def standing(self, place: int) -> Integers:
        return np.where(self.followed == place, _FOLLOWED, _BETTER * (self.better >> place & 1))


def mean_interviews(rank: int, negligible: float) -> float:
    """For the applicant of this rank, from 1, if positions never run out.

    Queues less likely than `negligible` are dropped, so the result is slightly low.
    """
    start = np.array([[2 ** (rank - 1) - 1], [rank - 1], [_FREE]])
    queues, total = _Queues(start[0], start[1], start[2], np.ones(1)), 0.0
    while len(queues.chance):
        passed_on = []
        for place in range(_PLACES):
            queues, meetings = _consider(queues, place, negligible)
            total += meetings
            queues, settled = _settle(queues, place)
            passed_on.append(settled)
            if not len(queues.chance):
                break
        queues = _merged(passed_on, negligible)
    return total


def _consider(queues: _Queues, place: int, negligible: float) -> tuple[_Queues, float]:
    """The applicant at this place arrives. Also returns the chance that the followed one meets."""
    before = max(place - 1, 0)
    holder, newcomer, bar = queues.standing(before), queues.standing(place), queues.bar
    meets = (bar != _HIGH) | (newcomer > holder)
    # Low values rise down the order, so of two that it dislikes a position keeps the worse.
    takes_high = meets / 4
    takes_low = ((bar == _FREE) | ((bar == _LOW) & (newcomer <= holder))) / 4
    held = bar != _FREE
    differ = held & ((holder == _BETTER) != (newcomer == _BETTER))
    step = held * ((holder == _FOLLOWED).astype(int) - (newcomer == _FOLLOWED))
    outcomes = [
        queues._replace(bar=np.full_like(bar, _HIGH), chance=queues.chance * takes_high),
        queues._replace(bar=np.full_like(bar, _LOW), chance=queues.chance * takes_low),
        _Queues(
            queues.better ^ differ * (3 << before),
            queues.followed + step,
            bar,
            queues.chance * (1 - takes_high - takes_low),
        ),
    ]
    meetings = queues.chance[meets & (newcomer == _FOLLOWED)].sum()
    return _merged(outcomes, negligible), float(meetings)


def _settle(queues: _Queues, place: int) -> tuple[_Queues, _Queues]:
    """Those still being read, and those passed on, without the applicant who stays."""
    holder = np.where(queues.bar == _FREE, _WORSE, queues.standing(place))
    better_to_come = queues.better >> (place + 1) > 0
    only_worse_left = ~better_to_come & (queues.followed <= place)
    keeps_better = (queues.bar == _HIGH) & (holder == _BETTER)
    keeps_followed = (queues.bar == _HIGH) & (holder == _FOLLOWED) & ~better_to_come
    keeps_worse = (holder == _WORSE) & only_worse_left
    done = queues.where(keeps_better | keeps_worse)
    removed = np.where(keeps_better[keeps_better | keeps_worse], place, place + 1)
    better = done.better & ((1 << removed) - 1) | done.better >> (removed + 1) << removed
    followed = done.followed - (done.followed > removed)
    settled = _Queues(better, followed, np.full_like(better, _FREE), done.chance)
    return queues.where(~(keeps_better | keeps_followed | keeps_worse)), settled


def _merged(parts: list[_Queues], negligible: float) -> _Queues:
    keys = np.concatenate([part.better << 8 | part.followed << 2 | part.bar for part in parts])
    chances = np.concatenate([part.chance for part in parts])
    keys, same = np.unique(keys[chances > 0], return_inverse=True)
    chance = np.bincount(same, chances[chances > 0]).astype(np.float64)
    return _Queues(keys >> 8, keys >> 2 & 63, keys & 3, chance).where(chance > negligible)
