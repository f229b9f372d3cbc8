"""One position's openings, and the room that is left at each."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from interim_app.season.times.spans import Opening, Span, seconds_of

Seconds = tuple[float, float]  # a start and an end


class Diary:
    """An opening is known by its number, in order of time.

    Openings may overlap. At any moment the position holds at most the largest `at_once` of those
    that include it. So time is cut into stretches, wherever an opening or a booking starts or ends.
    """

    def __init__(self, openings: Iterable[Opening], booked: Sequence[Span], earliest: float):
        distinct = {(*seconds_of(each.span), each.at_once): each.span for each in openings}
        offered = sorted(key for key in distinct if key[2] > 0)
        taken = Counter(seconds_of(span) for span in booked)
        edges = sorted(dict.fromkeys(edge for span in [*offered, *taken] for edge in span[:2]))
        place = {edge: number for number, edge in enumerate(edges)}

        self.room_in_stretch = [1] * len(edges)
        for start, end, at_once in offered:
            for stretch in range(place[start], place[end]):
                self.room_in_stretch[stretch] = max(self.room_in_stretch[stretch], at_once)
        for (start, end), count in taken.items():
            for stretch in range(place[start], place[end]):
                self.room_in_stretch[stretch] -= count
        self.is_overbooked = any(room < 0 for room in self.room_in_stretch)
        self.offers_any = bool(offered)

        to_come = [key for key in offered if key[0] >= earliest]
        self.spans = [distinct[key] for key in to_come]
        self.seconds = [(start, end) for start, end, _ in to_come]
        self.stretches = [range(place[start], place[end]) for start, end in self.seconds]
        self.room = [at_once - taken.get((start, end), 0) for start, end, at_once in to_come]
        self._starts = [start for start, _ in self.seconds]
        self._longest = max((end - start for start, end in self.seconds), default=0)
        self._every_opening = [range(len(to_come))] if to_come else []
        self._may_have_room = bytearray([True]) * len(to_come)

    def has_room(self, opening: int) -> bool:
        if self.room[opening] <= 0:
            return False
        return all(self.room_in_stretch[stretch] > 0 for stretch in self.stretches[opening])

    def with_room(self, among: Iterable[range]) -> Iterator[int]:
        """Earliest first. One that is found full is not looked at again until room is freed."""
        for run in among:
            opening = run.start - 1
            while (opening := self._may_have_room.find(True, opening + 1, run.stop)) >= 0:
                if self.has_room(opening):
                    yield opening
                else:
                    self._may_have_room[opening] = False

    def capacity(self) -> int:
        """No more interviews than this can be added."""
        return sum(self.room[opening] for opening in self.with_room(self._every_opening))

    def apart_from(self, busy: Sequence[Seconds]) -> list[range]:
        """The runs of openings that overlap none of these times."""
        if not busy:
            return self._every_opening
        runs, first = [], 0
        blocked = sorted(run for span in busy for run in self._overlapping(span))
        for start, stop in [*blocked, (len(self.spans), len(self.spans))]:
            if first < start:
                runs.append(range(first, start))
            first = max(first, stop)
        return runs

    def take(self, opening: int) -> None:
        self._add_room(opening, -1)

    def free(self, opening: int) -> None:
        self._add_room(opening, 1)
        for start, stop in self._overlapping(self.seconds[opening]):
            self._may_have_room[start:stop] = [True] * (stop - start)

    def _add_room(self, opening: int, more: int) -> None:
        self.room[opening] += more
        for stretch in self.stretches[opening]:
            self.room_in_stretch[stretch] += more

    def _overlapping(self, span: Seconds) -> Iterator[tuple[int, int]]:
        """Runs of openings: any that are under way at its start, then those that start in it."""
        start, end = span
        first, stop = bisect_left(self._starts, start), bisect_left(self._starts, end)
        for opening in range(bisect_right(self._starts, start - self._longest), first):
            if self.seconds[opening][1] > start:
                yield opening, opening + 1
        if first < stop:
            yield first, stop
