"""The share of all applicants who are matched to a position of their highest true value."""

import numpy as np

from interim import FinishedTrial

LABELS = {"first_choice": "share of applicants at their true first choice"}


def measure(trial: FinishedTrial) -> float:
    matched, values = np.flatnonzero(trial.matching >= 0), trial.true_applicant_values
    at_best = values[matched, trial.matching[matched]] == values.max(axis=1)[matched]
    return float(at_best.sum() / trial.n)
