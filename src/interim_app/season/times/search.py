"""A quick search for a timetable, whose work grows only as the number of interviews does.

1. Each interview takes the earliest opening that has room, and at which its applicant is free.
2. One that finds none takes another's place. That one looks for an opening in turn, and so on.
"""

import random
from collections import defaultdict
from collections.abc import Mapping, Sequence

from interim_app.season.times.diary import Diary, Seconds
from interim_app.season.times.spans import Pair

_CHAIN_LENGTHS = (3, 30, 300)  # short ones first, so that a hopeless interview starves no other
_STEPS_FOR_EACH_INTERVIEW = 10
_LEAST_STEPS = 3_000


class Search:
    def __init__(
        self,
        diaries: Mapping[str, Diary],
        possible: Mapping[Pair, Sequence[range]],
        priority: Mapping[Pair, int],  # 0 is the most important
    ) -> None:
        self._diaries, self._possible, self._priority = diaries, possible, priority
        self._random = random.Random(0)
        self.opening_of: dict[Pair, int] = {}
        self._at_opening: dict[tuple[str, int], list[Pair]] = defaultdict(list)
        self._of_applicant: dict[str, dict[Pair, Seconds]] = defaultdict(dict)

    def place_all(self, pairs: Sequence[Pair]) -> None:
        """As many of the most important as can be found room for, then of the next, and so on."""
        for pair in pairs:
            self.place_earliest(pair)
        if len(self.opening_of) == len(pairs):
            return
        for level in sorted(set(self._priority.values())):
            own = [pair for pair in pairs if self._priority[pair] == level]
            if without := [pair for pair in own if not self.place_earliest(pair)]:
                for pair in [pair for pair in self.opening_of if self._priority[pair] > level]:
                    self._remove(pair)
                self._make_room(without, max(_STEPS_FOR_EACH_INTERVIEW * len(own), _LEAST_STEPS))

    def place_earliest(self, pair: Pair) -> bool:
        """Whether it has an opening now."""
        if pair in self.opening_of:
            return True
        for opening in self._diaries[pair[1]].with_room(self._possible[pair]):
            if not self._clashes(pair, opening):
                self._place(pair, opening)
                return True
        return False

    def _make_room(self, without: list[Pair], steps: int) -> None:
        for length in _CHAIN_LENGTHS:
            pairs, without = without, []
            for pair in pairs:
                left_out, taken = self._follow_chain(pair, min(length, steps))
                steps -= taken
                without += [left_out] if left_out else []

    def _follow_chain(self, pair: Pair, length: int) -> tuple[Pair | None, int]:
        """Who is left out, if anyone, and the steps taken. It is never a more important one."""
        swaps: list[tuple[Pair, Pair, int]] = []  # who came, who left, and from which opening
        level = self._priority[pair]
        for step in range(length):
            if self.place_earliest(pair):
                return None, step
            if swap := self._take_anothers_place(pair):
                swaps.append((pair, *swap))
                pair = swap[0]
        if self.place_earliest(pair):
            return None, length
        while self._priority[pair] < level:
            came, left, opening = swaps.pop()
            self._remove(came)
            self._place(left, opening)
            pair = came
        return pair, length

    def _take_anothers_place(self, pair: Pair) -> tuple[Pair, int] | None:
        """Try a random opening. Returns who had to leave, and from which opening."""
        runs = self._possible[pair]
        opening = self._random.choice(self._random.choice(runs))
        in_the_way = self._clashes(pair, opening) or self._at_opening[pair[1], opening]
        if not in_the_way:
            return None
        other = self._random.choice(in_the_way)
        others_opening = self._remove(other)
        if self._diaries[pair[1]].has_room(opening) and not self._clashes(pair, opening):
            self._place(pair, opening)
            return other, others_opening
        self._place(other, others_opening)
        return None

    def _clashes(self, pair: Pair, opening: int) -> list[Pair]:
        """The applicant's other interviews at that time."""
        start, end = self._diaries[pair[1]].seconds[opening]
        hers = self._of_applicant[pair[0]].items()
        return [other for other, span in hers if start < span[1] and span[0] < end]

    def _place(self, pair: Pair, opening: int) -> None:
        self.opening_of[pair] = opening
        self._diaries[pair[1]].take(opening)
        self._at_opening[pair[1], opening].append(pair)
        self._of_applicant[pair[0]][pair] = self._diaries[pair[1]].seconds[opening]

    def _remove(self, pair: Pair) -> int:
        opening = self.opening_of.pop(pair)
        self._diaries[pair[1]].free(opening)
        self._at_opening[pair[1], opening].remove(pair)
        del self._of_applicant[pair[0]][pair]
        return opening
