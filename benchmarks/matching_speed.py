"""The rows of `run.py` for plain deferred acceptance and `interim match`."""

import json
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
from measuring import process, seconds, show
from national import write_national_lists

import interim


def peers() -> None:
    rng = np.random.default_rng(0)
    by_applicant, by_position = rng.random((2, 3000, 3000))
    lists = np.argsort(-by_applicant).astype(np.int32)
    ours = median(
        seconds(lambda: interim.deferred_acceptance(lists, by_position)) for _ in range(9)
    )
    if sys.version_info >= (3, 12):
        from gale_shapley_algorithm.numeric import gale_shapley

        ranks = [
            (np.argsort(np.argsort(-side)) + 1).astype(np.int16)
            for side in (by_applicant, by_position)
        ]
        assert (gale_shapley(*ranks) == interim.deferred_acceptance(lists, by_position)).all()
        theirs = median(seconds(lambda: gale_shapley(*ranks)) for _ in range(5))
        detail = f"{theirs:.3f} s and {ours:.4f} s"
        show("DA, 3,000: gale-shapley-algorithm over ours", theirs / ours, "×", detail)
    else:
        print("| DA, 3,000: gale-shapley-algorithm | not run | it needs Python 3.12 |")
    for n in 20, 80, 160:
        _beside_matching(np.argsort(-by_applicant[:n, :n]), by_position[:n, :n].copy())


def _beside_matching(lists: Any, scores: Any) -> None:
    from matching.games import StableMarriage

    sides = [dict(enumerate(side.tolist())) for side in (lists, np.argsort(-scores))]
    name = f"DA, {len(lists)}: matching over ours"
    try:
        start = time.perf_counter()
        solved = StableMarriage.create_from_dictionaries(*sides).solve()
        theirs = time.perf_counter() - start
    except RecursionError:
        print(f"| {name} | not finished | it reaches Python's recursion limit |")
        return
    ours = dict(enumerate(interim.deferred_acceptance(lists, scores)))
    assert ours == {one.name: other.name for one, other in solved.items()}
    ratio = theirs / median(
        seconds(lambda: interim.deferred_acceptance(lists, scores)) for _ in range(9)
    )
    show(name, ratio, "×", detail=f"{theirs:.3f} s")


def on_scores() -> None:
    rng = np.random.default_rng(0)
    wanted, offered = rng.random((2, 3000, 3000))
    if sys.version_info >= (3, 12):
        from gale_shapley_algorithm.numeric import gale_shapley

        ranks = _ranks(wanted), _ranks(offered)
        name = "DA from scores, 3,000: gale-shapley-algorithm over ours"
        _over_ours(name, lambda: gale_shapley(_ranks(wanted), _ranks(offered)), wanted, offered)
        name = "the same, if the peer is given its ranks for nothing"
        _over_ours(name, lambda: gale_shapley(*ranks), wanted, offered)
    else:
        print("| DA from scores, 3,000: gale-shapley-algorithm | not run | it needs Python 3.12 |")
    agreed, also_agreed = (np.tile(rng.random(3000), (3000, 1)) for _ in range(2))
    _over_sorting("all applicants agree", agreed, offered)
    _over_sorting("both sides agree", agreed, also_agreed)
    _over_sorting("applicants nearly agree", agreed + wanted / 10, offered)


def _ranks(scores: Any) -> Any:
    """As the peer takes them, from one sort."""
    ranks = np.empty(scores.shape, np.int16)
    places = np.arange(1, scores.shape[1] + 1, dtype=np.int16)
    np.put_along_axis(ranks, np.argsort(-scores), places, axis=1)
    return ranks


def _over_sorting(market: str, wanted: Any, offered: Any) -> None:
    def sorting() -> Any:
        return interim.deferred_acceptance(np.argsort(-wanted), offered)

    _over_ours(f"DA from scores, {market}: sorting first over ours", sorting, wanted, offered)


def _over_ours(name: str, rival: Callable[[], Any], wanted: Any, offered: Any) -> None:
    def run() -> Any:
        return interim.deferred_acceptance_on_scores(wanted, offered)

    assert (rival() == run()).all()
    turns = [(seconds(rival), seconds(run)) for _ in range(5)]
    theirs, ours = np.median(turns, axis=0)
    show(name, theirs / ours, "×", f"{theirs:.3f} s and {ours:.4f} s")


def on_lists() -> None:
    with tempfile.TemporaryDirectory() as folder:
        applicants, positions, seats = write_national_lists(Path(folder))
        lists = "--applicant-lists", applicants, "--position-lists", positions
        command = "-m", "interim", "match", *lists, "--seats", seats, "--json"
        result = json.loads(process(*command)[2].splitlines()[0])  # compiles, if need be
        assert result["stable"]
        took, peak, _ = sorted(process(*command) for _ in range(3))[1]
    detail = f"{len(result['matching']):,} matched; {peak:.2f} GB"
    show("national match, match on lists", took, "s", detail)
