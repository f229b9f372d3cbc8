"""Judge every claim, as the rows of data/claims.csv."""

import polars as pl

from study.claims import (
    almost_equivalence,
    closed_forms,
    decoupling,
    extensions,
    interviews,
    lemmas,
    rounds,
)
from study.claims.claim import Claim, NotInGridError, Study
from study.evidence import INCONCLUSIVE, weakest

_TOPICS = interviews, rounds, decoupling, almost_equivalence, extensions, lemmas, closed_forms
_FOUND = {each for topic in _TOPICS for each in vars(topic).values() if isinstance(each, Claim)}
CLAIMS = sorted(_FOUND, key=lambda claim: claim.number)


def judge(claim: Claim, study: Study) -> dict[str, int | str]:
    try:
        measured, checks = claim.judge(study)
    except NotInGridError as error:
        measured, checks = f"the grid lacks what it needs of '{error}'", []
    verdict = weakest(check.verdict for check in checks)
    if verdict == INCONCLUSIVE:
        open_rivals = dict.fromkeys(each.rival for each in checks if each.verdict == INCONCLUSIVE)
        excludes = f"not excluded: {'; '.join(open_rivals)}" if checks else "nothing"
    else:
        rivals = dict.fromkeys(each.rival for each in checks if each.verdict != INCONCLUSIVE)
        excludes = "; ".join(rivals)
    return {
        "number": claim.number,
        "claim": claim.name,
        "expected": claim.expected,
        "measured": measured,
        "verdict": verdict,
        "paper": claim.paper,
        "figure": claim.figure,
        "rule": claim.rule,
        "excludes": excludes,
    }


def judge_all(study: Study) -> pl.DataFrame:
    """A row for each claim, with what was measured, the verdict and the false worlds excluded."""
    return pl.DataFrame([judge(claim, study) for claim in CLAIMS])
