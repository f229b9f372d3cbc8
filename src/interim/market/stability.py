"""The checker. It works from the definition, and shares no logic with the schedulers."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from interim.compiled import kernel
from interim.market.priors import (
    NOBODY,
    Floats,
    Indices,
    Offsets,
    Priors,
    Records,
    listed_pairs,
)

Flags = NDArray[np.bool_]
MAX_NAMED = 1000  # a table-free market may have n * m blocking pairs


@dataclass(frozen=True)
class Verdict:
    blocking: Offsets  # rows of (applicant, position); at most MAX_NAMED if table-free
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
    own, worth = np.full((2, priors.n), -np.inf)
    met = np.zeros(priors.n, np.bool_)
    _read_matches(interviews, matching, own, worth, met)
    matched = matching != NOBODY
    strangers = np.flatnonzero(matched & ~met)
    if priors.shared:
        own[strangers] = priors.applicant_prior[matching[strangers]]
        worth[strangers] = priors.position_prior[strangers]
    else:
        applicant, position = listed_pairs(priors)
        hers, its = interim_values(priors, interviews)
        together = np.flatnonzero(matching[applicant] == position)
        own[applicant[together]], worth[applicant[together]] = hers[together], its[together]

    bar, load = np.full(priors.m, np.inf), np.zeros(priors.m, np.int32)
    _find_bars(matching, worth, priors.seats, bar, load)
    if priors.shared:
        blocking, count, agents = _blocking_without_table(priors, interviews, matching, own, bar)
    else:
        blocks = (hers > own[applicant]) & (its > bar[position])
        blocking = np.column_stack((applicant[blocks], position[blocks])).astype(np.int64)
        count, agents = len(blocking), sum(len(np.unique(side)) for side in blocking.T)
    refused = np.flatnonzero(matched & ((own == -np.inf) | (worth == -np.inf)))
    unmet = np.column_stack((strangers, matching[strangers])).astype(np.int64)
    unacceptable = np.column_stack((refused, matching[refused])).astype(np.int64)
    overfull = np.flatnonzero(load > priors.seats)
    return Verdict(blocking, count, agents, unmet, unacceptable, overfull, own, worth, bar)


def interim_values(priors: Priors, interviews: Records) -> tuple[Floats, Floats]:
    """Both sides' interim values for every pair of a market with a table."""
    applicant, position = listed_pairs(priors)
    keys = applicant.astype(np.int64) * priors.m + position
    wanted = interviews["applicant"].astype(np.int64) * priors.m + interviews["position"]
    pairs = np.searchsorted(keys, wanted)
    if np.any(pairs == len(keys)) or np.any(keys[pairs] != wanted):
        raise ValueError("an unlisted pair has met")
    hers, its = priors.applicant_prior.copy(), priors.position_prior.copy()
    hers[pairs], its[pairs] = interviews["applicant_value"], interviews["position_value"]
    return hers, its


@kernel
def _read_matches(
    interviews: Records, matching: Indices, own: Floats, worth: Floats, met: Flags
) -> None:
    for entry in interviews:
        if matching[entry.applicant] == entry.position:
            own[entry.applicant] = entry.applicant_value
            worth[entry.applicant] = entry.position_value
            met[entry.applicant] = True


@kernel
def _find_bars(
    matching: Indices, worth: Floats, seats: Indices, bar: Floats, load: Indices
) -> None:
    for applicant, position in enumerate(matching):
        if position != NOBODY:
            load[position] += 1
            bar[position] = min(bar[position], worth[applicant])
    for position in range(len(bar)):
        if load[position] < seats[position]:
            bar[position] = -np.inf


def _blocking_without_table(
    priors: Priors, interviews: Records, matching: Indices, own: Floats, bar: Floats
) -> tuple[Offsets, int, int]:
    """Count each agent's blocking pairs as if nobody had met, then correct for those who have."""
    by_applicant = _count_by_priors(own, priors.position_prior, priors.applicant_prior, bar)
    _correct(priors, interviews, own, bar, by_applicant, True)
    blocked = np.flatnonzero(by_applicant)
    if not len(blocked):
        return np.empty((0, 2), np.int64), 0, 0
    by_position = _count_by_priors(bar, priors.applicant_prior, priors.position_prior, own)
    _correct(priors, interviews, own, bar, by_position, False)

    # Naming one applicant's pairs takes a pass over the positions, so name few in a large market.
    blocked = blocked[: max(1, min(MAX_NAMED, 10**7 // priors.m))]
    theirs = interviews[np.isin(interviews["applicant"], blocked)]
    named: list[tuple[int, int]] = []
    for applicant in blocked:
        blocks = (priors.applicant_prior > own[applicant]) & (
            priors.position_prior[applicant] > bar
        )
        hers = theirs[theirs["applicant"] == applicant]
        blocks[hers["position"]] = (hers["applicant_value"] > own[applicant]) & (
            hers["position_value"] > bar[hers["position"]]
        )
        named += [(int(applicant), position) for position in np.flatnonzero(blocks)[:MAX_NAMED]]
        if len(named) >= MAX_NAMED:
            break
    agents = np.count_nonzero(by_applicant) + np.count_nonzero(by_position)
    return np.array(named[:MAX_NAMED], np.int64), int(by_applicant.sum()), int(agents)


def _count_by_priors(
    my_bar: Floats, my_prior: Floats, their_prior: Floats, their_bar: Floats
) -> Indices:
    """For each of mine, how many of theirs have a prior above my bar and a bar below my prior."""
    counts = np.zeros(len(my_bar), np.int32)
    mine = np.flatnonzero(my_bar < their_prior.max())
    if not len(mine):
        return counts
    theirs = np.flatnonzero(their_bar < my_prior[mine].max())
    mine = mine[np.argsort(my_prior[mine])]
    theirs = theirs[np.argsort(their_bar[theirs])]
    levels, level = np.unique(-their_prior[theirs], return_inverse=True)
    levels_above = np.searchsorted(levels, -my_bar[mine])
    willing = np.searchsorted(their_bar[theirs], my_prior[mine])
    _sweep(mine, willing, levels_above, level, np.zeros(len(levels) + 1, np.int32), counts)
    return counts


@kernel
def _sweep(
    mine: Offsets,
    willing: Offsets,
    levels_above: Offsets,
    level: Offsets,
    fenwick: Indices,
    counts: Indices,
) -> None:
    """The first `willing[k]` of theirs would take the k-th of mine. Count those she would take."""
    entered = 0
    for k, agent in enumerate(mine):
        while entered < willing[k]:
            node = level[entered] + 1
            while node < len(fenwick):
                fenwick[node] += 1
                node += node & -node
            entered += 1
        node = levels_above[k]
        while node:
            counts[agent] += fenwick[node]
            node &= node - 1


@kernel
def _correct(
    priors: Priors,
    interviews: Records,
    own: Floats,
    bar: Floats,
    counts: Indices,
    by_applicant: bool,
) -> None:
    for entry in interviews:
        i, j = entry.applicant, entry.position
        by_priors = (priors.applicant_prior[j] > own[i]) & (priors.position_prior[i] > bar[j])
        by_values = (entry.applicant_value > own[i]) & (entry.position_value > bar[j])
        if by_priors != by_values:
            counts[i if by_applicant else j] += 1 if by_values else -1
