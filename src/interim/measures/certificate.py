"""The size of the market's certificate: pairs that would be enough, if one knew them beforehand.

They are the applicant-optimal stable matching on the true values, and every pair whose priors
block it. It depends on no scheduler. docs/theory/open-questions.md proves that it is linear.
"""

from typing import TYPE_CHECKING

import numpy as np

from interim.engine.on_scores import deferred_acceptance_on_scores
from interim.market.priors import RULED_OUT, Flags

if TYPE_CHECKING:
    from interim.runs.finished_trial import FinishedTrial

LABELS = {"certificate_per_applicant": "the certificate's pairs per applicant"}


def pairs(trial: "FinishedTrial") -> Flags:
    hers, its = trial.true_applicant_values, trial.true_position_values
    matching = deferred_acceptance_on_scores(hers, its.T, trial.seats)
    matched = matching[:, None] == np.arange(trial.m)
    her_match = hers.max(axis=1, where=matched, initial=RULED_OUT)
    its_worst = its.min(axis=0, where=matched, initial=np.inf)
    its_worst[matched.sum(axis=0) < trial.seats] = RULED_OUT
    blocks = (trial.applicant_priors > her_match[:, None]) & (trial.position_priors > its_worst)
    certificate: Flags = matched | blocks
    return certificate


def measure(trial: "FinishedTrial") -> dict[str, float]:
    return {"certificate_per_applicant": pairs(trial).sum() / trial.n}
