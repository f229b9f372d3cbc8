"""One list for each group, which its cap needs in order to choose among its positions' applicants.

If the positions give each applicant one and the same score, that is the list. Otherwise we merge
their lists: the next is whoever has the best mean score of those who head every list that they
are on. If nobody does, the lists disagree, and the best mean score of all goes next.
"""

from collections import Counter, defaultdict
from heapq import heappop, heappush
from statistics import fmean
from typing import NamedTuple

import numpy as np

from interim.market.priors import Floats, Indices, Offsets


class Merger(NamedTuple):
    score: Floats  # by pair
    merged: list[int]  # groups
    disagreeing: list[int]


def merge_lists(group: Offsets, position: Indices, applicant: Indices, score: Floats) -> Merger:
    """The arrays run over pairs."""
    order = np.lexsort((applicant, group))
    same_pair = (np.diff(group[order]) == 0) & (np.diff(applicant[order]) == 0)
    merged = np.unique(group[order][1:][same_pair & (np.diff(score[order]) != 0)])
    result = Merger(score.copy(), merged.tolist(), [])
    starts, ends = (np.searchsorted(group[order], merged, side) for side in ("left", "right"))
    for number, start, end in zip(result.merged, starts, ends, strict=True):
        pairs = order[start:end]
        columns = position[pairs].tolist(), applicant[pairs].tolist(), score[pairs].tolist()
        place, agree = _merge(list(zip(*columns, strict=True)))
        result.score[pairs] = [-place[each] for each in columns[1]]
        if not agree:
            result.disagreeing.append(number)
    return result


def _merge(entries: list[tuple[int, int, float]]) -> tuple[dict[int, int], bool]:
    """Each applicant's place on the merged list, and whether that keeps every list's order."""
    ties: defaultdict[int, dict[float, set[int]]] = defaultdict(dict)  # by position, worst first
    scores: defaultdict[int, dict[int, float]] = defaultdict(dict)  # by applicant and position
    for position, applicant, score in sorted(entries, key=lambda entry: entry[2]):
        ties[position].setdefault(score, set()).add(applicant)
        scores[applicant][position] = score
    merit = {applicant: fmean(each.values()) for applicant, each in scores.items()}
    by_merit = iter(sorted(merit, key=merit.__getitem__, reverse=True))
    heads: dict[int, set[int]] = {position: set() for position in ties}
    lists_headed: Counter[int] = Counter()
    ready: list[tuple[float, int]] = []
    place: dict[int, int] = {}

    def advance(position: int) -> None:
        while not heads[position] and ties[position]:
            heads[position] = {one for one in ties[position].popitem()[1] if one not in place}
            for applicant in heads[position]:
                lists_headed[applicant] += 1
                if lists_headed[applicant] == len(scores[applicant]):
                    heappush(ready, (-merit[applicant], applicant))

    for position in ties:
        advance(position)
    agree = True
    while len(place) < len(merit):
        if ready:
            best, equals = ready[0][0], []
            while ready and ready[0][0] == best:
                equals.append(heappop(ready)[1])
        else:
            agree, equals = False, [next(one for one in by_merit if one not in place)]
        place |= dict.fromkeys(equals, len(place))
        for applicant in equals:
            for position in scores[applicant]:
                heads[position].discard(applicant)
                advance(position)
    return place, agree
