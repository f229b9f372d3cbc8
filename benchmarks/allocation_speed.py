"""The rows of `run.py` for caps and goals, on invented departments."""

import sys
import threading
import time
import warnings
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from statistics import median
from typing import Any, TypeVar

import numpy as np
from measuring import show

import interim
from interim_app.allocation.goals import allocate
from interim_app.allocation.preferences import preferences_of
from interim_app.allocation.problem import pose
from interim_app.allocation.reading import read_rules
from interim_app.season.ties import order_among_equals
from interim_app.store.pairs import read_table

Value = TypeVar("Value")
CHOICES = 6


def department(students: int, tied: bool) -> dict[str, Any]:
    """Arguments for `match`. A supervisor has three projects of two seats, and takes at most 5.

    All supervisors rank by one mark, which is a whole number if `tied`.
    """
    rng, supervisors = np.random.default_rng(0), students * 21 // 100
    projects = [f"p{j}" for j in range(3 * supervisors)]
    popularity = rng.lognormal(0, 0.7, len(projects))
    drawn = rng.choice(len(projects), (students, 3 * CHOICES), p=popularity / popularity.sum())
    lists = [list(dict.fromkeys(row))[:CHOICES] for row in drawn.tolist()]
    marks = rng.normal(62, 9, students)
    marks = (np.round(marks) if tied else marks).tolist()
    rows = [
        (f"s{i}", projects[j], -rank, marks[i])
        for i, hers in enumerate(lists)
        for rank, j in enumerate(hers)
    ]
    columns = "applicant", "position", "applicant_prior", "position_prior"
    groups = [f"g{j // 3}" for j in range(len(projects))]
    return {
        "pairs": dict(zip(columns, map(list, zip(*rows, strict=True)), strict=True)),
        "seats": {"position": projects, "seats": [2] * len(projects), "group": groups},
        "caps": dict.fromkeys(groups, 5),
    }


def _cpu(work: Callable[[], Value]) -> tuple[Value, float]:
    start = time.process_time()
    with warnings.catch_warnings(action="ignore"):
        return work(), time.process_time() - start


def _as_dictionaries(market: dict[str, Any]) -> tuple[dict[str, Any], ...]:
    seats = market["seats"]
    group = dict(zip(seats["position"], seats["group"], strict=True))
    lists: dict[str, list[str]] = {}
    marks: dict[str, dict[str, float]] = {name: {} for name in market["caps"]}
    for student, project, _, mark in zip(*market["pairs"].values(), strict=True):
        lists.setdefault(student, []).append(project)
        marks[group[project]][student] = -mark
    theirs = {name: sorted(each, key=each.__getitem__) for name, each in marks.items()}
    return lists, theirs, group, dict.fromkeys(group, 2), market["caps"]


def _by_library(dictionaries: tuple[dict[str, Any], ...]) -> set[tuple[str, str]]:
    from matching.games import StudentAllocation

    solved = StudentAllocation.create_from_dictionaries(*dictionaries).solve()
    return {(student.name, project.name) for project in solved for student in solved[project]}


def caps() -> None:
    """First as the library comes, and then with room for its recursive copy of the market."""
    _cpu(partial(interim.match, **department(50, tied=False)))  # compiles, if need be
    for students in 100, 125, 150, 200:
        if not _beside_library(students, ""):
            break
    limit, stack = sys.getrecursionlimit(), threading.stack_size(2**29)
    sys.setrecursionlimit(10**6)
    with ThreadPoolExecutor(1) as thread:
        for students in 200, 2_000:  # it takes time as the square
            thread.submit(_beside_library, students, ", its recursion limit raised").result()
    sys.setrecursionlimit(limit)
    threading.stack_size(stack)


def _beside_library(students: int, remark: str) -> bool:
    """Each starts from its own form of the lists. Returns whether the library finishes."""
    market, name = (
        department(students, tied=False),
        f"caps, {students:,}: matching{remark}, over ours",
    )
    dictionaries, repeats = _as_dictionaries(market), 1 + 1000 // students
    try:
        runs = [_cpu(partial(_by_library, dictionaries)) for _ in range(repeats)]
    except RecursionError:
        print(f"| {name} | not finished | it reaches Python's recursion limit |")
        return False
    table = read_table(market["pairs"], market["seats"], uses=["group"])
    rules = read_rules(table, caps=market["caps"])

    def solve() -> set[tuple[str, str]]:
        problem = pose(preferences_of(table, order_among_equals(table, None)), rules)
        return set(problem.named(allocate(problem, "stable").matching))

    result, whole = _cpu(partial(interim.match, **market, compare_goals=False))
    assert runs[0][0] == solve() == set(result.matching)
    theirs, ours = median(took for _, took in runs), median(_cpu(solve)[1] for _ in range(5))
    detail = f"{theirs:.3f} s and {ours:.4f} s of CPU; all of `match`, with reading, {whole:.2f} s"
    show(name, theirs / ours, "×", detail)
    return True


def goals() -> None:
    for students in 2_000, 20_000:
        market = department(students, tied=True)
        for goal in "stable", "most-placed", "best-choices":
            result, took = _cpu(partial(interim.match, **market, goal=goal, compare_goals=False))
            detail = f"{len(result.matching):,} placed; {len(result.blocking):,} blocking pairs"
            show(f"{goal}, {students:,} applicants with caps", took, "s of CPU", detail)
