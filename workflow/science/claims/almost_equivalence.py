"""The paper's appendix on priors that are only almost equal."""

import polars as pl

from science.claims.claim import (
    EACH,
    ROOMY,
    Finding,
    M,
    N,
    Study,
    claim,
    plus_minus,
    series,
)
from science.claims.excess import EXCESS, excess_checks
from science.evidence import CEILING, Check, Term, derive, grows_at_most, stays_below

_MODIFIED = "rule=almost-equivalent"
_MODIFIED_CLAIM = "2n/(1 − 2φ) + O(log³ n), in O(log³ n) rounds, or O(log n) with spare positions"


def _interviews_checks(rows: pl.DataFrame, phi: pl.Expr, rival: Term) -> list[Check]:
    rows = derive(rows, "over", "excess", less=2 * N / (1 - 2 * phi) - 2 * N)
    return excess_checks(rows, rival, measure="over", what="an excess over the bound")


def _rounds_checks(
    rows: pl.DataFrame, roomy: pl.DataFrame, rival: Term, roomy_rival: Term
) -> list[Check]:
    return [
        *(grows_at_most(part, "rounds", 3, [rival], "rounds") for part in series(rows)),
        *(
            grows_at_most(part, "rounds", 1, [roomy_rival], "rounds with spare positions")
            for part in series(roomy)
        ),
    ]


def _span(rows: pl.DataFrame, measure: str, digits: int) -> str:
    means = rows.filter(N == N.max())[measure].to_numpy()
    low, high = f"{means.min():.{digits}f}", f"{means.max():.{digits}f}"
    return low if low == high else f"{low} to {high}"


@claim(
    16,
    "Almost equivalence",
    f"4m/(1 − 2φ) interviews as it stands; with the modified rule {_MODIFIED_CLAIM}",
    plain="The bounds on interviews and rounds carry over if people have only slight favourites",
    paper="stated",
    where="Theorems 48 to 50",
    figure="almost_equivalent",
    overlaps="claims 24 and 25 test the same bounds more sharply",
    rule="We take φ = 2ε, the most that the model allows, though in effect its φ is near 0. First "
    f"comes the bound 4m/(1 − 2φ). {CEILING} Then come the others. {EXCESS}",
)
def almost_equivalent(study: Study) -> Finding:
    name, model, phi = "almost_equivalent", "almost-equivalent", 2 * pl.col("epsilon")
    given = phi.is_not_null()
    standard = study.rows(name, model, "sequential", given)
    standard = derive(standard, "each", "interviews", per=M)
    modified = study.rows(name, model, "sequential", given, M >= N, variant=_MODIFIED)
    hybrid = study.rows(name, model, "hybrid", given, M >= N, variant=_MODIFIED)
    roomy = study.rows(f"{name}_roomy", model, "hybrid", given, ROOMY, variant=_MODIFIED)
    measured = (
        f"At n = {modified['n'][-1]:,}, sequential takes {_span(standard, EACH, 2)} interviews per "
        f"applicant, and {_span(modified, EACH, 2)} with the modified rule. With that rule hybrid "
        f"takes {_span(hybrid, 'rounds', 0)} rounds, or {_span(roomy, 'rounds', 0)} with spare "
        "positions."
    )
    return measured, [
        stays_below(standard, "each", 4 / (1 - 2 * phi), 0.05, "interviews per position"),
        *_interviews_checks(modified, phi, Term(0.01, "n")),
        *_interviews_checks(hybrid, phi, Term(0.01, "n")),
        *_interviews_checks(roomy, phi, Term(0.01, "n")),
        *_rounds_checks(hybrid, roomy, Term(5, "√n"), Term(0.5, "√n")),
    ]


def _beside_bounds(rows: pl.DataFrame, least: int, agent: str) -> str:
    """Each φ's interviews per agent at the largest size, and the bound least/(1 − 2φ)."""
    largest = rows.filter(N == N.max()).unique("phi", maintain_order=True, keep="first").sort("phi")
    means = ", ".join(
        f"{plus_minus(mean, width, 3)} against {least / (1 - 2 * phi):.3f} (φ = {phi})"
        for phi, mean, width in largest.select("phi", "each", "each_ci").rows()
    )
    return f"At n = {rows['n'][-1]:,}, the interviews per {agent} and their bounds are {means}."


@claim(
    24,
    "φ with equality, both sides",
    f"where φ holds with equality on both sides, the modified rule takes {_MODIFIED_CLAIM}",
    plain="With slight favourites on both sides, a modified rule needs somewhat over two each",
    paper="stated",
    where="Theorems 49 and 50",
    figure="tight_phi",
    rule=f"Each φ, scheduler and m is judged alone. {EXCESS} The rounds are fitted likewise.",
)
def tight_on_both_sides(study: Study) -> Finding:
    model, phi = "almost-equivalent-tight", pl.col("phi")
    where = phi.is_not_null(), M >= N
    sequential = study.rows("tight", model, "sequential", *where, variant=_MODIFIED)
    hybrid = study.rows("tight", model, "hybrid", *where, variant=_MODIFIED)
    roomy = study.rows("tight", model, "hybrid", *where, ROOMY, variant=_MODIFIED)
    each = derive(sequential, "each", "interviews", per=N)
    return _beside_bounds(each, 2, "applicant"), [
        *_interviews_checks(sequential, phi, Term(0.02, "n")),
        *_interviews_checks(hybrid, phi, Term(0.02, "n")),
        *_rounds_checks(hybrid, roomy, Term(2, "√n"), Term(0.25, "log₂² n")),
    ]


@claim(
    25,
    "φ with equality, one side",
    "where φ holds with equality for the positions alone, at most 4m/(1 − 2φ) interviews",
    plain="If positions have only slight favourites, each needs somewhat over four interviews",
    paper="stated",
    where="Theorem 48",
    figure="tight_phi",
    rule=f"Each φ is judged alone. {CEILING}",
)
def tight_on_one_side(study: Study) -> Finding:
    phi = pl.col("phi")
    rows = study.rows("tight_one_side", "almost-equivalent-tight", "sequential", phi.is_not_null())
    rows = derive(rows, "each", "interviews", per=M)
    check = stays_below(rows, "each", 4 / (1 - 2 * phi), 0.06, "interviews per position")
    return _beside_bounds(rows, 4, "position"), [check]
