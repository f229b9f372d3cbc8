"""Find the pairs that block a matching: each would rather have the other, by interim values."""

import numpy as np

from interim.compiled import kernel
from interim.market.blocking_count import count_blocking
from interim.market.priors import NOBODY, Floats, Indices, Offsets, Priors, Records

NO_PAIRS = np.empty((0, 2), np.int64)

# A table-free market may have n * m blocking pairs. Past these limits it names only the first.
MAX_LISTED = 1_000_000
MAX_SCANNED = 100_000_000
MAX_NAMED = 1000
_MAX_SCANNED_TO_NAME = MAX_SCANNED // 10

_QUICKER_TO_SCAN = 40_000  # pairs


def find_blocking(
    priors: Priors, interviews: Records, match_value: Floats, bar: Floats
) -> tuple[Offsets, int, int]:
    """The blocking pairs in order, their number, and the number of agents in one."""
    if not priors.shared or priors.n * priors.m <= _QUICKER_TO_SCAN:
        everyone = np.arange(priors.n)
        count = _scan(priors, interviews, match_value, bar, everyone, NO_PAIRS)
        if not count:
            return NO_PAIRS, 0, 0
        pairs = np.empty((count, 2), np.int64)
        _scan(priors, interviews, match_value, bar, everyone, pairs)
        agents = sum(int(np.count_nonzero(np.bincount(side))) for side in pairs.T)
        return pairs, count, agents

    count, applicants, agents = count_blocking(priors, interviews, match_value, bar)
    if not count:
        return NO_PAIRS, 0, 0
    named = count
    if count > MAX_LISTED or len(applicants) * priors.m > MAX_SCANNED:
        named = MAX_NAMED
        affordable = max(1, _MAX_SCANNED_TO_NAME // priors.m)
        applicants = applicants[: min(MAX_NAMED, affordable)]
    pairs = np.empty((named, 2), np.int64)
    found = _scan(priors, interviews, match_value, bar, applicants, pairs)
    return pairs[:found], count, agents


def _scan(
    priors: Priors,
    interviews: Records,
    match_value: Floats,
    bar: Floats,
    applicants: Offsets,
    pairs: Offsets,
) -> int:
    """Count these applicants' blocking pairs, and write as many as fit in `pairs`."""
    latest, met_in = np.empty(priors.n, np.int32), np.empty(priors.m, np.int32)
    previous = np.empty(len(interviews), np.int32)
    return _scan_pairs(
        priors, interviews, match_value, bar, applicants, pairs, latest, previous, met_in
    )


@kernel
def _scan_pairs(
    priors: Priors,
    interviews: Records,
    match_value: Floats,
    bar: Floats,
    applicants: Offsets,
    pairs: Offsets,
    latest: Indices,
    previous: Indices,
    met_in: Indices,
) -> int:
    # Chain each applicant's interviews afresh, so as not to trust the scheduler's chains.
    for applicant in range(priors.n):
        latest[applicant] = NOBODY
    for position in range(priors.m):
        met_in[position] = NOBODY
    for k in range(len(interviews)):
        previous[k] = latest[interviews[k].applicant]
        latest[interviews[k].applicant] = k

    count = 0
    for applicant in applicants:
        unseen = 0  # her interviews that the scan has not yet come to
        k = latest[applicant]
        while k != NOBODY:
            met_in[interviews[k].position] = k
            unseen += 1
            k = previous[k]
        start = 0 if priors.shared else priors.start[applicant]
        stop = priors.m if priors.shared else priors.start[applicant + 1]
        for pair in range(start, stop):
            position = pair if priors.shared else priors.position[pair]
            applicant_value = priors.applicant_prior[pair]
            position_value = priors.position_prior[applicant if priors.shared else pair]
            if met_in[position] != NOBODY:
                entry = interviews[met_in[position]]
                applicant_value, position_value = entry.applicant_value, entry.position_value
                unseen -= 1
                met_in[position] = NOBODY
            if (applicant_value > match_value[applicant]) & (position_value > bar[position]):
                if count < len(pairs):
                    pairs[count, 0], pairs[count, 1] = applicant, position
                count += 1
        if unseen:
            raise ValueError("an unlisted pair has met, or a pair has met twice")
    return count
