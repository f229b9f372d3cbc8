"""Each side's mean rank of its match, by true values, over the matched pairs.

The rank is 1, and one more for each partner whose value is strictly higher.
"""

import numpy as np

from interim import FinishedTrial

LABELS = {
    "applicant_true_rank": "applicants' mean true rank",
    "position_true_rank": "positions' mean true rank",
}


def measure(trial: FinishedTrial) -> dict[str, float | None]:
    applicant = np.flatnonzero(trial.matching >= 0)
    if not len(applicant):
        return dict.fromkeys(LABELS)
    position = trial.matching[applicant]
    hers, its = trial.true_applicant_values, trial.true_position_values
    better_positions = hers[applicant] > hers[applicant, position][:, None]
    better_applicants = its[:, position] > its[applicant, position]
    return {
        "applicant_true_rank": 1 + better_positions.sum() / len(applicant),
        "position_true_rank": 1 + better_applicants.sum() / len(applicant),
    }
