"""Our claim on the paper's open question: are O(n) interviews enough on every instance?"""

import json
import math

import polars as pl

from science.claims.claim import EACH, Finding, Study, claim, plus_minus
from science.evidence import (
    ASYMPTOTIC_FROM,
    INCONCLUSIVE,
    TO_CONTRADICT,
    TO_EXCLUDE,
    Check,
    Estimates,
    decide,
    log_slope,
)

_RISING = 0.4  # interviews per applicant, each time that n doubles
_HARDEST = {"sequential": "worst-first", "lookahead": "cyclic"}
_Z_95 = 1.96


def _rows(study: Study, algorithm: str, orders: str) -> pl.DataFrame:
    family = pl.col("parameters") == json.dumps({"orders": orders})
    return study.rows("hard", "reordered", algorithm, family)


def _is_positive(amount: float, error: float) -> str:
    return decide(amount > TO_EXCLUDE * error, amount < -TO_CONTRADICT * error)


def _keeps_rising(study: Study, algorithm: str, orders: str) -> tuple[str, Check]:
    line = log_slope(_rows(study, algorithm, orders), EACH)
    run = f"{algorithm} on {orders}"
    rival = f"a rise of {_RISING} or less for {run}"
    if line is None:
        return f"an unknown amount for {run}", Check(INCONCLUSIVE, rival)
    verdict = _is_positive(line.slope - _RISING, line.slope_ci / _Z_95)
    return f"{plus_minus(line.slope, line.slope_ci)} for {run}", Check(verdict, rival)


def _doubling_needs_fewer(study: Study, algorithm: str, orders: str) -> Check:
    ours, theirs = (
        Estimates.of(_rows(study, name, orders), EACH, ASYMPTOTIC_FROM)
        for name in ("doubling", algorithm)
    )
    rival = f"doubling no better than {algorithm} on {orders}"
    if not len(ours) or not len(theirs) or ours.n[-1] != theirs.n[-1]:
        return Check(INCONCLUSIVE, rival)
    error = math.hypot(ours.error[-1], theirs.error[-1])
    return Check(_is_positive(theirs.mean[-1] - ours.mean[-1], error), rival)


@claim(
    34,
    "Hard instances",
    "sequential and lookahead each have a family of hard instances on which their interviews per "
    "applicant keep rising with n, and there doubling needs fewer",
    plain="On some markets the interviews per applicant of sequential and lookahead keep growing",
    paper="ours",
    basis="heuristic",
    figure="hard_instances",
    rule="From n = 100, we fit the rise in interviews per applicant as n doubles. It must "
    f"be above {_RISING}, and doubling's mean must be the lower at the largest size. A rise may "
    "stop past our sizes, which are too small to tell whether doubling's does.",
)
def neither_is_linear(study: Study) -> Finding:
    rises = [_keeps_rising(study, *run) for run in _HARDEST.items()]
    checks = [check for _, check in rises]
    checks += [_doubling_needs_fewer(study, *run) for run in _HARDEST.items()]
    amounts = " and ".join(text for text, _ in rises)
    return f"Each time that n doubles, the interviews per applicant rise by {amounts}.", checks
