"""Formulas to hold the simulations against. docs/theory/predictions.md derives each.

They are ours unless a docstring says that they are the paper's. `rho` is the chance of liking.
"""

import math
from functools import cache

import numpy as np

from science.chains import ordered, parallel, relaxed
from study.measures import EXTRA_LIKES

_NEGLIGIBLE = 1e-17


def excess_estimate(liked: float, n: int, rho: float = 0.5) -> float:
    """Proved: has the same mean as interviews - n/rho, with far less noise.

    >>> excess_estimate(liked=1002, n=1000)
    4.0
    """
    return (liked - n) / rho


def excess(spare: int = 0, rho: float = 0.5, acceptance: float = 1.0) -> float:
    """Heuristic: the limit of interviews - n/rho for `sequential` and `hybrid`, at m = n + spare.

    `acceptance` is the chance that the position with the lowest bar prefers a newcomer to its
    match: 1 for continuous values, and 1/2 on `two-point`.

    >>> round(excess(), 4), round(excess(spare=1), 4), round(excess(acceptance=0.5), 4)
    (3.2134, 1.2134, 6.4268)
    """
    free = spare + np.arange(1, _steps_to_vanish(1 - rho) + 1)
    dislikes_all = (1 - rho) ** free
    return float(np.sum(dislikes_all / (1 - dislikes_all))) / (rho * acceptance)


def extra_likes_chances(spare: int = 0, rho: float = 0.5) -> list[float]:
    """Heuristic: the limiting chances that liked - n is 0, 1, ..., 6, and 7 or more.

    It is a sum of independent geometric counts, one for each number of free positions, and
    `excess` is its mean over rho.

    >>> [round(chance, 3) for chance in extra_likes_chances()]
    [0.289, 0.289, 0.193, 0.11, 0.059, 0.03, 0.015, 0.016]
    """
    counts = np.arange(len(EXTRA_LIKES) - 1)
    chances = np.where(counts == 0, 1.0, 0.0)
    for free in range(spare + 1, spare + _steps_to_vanish(1 - rho) + 1):
        dislikes_all = (1 - rho) ** free
        displacements = (1 - dislikes_all) * dislikes_all**counts
        chances = np.convolve(chances, displacements)[: len(counts)]
    return [*chances.tolist(), 1 - float(chances.sum())]


def rounds_until_all_succeed(agents: int, chance: float = 0.5) -> float:
    """Proved: H, the mean of the longest of so many independent waits for a success.

    >>> round(rounds_until_all_succeed(1), 6), round(rounds_until_all_succeed(100_000), 2)
    (2.0, 17.94)
    """
    if agents == 0:
        return 0.0
    still_waits = (1 - chance) ** np.arange(1, _steps_to_vanish(1 - chance, agents) + 1)
    return 1 - float(np.sum(np.expm1(agents * np.log1p(-still_waits))))


def reserve(n: int, rho: float = 0.5) -> int:
    """`hybrid`'s k, rescaled so that k dislikes in a row keep the paper's chance of n^-10.

    >>> reserve(1000), reserve(1000, rho=0.25)
    (100, 241)
    """
    return math.ceil(10 * math.log2(n) / -math.log2(1 - rho))


def hybrid_rounds(n: int, m: int, rho: float = 0.5, k: int | None = None) -> float:
    """`hybrid`'s mean rounds for m >= n if it does not fall back, by default with the printed k.

    Proved where every applicant is in the parallel group. Otherwise as heuristic as `excess`.

    >>> round(hybrid_rounds(1000, 1000), 2), round(hybrid_rounds(1000, 1100), 2)
    (212.36, 11.3)
    """
    group = max(0, min(n, m - (reserve(n) if k is None else k) + 1))
    sequential = (n - group) / rho + excess(m - n, rho) if group < n else 0.0
    return rounds_until_all_succeed(group, rho) + sequential


def rounds_floor(n: int) -> float:
    """Heuristic: the rounds of any one-slot scheduler if every applicant needs a mutual like.

    >>> round(rounds_floor(1000), 1)
    26.5
    """
    return rounds_until_all_succeed(n, 0.25)


@cache
def relaxed_excess() -> float:
    """Heuristic: `excess` at m = n with the relaxed tie-break, from a chain solved to about 0.02.

    >>> round(relaxed_excess(), 1)
    4.6
    """
    return relaxed.excess(unlikely=3e-5)


def parallel_rounds(n: int) -> float:
    """Heuristic: `parallel`'s mean rounds on `uniform` at m = n, as n grows.

    It is H(n) plus a delay, extrapolated in 1/n from a chain solved at two sizes, to about 0.05.
    Markets below 1,000 take a little longer, since their lowest bars are not so low.

    >>> round(parallel_rounds(2**20) - 20, 1)
    5.4
    """
    return rounds_until_all_succeed(n) + 2 * _parallel_delay(32) - _parallel_delay(16)


@cache
def _parallel_delay(n: int) -> float:
    return parallel.mean_rounds(n, unlikely=2e-4) - rounds_until_all_succeed(n)


@cache
def ordered_per_applicant() -> float:
    """Heuristic: the limit of `sequential`'s interviews per applicant on `ordered`, to 0.0003.

    >>> round(ordered_per_applicant(), 3)
    4.383
    """
    return ordered.mean_interviews(rank=32, negligible=1e-10)


def almost_equivalent_per_applicant(phi: float) -> float:
    """The paper's bound for the modified rule, which `almost-equivalent-tight` reaches."""
    return 2 / (1 - 2 * phi)


def almost_equivalent_per_position(phi: float) -> float:
    """The paper's bound for the standard rule, which `almost-equivalent-tight` reaches."""
    return 4 / (1 - 2 * phi)


def _steps_to_vanish(ratio: float, start: float = 1.0) -> int:
    return math.ceil(math.log(_NEGLIGIBLE / start) / math.log(ratio))


def true_rank(interviews_each: float, m: int) -> float:
    """An applicant's mean true rank on `uniform`, if the first position above her target takes her.

    A target of 1 − 1/k takes k interviews. Each other position then beats her match with chance
    1/(2k).
    """
    return 1 + (m - 1) / (2 * interviews_each)
