"""The checker. It works from the definition, and shares no logic with the schedulers."""

from typing import NamedTuple

import numpy as np

from interim.compiled import kernel
from interim.market.blocking import NO_PAIRS, find_blocking
from interim.market.priors import (
    NOBODY,
    Flags,
    Floats,
    Indices,
    Offsets,
    Priors,
    Records,
    listed_pairs,
)


class Verdict(NamedTuple):
    blocking: Offsets  # rows of (applicant, position); only the first, if table-free and too many
    blocking_count: int
    blocking_agents: int
    unmet: Offsets  # matched pairs that never met
    unacceptable: Offsets  # matched pairs that are unlisted or ruled out
    overfull: Offsets  # positions
    applicant_value: Floats  # by applicant: her interim value for her match, or minus infinity
    position_value: Floats  # by applicant: her match's interim value for her
    bar: Floats  # by position: what an applicant must beat to block with it

    @property
    def stable(self) -> bool:
        faults = self.blocking_count, len(self.unmet), len(self.unacceptable), len(self.overfull)
        return not any(faults)


def verify(priors: Priors, interviews: Records, matching: Indices) -> Verdict:
    """Judge a matching, given interviews of distinct listed pairs."""
    applicant_value, position_value = np.empty(priors.n), np.empty(priors.n)
    met = np.zeros(priors.n, np.bool_)
    load = np.zeros(priors.m, np.int32)
    bar = np.empty(priors.m)
    faults = _read_matching(
        priors, interviews, matching, applicant_value, position_value, met, load, bar
    )
    unmet, unacceptable, overfull = NO_PAIRS, NO_PAIRS, NO_PAIRS[:, 0]
    if faults:
        pairs = np.column_stack((np.arange(priors.n), matching))
        matched = matching != NOBODY
        unmet = pairs[matched & ~met]
        unacceptable = pairs[matched & (np.minimum(applicant_value, position_value) == -np.inf)]
        overfull = np.flatnonzero(load > priors.seats)
    blocking = find_blocking(priors, interviews, applicant_value, bar)
    return Verdict(*blocking, unmet, unacceptable, overfull, applicant_value, position_value, bar)


@kernel
def _read_matching(
    priors: Priors,
    interviews: Records,
    matching: Indices,
    applicant_value: Floats,
    position_value: Floats,
    met: Flags,
    load: Indices,
    bar: Floats,
) -> int:
    """Fill in the last five arrays. Returns how many matches are unmet, unacceptable or extra."""
    for applicant in range(priors.n):
        applicant_value[applicant] = position_value[applicant] = -np.inf
    for entry in interviews:
        if matching[entry.applicant] == entry.position:
            applicant_value[entry.applicant] = entry.applicant_value
            position_value[entry.applicant] = entry.position_value
            met[entry.applicant] = True

    faults = 0
    for position in range(priors.m):
        bar[position] = np.inf
    for applicant in range(priors.n):
        position = matching[applicant]
        if position == NOBODY:
            continue
        if not met[applicant] and priors.shared:
            applicant_value[applicant] = priors.applicant_prior[position]
            position_value[applicant] = priors.position_prior[applicant]
        elif not met[applicant]:
            for pair in range(priors.start[applicant], priors.start[applicant + 1]):
                if priors.position[pair] == position:
                    applicant_value[applicant] = priors.applicant_prior[pair]
                    position_value[applicant] = priors.position_prior[pair]
        load[position] += 1
        bar[position] = min(bar[position], position_value[applicant])
        refused = min(applicant_value[applicant], position_value[applicant]) == -np.inf
        if refused or not met[applicant] or load[position] > priors.seats[position]:
            faults += 1
    for position in range(priors.m):
        if load[position] < priors.seats[position]:
            bar[position] = -np.inf
    return faults


def interim_values(priors: Priors, interviews: Records) -> tuple[Floats, Floats]:
    """Both sides' interim values for every pair of a market with a table."""
    applicant, position = listed_pairs(priors)
    keys = applicant.astype(np.int64) * priors.m + position
    wanted = interviews["applicant"].astype(np.int64) * priors.m + interviews["position"]
    pairs = np.searchsorted(keys, wanted)
    if np.any(pairs == len(keys)) or np.any(keys[pairs] != wanted):
        raise ValueError("an unlisted pair has met")
    applicant_value, position_value = priors.applicant_prior.copy(), priors.position_prior.copy()
    applicant_value[pairs] = interviews["applicant_value"]
    position_value[pairs] = interviews["position_value"]
    return applicant_value, position_value
