"""Check that a schedule could be held. It shares no logic with the schedulers."""

import numpy as np

from interim.compiled import kernel
from interim.market.priors import Indices, Priors, Records


def require_valid_schedule(
    priors: Priors, interviews: Records, slots: int, slots_per_seat: int | None = None
) -> None:
    """Raise if a pair met twice or anyone was double-booked, which only a faulty scheduler does."""
    grouped = np.empty(len(interviews), np.int32)
    ends, last_met = np.zeros(priors.n + 1, np.int32), np.zeros(priors.m, np.int32)
    if _met_twice(interviews, ends, grouped, last_met):
        raise RuntimeError("the scheduler held an interview twice")
    applicant_load, position_load = np.zeros(priors.n, np.int32), np.zeros(priors.m, np.int32)
    if _double_booked(
        interviews, priors.seats, slots, slots_per_seat or slots, applicant_load, position_load
    ):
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
            if last_met[position] == applicant + 1:
                return True
            last_met[position] = applicant + 1  # 0 is nobody
        start = ends[applicant]
    return False


@kernel
def _double_booked(
    interviews: Records,
    seats: Indices,
    slots: int,
    slots_per_seat: int,
    applicant_load: Indices,
    position_load: Indices,
) -> bool:
    start = 0
    for k, entry in enumerate(interviews):
        if entry.round != interviews[start].round:
            for earlier in interviews[start:k]:
                applicant_load[earlier.applicant] = position_load[earlier.position] = 0
            start = k
        applicant_load[entry.applicant] += 1
        position_load[entry.position] += 1
        full = (
            applicant_load[entry.applicant] > slots
            or position_load[entry.position] > seats[entry.position] * slots_per_seat
        )
        if full and entry.round:
            return True
    return False
