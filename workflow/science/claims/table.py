"""Judge every claim, as the rows of data/claims.csv."""

import polars as pl

from science.claims import (
    almost_equivalence,
    closed_forms,
    decoupling,
    extensions,
    hard_instances,
    interviews,
    lemmas,
    match_value,
    open_questions,
    optimum,
    rounds,
    stability,
)
from science.claims.claim import Claim, NotInGridError, Study
from science.evidence import CONSISTENT, CONTRADICTED, INCONCLUSIVE, weakest

_TOPICS = (
    stability,
    interviews,
    rounds,
    decoupling,
    almost_equivalence,
    extensions,
    hard_instances,
    lemmas,
    closed_forms,
    match_value,
    optimum,
    open_questions,
)
_FOUND = {each for topic in _TOPICS for each in vars(topic).values() if isinstance(each, Claim)}
CLAIMS = sorted(_FOUND, key=lambda claim: claim.number)


def judge(claim: Claim, study: Study) -> dict[str, int | str | bool]:
    try:
        measured, checks = claim.judge(study)
    except NotInGridError as error:
        measured, checks = f"The grid lacks what this needs of '{error}'.", []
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
        "plain": claim.plain,
        "basis": claim.basis,
        "overlaps": claim.overlaps,
        "counted": claim.paper != "ours" and not claim.overlaps,
        "where": claim.where,
    }


def judge_all(study: Study) -> pl.DataFrame:
    """A row for each claim, with what was measured, the verdict and the false worlds excluded."""
    return pl.DataFrame([judge(claim, study) for claim in CLAIMS])


def fair_count(claims: pl.DataFrame) -> str:
    """A sentence on the paper's statements, without ours and without those that repeat another.

    >>> verdicts = ["consistent", "consistent", "contradicted"]
    >>> fair_count(pl.DataFrame({"verdict": verdicts, "counted": [True, False, True]}))
    'Of 2 separate statements of the paper, our runs are consistent with 1 and contradict 1.'
    """
    # The column is text if claims.csv was read without types.
    verdicts = claims.filter(pl.col("counted").cast(pl.String) == "true")["verdict"].to_list()
    held, failed, undecided = map(verdicts.count, (CONSISTENT, CONTRADICTED, INCONCLUSIVE))
    sentence = (
        f"Of {len(verdicts)} separate statements of the paper, our runs are consistent with {held} "
        f"and contradict {failed or 'none'}."
    )
    return f"{sentence} They are too few to judge {undecided}." if undecided else sentence
