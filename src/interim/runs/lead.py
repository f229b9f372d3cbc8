"""Which side a run's early interviews favoured, for the estimator of docs/theory/optimum.md."""

import numpy as np
from numpy.typing import NDArray

from interim.compiled import kernel
from interim.market.priors import Priors, Records, find_pair

Flags = NDArray[np.bool_]


def lead_in_likes(priors: Priors, interviews: Records) -> tuple[int, int]:
    """One side's lead at the first interview that is not fresh, and its likes in the whole run.

    An interview is fresh if neither of the two has been in one with a like. The applicants count
    as the leading side in a tie.
    """
    return _count(priors, interviews, np.zeros(priors.n, np.bool_), np.zeros(priors.m, np.bool_))


@kernel
def _count(
    priors: Priors, interviews: Records, applicant_used: Flags, position_used: Flags
) -> tuple[int, int]:
    lead = applicant_likes = position_likes = 0
    all_fresh = True
    for entry in interviews:
        if not entry.round:
            continue
        applicant, position = entry.applicant, entry.position
        her_entry, its_entry = position, applicant
        if not priors.shared:
            her_entry = its_entry = find_pair(priors, applicant, position)
        likes = entry.applicant_value > priors.applicant_prior[her_entry]
        is_liked = entry.position_value > priors.position_prior[its_entry]
        applicant_likes += likes
        position_likes += is_liked
        all_fresh = all_fresh and not (applicant_used[applicant] or position_used[position])
        if all_fresh:
            applicant_used[applicant] = position_used[position] = likes or is_liked
            lead = applicant_likes - position_likes
    return abs(lead), applicant_likes if lead >= 0 else position_likes
