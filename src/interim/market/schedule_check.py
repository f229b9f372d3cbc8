"""Check that a schedule could be held. It shares no logic with the schedulers."""

import numpy as np

from interim.compiled import kernel
from interim.market.priors import NOBODY, Indices, Priors, Records


def require_valid_schedule(priors: Priors, interviews: Records, slots: int) -> None:
    """Raise if a pair met twice or anyone was double-booked, which only a faulty scheduler does."""
    grouped = np.empty(len(interviews), np.int32)
    ends, last_met = np.zeros(priors.n + 1, np.int32), np.full(priors.m, NOBODY, np.int32)
    if _met_twice(interviews, ends, grouped, last_met):
        raise RuntimeError("the scheduler held an interview twice")
    hers, its = np.zeros(priors.n, np.int32), np.zeros(priors.m, np.int32)
    if _double_booked(interviews, priors.seats, slots, hers, its):
        raise RuntimeError("the scheduler double-booked an applicant or a position")


@kernel
def _met_twice(interviews: Records, ends: Indices, grouped: Indices, last_met: Indices) -> bool:
    for entry in interviews:
        ends[entry.applicant + 1] += 1
    for applicant in range(1, len(ends)):
        ends[applicant] += ends[applicant - 1]
    for entry in interviews:
        grouped[ends[entry.applicant]] = entry.position
        ends[entry.applicant] += 1
    start = 0
    for applicant in range(len(ends) - 1):
        for position in grouped[start : ends[applicant]]:
            if last_met[position] == applicant:
                return True
            last_met[position] = applicant
        start = ends[applicant]
    return False


@kernel
def _double_booked(
    interviews: Records, seats: Indices, slots: int, hers: Indices, its: Indices
) -> bool:
    start = 0
    for k, entry in enumerate(interviews):
        if entry.round != interviews[start].round:
            for earlier in interviews[start:k]:
                hers[earlier.applicant] = its[earlier.position] = 0
            start = k
        hers[entry.applicant] += 1
        its[entry.position] += 1
        full = hers[entry.applicant] > slots or its[entry.position] > seats[entry.position] * slots
        if full and entry.round:
            return True
    return False
