"""What is known before any interview, and the form in which interviews are recorded."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from interim.compiled import inline, kernel
from interim.errors import InputError

Flags = NDArray[np.bool_]
Floats = NDArray[np.float64]
Indices = NDArray[np.int32]
Offsets = NDArray[np.int64]
Records = NDArray[Any]

NOBODY = -1
RULED_OUT = -np.inf  # a prior or value that is worse than staying unmatched
MAX_AGENTS = 20_000_000
MAX_PAIRS = 25_000_000
_WORTH_PACKING = 10_000  # numbers to sort

INTERVIEW = np.dtype(
    [
        ("applicant", np.int32),
        ("position", np.int32),
        ("round", np.int32),  # 0 if held before the scheduler started
        ("previous", np.int32),  # the same applicant's last interview before this one
        ("applicant_value", np.float64),
        ("position_value", np.float64),
    ],
    align=True,
)


class Priors(NamedTuple):
    """Who may meet whom, what each expects, and the seats.

    If `shared`, all pairs are listed and each side agrees: `applicant_prior[j]` is every
    applicant's prior for position j, and `position_prior[i]` every position's for applicant i.
    Otherwise both have an entry per listed pair. Applicant i's run from `start[i]` to
    `start[i + 1]`, sorted by `position`.
    """

    n: int
    m: int
    shared: bool
    start: Offsets
    position: Indices
    applicant_prior: Floats
    position_prior: Floats
    seats: Indices


def floats(numbers: Any) -> Floats:
    """The one layout that kernels are compiled for."""
    return _writable(np.asarray(numbers, np.float64, order="C"))


def indices(numbers: Any) -> Indices:
    return _writable(np.asarray(numbers, np.int32, order="C"))


def _writable(array: NDArray[Any]) -> NDArray[Any]:
    return array if array.flags.writeable and array.flags.aligned else array.copy()


def shared_priors(applicant_prior: Floats, position_prior: Floats) -> Priors:
    """A table-free market, from a prior for each position and one for each applicant."""
    n, m = len(position_prior), len(applicant_prior)
    priors = floats(applicant_prior), floats(position_prior)
    return Priors(
        n, m, True, np.empty(0, np.int64), np.empty(0, np.int32), *priors, np.ones(m, np.int32)
    )


def listed_priors(
    n: int,
    applicant: Indices,
    position: Indices,
    applicant_prior: Floats,
    position_prior: Floats,
    seats: Indices,
) -> Priors:
    """A market from pairs sorted by applicant, then position."""
    start = offsets(np.bincount(applicant, minlength=n))
    priors = floats(applicant_prior), floats(position_prior)
    return Priors(n, len(seats), False, start, indices(position), *priors, indices(seats))


def matrix_priors(applicant_prior: Floats, position_prior: Floats) -> Priors:
    """A market from two applicant-by-position matrices."""
    n, m = applicant_prior.shape
    seats = np.ones(m, np.int32)
    return listed_priors(
        n, *_every_pair(n, m), applicant_prior.ravel(), position_prior.ravel(), seats
    )


def offsets(counts: NDArray[Any]) -> Offsets:
    """Where each of consecutive runs of the given lengths starts, and where the last ends."""
    start = np.zeros(len(counts) + 1, np.int64)
    np.cumsum(counts, out=start[1:])
    return start


def best_first(start: Offsets, value: Floats) -> Indices:
    """The order that sorts each run by falling value, and keeps ties as they stand."""
    lengths = np.diff(start)
    # Runs of one length sort as a matrix, several times faster than one long sort.
    if len(value) and lengths.min() == lengths.max():
        rows = value.reshape(len(lengths), -1)
        return indices(start[:-1, None] + _argsort_rows(-rows)).ravel()
    order = np.arange(len(value), dtype=np.int32)
    for length in np.unique(lengths[lengths > 1]):
        first = start[:-1][lengths == length, None]
        places = first + np.arange(length)
        order[places] = first + _argsort_rows(-value[places])
    return order


def _argsort_rows(rows: Floats) -> Offsets:
    """A stable argsort of each row, by a plain sort where that is several times faster."""
    if rows.size > _WORTH_PACKING:
        # Whole numbers that compare as the floats do, with the column in their last bits.
        column_bits = (1 << rows.shape[1].bit_length()) - 1
        magnitude = np.abs(rows).view(np.int64) & ~column_bits
        keys: Offsets = magnitude * np.where(rows < 0, -1, 1)
        keys |= np.arange(rows.shape[1])
        keys.sort(axis=1)
        keys &= column_bits
        ordered = np.take_along_axis(rows, keys, axis=1)
        if np.all(ordered[:, :-1] <= ordered[:, 1:]):  # false if those bits told two apart
            return keys
    return np.argsort(rows, axis=1, kind="stable")


def pair_count(priors: Priors) -> int:
    return priors.n * priors.m if priors.shared else len(priors.position)


def require_listable(pairs: int, purpose: str) -> None:
    if pairs > MAX_PAIRS:
        raise InputError(f"{purpose} needs {pairs:,} pairs, and the limit is {MAX_PAIRS:,}")


def listed_pairs(priors: Priors) -> tuple[Indices, Indices]:
    """The applicant and the position of every pair, sorted. See `require_listable` first."""
    if priors.shared:
        return _every_pair(priors.n, priors.m)
    return np.repeat(np.arange(priors.n, dtype=np.int32), np.diff(priors.start)), priors.position


def _every_pair(n: int, m: int) -> tuple[Indices, Indices]:
    return np.repeat(np.arange(n, dtype=np.int32), m), np.tile(np.arange(m, dtype=np.int32), n)


def top_position_priors(priors: Priors) -> Floats:
    """By applicant, the most that any position expects of her."""
    if priors.shared:
        return priors.position_prior
    top = np.full(priors.n, RULED_OUT)
    np.maximum.at(top, listed_pairs(priors)[0], priors.position_prior)
    return top


@inline
def find_pair(priors: Priors, applicant: int, position: int) -> int:
    """The pair's place in `listed_pairs`, or NOBODY."""
    if priors.shared:
        return applicant * priors.m + position
    low, high = priors.start[applicant], priors.start[applicant + 1]
    if high - low == priors.m:
        return int(low + position)
    while low < high:
        middle = (low + high) // 2
        if priors.position[middle] == position:
            return int(middle)
        if priors.position[middle] < position:
            low = middle + 1
        else:
            high = middle
    return NOBODY


@kernel
def _find_pairs(priors: Priors, applicant: Indices, position: Indices, found: Offsets) -> None:
    for k in range(len(found)):
        found[k] = find_pair(priors, applicant[k], position[k])


def find_pairs(priors: Priors, applicant: Indices, position: Indices) -> Offsets:
    found = np.empty(len(applicant), np.int64)
    _find_pairs(priors, indices(applicant), indices(position), found)
    return found


def priors_of(priors: Priors, applicant: Indices, position: Indices) -> tuple[Floats, Floats]:
    """Both sides' priors for some listed pairs."""
    if priors.shared:
        return priors.applicant_prior[position], priors.position_prior[applicant]
    pairs = find_pairs(priors, applicant, position)
    return priors.applicant_prior[pairs], priors.position_prior[pairs]


def as_listed(priors: Priors, purpose: str) -> Priors:
    """The same market with an entry for every pair."""
    if not priors.shared:
        return priors
    require_listable(pair_count(priors), purpose)
    pairs = listed_pairs(priors)
    return listed_priors(priors.n, *pairs, *priors_of(priors, *pairs), priors.seats)
