"""The lemmas that carry the two main proofs, as `science.lemmas` checked them on real traces."""

from typing import Any

from science.claims.claim import Finding, Study, claim
from science.evidence import NEVER, never_happens

_RULE = f"Each lemma is checked only on the runs that meet its own conditions. {NEVER}"


def _lemmas_hold(study: Study, algorithm: str) -> Finding:
    lemmas = [lemma for lemma in study.exhibit("lemmas") if lemma["algorithm"] == algorithm]
    checks = [
        never_happens(lemma["violations"], lemma["traces"], 10, "a trace that breaks a lemma")
        for lemma in lemmas
    ]
    return steps_checked(lemmas, "lemmas"), checks


def steps_checked(steps: list[dict[str, Any]], noun: str) -> str:
    broken = ", ".join(step["name"] for step in steps if step["violations"]) or "none"
    fewest = min((step["traces"] for step in steps), default=0)
    return f"We checked {len(steps)} {noun}, each on {fewest:,} runs or more, and {broken} failed."


@claim(
    26,
    "Sequential's lemmas",
    "the lemmas behind sequential's bounds hold at every step of a run",
    plain="The steps of the proof for sequential hold, where a single run can show them",
    paper="proved",
    where="Lemmas 5, 21 to 26 and 35",
    rule=_RULE,
)
def sequential_lemmas(study: Study) -> Finding:
    return _lemmas_hold(study, "sequential")


@claim(
    27,
    "Hybrid's lemmas",
    "the lemmas behind hybrid's bounds hold in every round of a run",
    plain="The steps of the proof for hybrid hold, where a single run can show them",
    paper="proved",
    where="Lemmas 12 and 13, and Appendix B.2",
    rule=_RULE,
)
def hybrid_lemmas(study: Study) -> Finding:
    return _lemmas_hold(study, "hybrid")
