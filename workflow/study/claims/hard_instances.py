"""Our claim on the paper's open question: are O(n) interviews enough on every instance?"""

import json

import polars as pl

from study.claims.claim import EACH, Finding, Study, claim, plus_minus
from study.evidence import INCONCLUSIVE, TO_CONTRADICT, TO_EXCLUDE, Check, decide, log_slope

# In interviews per applicant, for each doubling of n.
_RISING, _LEVEL = 0.5, 0.25
_HARDEST = {"sequential": "worst-first", "best-first": "decoy", "lookahead": "cyclic"}
_Z_95 = 1.96


def _rise(study: Study, algorithm: str, orders: str, *, is_level: bool) -> tuple[str, Check]:
    family = pl.col("parameters") == json.dumps({"orders": orders})
    line = log_slope(study.rows("hard", "reordered", algorithm, family), EACH)
    run = f"{algorithm} on {orders}"
    rival = f"a rise of {_LEVEL} for {run}" if is_level else f"a rise under {_RISING} for {run}"
    if line is None:
        return f"{run} unknown", Check(INCONCLUSIVE, rival)
    room = _LEVEL - line.slope if is_level else line.slope - _RISING
    error = line.slope_ci / _Z_95
    verdict = decide(room > TO_EXCLUDE * error, room < -TO_CONTRADICT * error)
    return f"{run} {plus_minus(line.slope, line.slope_ci)}", Check(verdict, rival)


@claim(
    34,
    "Hard instances",
    "none of sequential, best-first and lookahead needs only O(n) interviews on every family of "
    "reordered, though best-first does on the one where sequential needs most",
    plain="Each of three schedulers has a market where interviews per applicant keep growing",
    paper="ours",
    basis="heuristic",
    figure="hard_instances",
    rule="This is only measured. From n = 100, fit the rise in interviews per applicant for each "
    f"doubling of n. It must be above {_RISING} on one named family for each scheduler, and below "
    f"{_LEVEL} for best-first on worst-first.",
)
def none_is_linear(study: Study) -> Finding:
    rises = [_rise(study, *run, is_level=False) for run in _HARDEST.items()]
    rises.append(_rise(study, "best-first", "worst-first", is_level=True))
    measured = "; ".join(text for text, _ in rises)
    return f"the rise for each doubling of n: {measured}", [check for _, check in rises]
