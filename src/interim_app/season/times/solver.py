"""The best timetable, as an integer program for HiGHS: a variable for each pair and opening."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from interim_app.season.times.diary import Diary
from interim_app.season.times.spans import Pair

MOST_VARIABLES = 50_000
SECONDS_ALLOWED = 60

Candidate = tuple[Pair, int]  # with the number of an opening


class _Constraint(NamedTuple):
    """At most `room` of these candidates may be chosen."""

    candidates: list[int]
    room: int


def best_timetable(
    diaries: Mapping[str, Diary],
    possible: Mapping[Pair, Sequence[range]],
    priority: Mapping[Pair, int],
    known: Mapping[Pair, int],
) -> tuple[dict[Pair, int], bool]:
    """Each pair's opening, and whether none is proved better. The diaries hold `known` already."""
    if sum(len(run) for runs in possible.values() for run in runs) > MOST_VARIABLES:
        return dict(known), False
    for (_, position), opening in known.items():
        diaries[position].free(opening)
    candidates = [
        (pair, opening)
        for pair in sorted(possible)
        for opening in diaries[pair[1]].with_room(possible[pair])
    ]
    worth = _worth(priority)
    chosen, is_best = _solve(
        [worth[priority[pair]] for pair, _ in candidates],
        [each for each in _constraints(candidates, diaries) if len(each.candidates) > each.room],
        [known.get(pair) == opening for pair, opening in candidates],
    )
    return dict(candidates[number] for number in chosen), is_best


def _worth(priority: Mapping[Pair, int]) -> dict[int, int]:
    """By priority. One interview is worth more than all the less important ones together."""
    worth, total = {}, 0
    for level, count in sorted(Counter(priority.values()).items(), reverse=True):
        worth[level] = total + 1
        total += count * worth[level]
    return worth


def _constraints(
    candidates: Sequence[Candidate], diaries: Mapping[str, Diary]
) -> Iterator[_Constraint]:
    starts: dict[str, set[float]] = defaultdict(set)
    for (applicant, position), opening in candidates:
        starts[applicant].add(diaries[position].seconds[opening][0])
    moments = {applicant: sorted(own) for applicant, own in starts.items()}

    sharing: dict[tuple[object, ...], _Constraint] = {}
    for number, ((applicant, position), opening) in enumerate(candidates):
        diary = diaries[position]
        uses: dict[tuple[object, ...], int] = {
            ("pair", applicant, position): 1,
            ("opening", position, opening): diary.room[opening],
        }
        for stretch in diary.stretches[opening]:
            uses["stretch", position, stretch] = diary.room_in_stretch[stretch]
        # If two of her interviews overlap, they do so when one of them starts.
        first, stop = (bisect_left(moments[applicant], edge) for edge in diary.seconds[opening])
        for moment in range(first, stop):
            uses["moment", applicant, moment] = 1
        for what, room in uses.items():
            sharing.setdefault(what, _Constraint([], room)).candidates.append(number)
    return iter(sharing.values())


def _solve(
    worth: Sequence[int], constraints: Sequence[_Constraint], start: Sequence[bool]
) -> tuple[list[int], bool]:
    import highspy  # slow to import, and seldom needed

    program = highspy.HighsLp()
    program.sense_ = highspy.ObjSense.kMaximize
    program.num_col_, program.num_row_ = len(worth), len(constraints)
    program.col_cost_ = np.array(worth, float)
    program.col_lower_, program.col_upper_ = np.zeros(len(worth)), np.ones(len(worth))
    program.integrality_ = [highspy.HighsVarType.kInteger] * len(worth)
    program.row_lower_ = np.zeros(len(constraints))
    program.row_upper_ = np.array([each.room for each in constraints], float)
    entries = [candidate for each in constraints for candidate in each.candidates]
    lengths = [len(each.candidates) for each in constraints]
    program.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    program.a_matrix_.start_ = np.cumsum([0, *lengths]).tolist()
    program.a_matrix_.index_ = entries
    program.a_matrix_.value_ = [1.0] * len(entries)

    known = highspy.HighsSolution()
    known.col_value = [float(is_chosen) for is_chosen in start]
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("mip_rel_gap", 0.0)
    solver.setOptionValue("time_limit", float(SECONDS_ALLOWED))
    solver.passModel(program)
    solver.setSolution(known)
    solver.run()
    solution = solver.getSolution()
    if not solution.value_valid:
        return np.flatnonzero(start).tolist(), False
    chosen = np.flatnonzero(np.round(solution.col_value)).tolist()
    return chosen, solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
