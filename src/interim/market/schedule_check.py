"""Check that a schedule could be held. It shares no logic with the schedulers."""

import numpy as np

from interim.compiled import kernel
from interim.market.limits import Limits
from interim.market.priors import Floats, Indices, Priors, Records


def require_valid_schedule(
    priors: Priors,
    interviews: Records,
    slots: int,
    slots_per_seat: int | None = None,
    limits: Limits | None = None,
) -> None:
    """Raise if a pair met twice or anyone was overbooked, which only a faulty scheduler does."""
    grouped = np.empty(len(interviews), np.int32)
    ends, last_met = np.zeros(priors.n + 1, np.int32), np.zeros(priors.m, np.int32)
    if _met_twice(interviews, ends, grouped, last_met):
        raise RuntimeError("the scheduler held an interview twice")

    allowed = np.empty(priors.n + priors.m)
    allowed[: priors.n] = slots
    allowed[priors.n :] = priors.seats * float(slots_per_seat or slots)
    if limits:
        allowed = np.where(np.isnan(limits.slots), allowed, limits.slots)
    if _double_booked(interviews, allowed[: priors.n], allowed[priors.n :]):
        raise RuntimeError("the scheduler double-booked an applicant or a position")
    if limits and _over_budget(priors.n, interviews, limits.budget):
        raise RuntimeError("the scheduler overspent the budget of an applicant or a position")


def _over_budget(n: int, interviews: Records, budget: Floats) -> bool:
    """Interviews from before the run count, but the scheduler answers only for adding to them."""
    agents = np.stack((interviews["applicant"], n + interviews["position"]))
    spent = np.bincount(agents.ravel(), minlength=len(budget))
    scheduled = agents[:, interviews["round"] > 0]
    return bool(np.any(spent[scheduled] > budget[scheduled]))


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
def _double_booked(interviews: Records, applicant_slots: Floats, position_slots: Floats) -> bool:
    """The slots are counted down within a round, and given back at its end."""
    start = 0
    for k, entry in enumerate(interviews):
        if entry.round != interviews[start].round:
            for earlier in interviews[start:k]:
                applicant_slots[earlier.applicant] += 1
                position_slots[earlier.position] += 1
            start = k
        applicant_slots[entry.applicant] -= 1
        position_slots[entry.position] -= 1
        overbooked = applicant_slots[entry.applicant] < 0 or position_slots[entry.position] < 0
        if overbooked and entry.round > 0:
            return True
    return False
