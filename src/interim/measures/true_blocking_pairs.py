"""The pairs who would both rather have each other, if every value were known."""

import numpy as np

from interim import FinishedTrial

LABELS = {"true_blocking_pairs": "pairs that block on true values"}


def measure(trial: FinishedTrial) -> int:
    applicant = np.flatnonzero(trial.matching >= 0)
    position = trial.matching[applicant]
    hers, its = trial.true_applicant_values, trial.true_position_values
    her_match = np.full(trial.n, -np.inf)
    her_match[applicant] = hers[applicant, position]
    its_worst = np.full(trial.m, np.inf)
    np.minimum.at(its_worst, position, its[applicant, position])
    its_worst[np.bincount(position, minlength=trial.m) < trial.seats] = -np.inf
    return int(np.sum((hers > her_match[:, None]) & (its > its_worst)))
