"""Count a table-free market's blocking pairs without visiting all n * m pairs."""

import numpy as np

from interim.compiled import kernel
from interim.market.priors import Floats, Indices, Offsets, Priors, Records


def count_blocking(
    priors: Priors, interviews: Records, match_value: Floats, bar: Floats
) -> tuple[int, Offsets, int]:
    """The number of blocking pairs, the applicants in one, and the number of agents in one.

    It counts each agent's as if nobody had met, then corrects for those who have.
    """
    of_applicants, of_positions = priors.position_prior, priors.applicant_prior
    by_applicant = _count_by_priors(match_value, of_applicants, of_positions, bar)
    _correct(priors, interviews, match_value, bar, by_applicant, True)
    applicants = np.flatnonzero(by_applicant)
    if not len(applicants):
        return 0, applicants, 0
    by_position = _count_by_priors(bar, of_positions, of_applicants, match_value)
    _correct(priors, interviews, match_value, bar, by_position, False)
    agents = len(applicants) + int(np.count_nonzero(by_position))
    return int(by_applicant.sum()), applicants, agents


def _count_by_priors(
    bar: Floats, prior: Floats, partner_prior: Floats, partner_bar: Floats
) -> Indices:
    """By agent: how many partners have a prior above her bar, and a bar below her prior."""
    counts = np.zeros(len(bar), np.int32)
    agents = np.flatnonzero(bar < partner_prior.max())
    if not len(agents):
        return counts
    partners = np.flatnonzero(partner_bar < prior[agents].max())
    agents = agents[np.argsort(prior[agents])]
    partners = partners[np.argsort(partner_bar[partners])]
    levels, level = np.unique(-partner_prior[partners], return_inverse=True)
    levels_above = np.searchsorted(levels, -bar[agents])
    willing = np.searchsorted(partner_bar[partners], prior[agents])
    _sweep(agents, willing, levels_above, level, np.zeros(len(levels) + 1, np.int32), counts)
    return counts


@kernel
def _sweep(
    agents: Offsets,
    willing: Offsets,
    levels_above: Offsets,
    level: Offsets,
    fenwick: Indices,
    counts: Indices,
) -> None:
    """The first `willing[k]` partners would take the k-th agent. Count those she would take."""
    entered = 0
    for k in range(len(agents)):
        while entered < willing[k]:
            node = level[entered] + 1
            while node < len(fenwick):
                fenwick[node] += 1
                node += node & -node
            entered += 1
        node = levels_above[k]
        while node:
            counts[agents[k]] += fenwick[node]
            node &= node - 1


@kernel
def _correct(
    priors: Priors,
    interviews: Records,
    match_value: Floats,
    bar: Floats,
    counts: Indices,
    by_applicant: bool,
) -> None:
    for entry in interviews:
        i, j = entry.applicant, entry.position
        applicant_prior, position_prior = priors.applicant_prior[j], priors.position_prior[i]
        by_priors = (applicant_prior > match_value[i]) & (position_prior > bar[j])
        by_values = (entry.applicant_value > match_value[i]) & (entry.position_value > bar[j])
        if by_priors != by_values:
            agent = i if by_applicant else j
            counts[agent] += 1 if by_values else -1
