"""More interviews for the applicants who would have fewer than the coordinator's minimum."""

from collections import defaultdict, deque

import numpy as np

from interim.market.priors import Flags, Floats, Offsets
from interim_app.season.progress import Progress


def reach_minimum(
    progress: Progress,
    forecast: Offsets,
    booked: Flags,
    needed: Offsets,
    room: Floats,
    minimum: int,
) -> Offsets:
    """The bookings that the minimum calls for, and as many new pairs towards it as `room` allows.

    Nobody gets her second before all who can have had their first, and so on.
    """
    n = progress.table.market.priors.n
    total = (progress.count(progress.held) + progress.count(needed))[:n]
    kept = []
    for pair in np.setdiff1d(np.flatnonzero(booked & progress.unmet), needed):
        if total[progress.applicant[pair]] < minimum:
            total[progress.applicant[pair]] += 1
            kept.append(pair)

    candidates = progress.unmet & ~booked & progress.both(room > 0)
    candidates &= (total < minimum)[progress.applicant]
    assignment = _Assignment(progress, _likeliest_first(progress, forecast, candidates), room[n:])
    most = np.minimum(minimum, total + np.minimum(room[:n], progress.count(candidates)[:n]))
    for level in range(int(most.max())):
        for applicant in np.flatnonzero((total == level) & (most > level)).tolist():
            total[applicant] += assignment.add_one(applicant)
    return np.array(kept + sorted(assignment.chosen), np.int64)


def _likeliest_first(progress: Progress, forecast: Offsets, candidates: Flags) -> Offsets:
    """Each applicant's pairs, first those where an interview is likeliest to change the matching.

    That is where the two scores have least to gain before each side would prefer the other to
    what the forecast gives it. Among equals, she goes where she would like to most.
    """
    priors = progress.table.market.priors
    bar = np.full(priors.m, np.inf)
    np.minimum.at(bar, progress.position[forecast], progress.position_score[forecast])
    bar[progress.count(forecast)[priors.n :] < priors.seats] = -np.inf
    match_score = np.full(priors.n, -np.inf)
    match_score[progress.applicant[forecast]] = progress.applicant_score[forecast]

    pairs = np.flatnonzero(candidates)
    applicant, position = progress.applicant[pairs], progress.position[pairs]
    applicant_gap = np.maximum(match_score[applicant] - progress.applicant_score[pairs], 0)
    position_gap = np.maximum(bar[position] - progress.position_score[pairs], 0)
    gap = applicant_gap + position_gap
    return pairs[np.lexsort((-progress.applicant_score[pairs], gap, applicant))]


class _Assignment:
    """A largest set of pairs within the positions' room, grown by augmenting paths."""

    def __init__(self, progress: Progress, pairs: Offsets, room: Floats) -> None:
        self.applicant, self.position = progress.applicant, progress.position
        start = np.searchsorted(self.applicant[pairs], range(1, progress.table.market.priors.n))
        self.options = np.split(pairs, start)
        self.room = room.tolist()
        self.chosen: set[int] = set()
        self.by_position: defaultdict[int, list[int]] = defaultdict(list)  # the chosen pairs
        self.dead_ends: set[int] = set()  # positions from which no path leads to room

    def add_one(self, newcomer: int) -> bool:
        """Give her one more interview, moving other applicants' if need be."""
        reached_by: dict[int, int] = {}  # by position, the pair that would enter it
        gives_up: dict[int, int | None] = {newcomer: None}  # by applicant, her pair that would go
        queue = deque([newcomer])
        while queue:
            options = self.options[queue.popleft()]
            for pair, position in zip(
                options.tolist(), self.position[options].tolist(), strict=True
            ):
                if pair in self.chosen or position in reached_by or position in self.dead_ends:
                    continue
                reached_by[position] = pair
                if self.room[position] > 0:
                    self._shift(position, reached_by, gives_up)
                    return True
                for rival in self.by_position[position]:
                    applicant = int(self.applicant[rival])
                    if applicant not in gives_up:
                        gives_up[applicant] = rival
                        queue.append(applicant)
        self.dead_ends.update(reached_by)
        return False

    def _shift(
        self, position: int, reached_by: dict[int, int], gives_up: dict[int, int | None]
    ) -> None:
        self.room[position] -= 1
        while True:
            pair = reached_by[position]
            self.chosen.add(pair)
            self.by_position[position].append(pair)
            left = gives_up[int(self.applicant[pair])]
            if left is None:
                return
            position = int(self.position[left])
            self.chosen.remove(left)
            self.by_position[position].remove(left)
