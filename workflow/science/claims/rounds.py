"""The paper's claims on the number of rounds."""

from science.claims.claim import ROOMY, Finding, M, N, Study, at_largest, claim, series
from science.evidence import (
    CEILING,
    GROWTH,
    LOG_N,
    Term,
    derive,
    grows_at_most,
    log_slope,
    stays_below,
)


@claim(
    9,
    "Hybrid's rounds",
    "hybrid takes O(log³ n) rounds",
    plain="hybrid needs few rounds: they grow no faster than log³ n",
    paper="proved",
    where="Theorem 2",
    figure="hybrid_rounds",
    rule=f"Each way of setting m is judged alone. {GROWTH}",
)
def hybrid_rounds(study: Study) -> Finding:
    rows = study.rows("excess", "uniform", "hybrid", M >= N)
    most = rows.sort("n", "rounds")
    rivals = Term(0.0004, "log₂⁴ n"), Term(0.1, "√n")
    return (
        f"The rounds reach {at_largest(most, 'rounds', 1)}, and "
        f"{most['parallel_rounds'][-1]:.1f} of them are parallel.",
        [grows_at_most(part, "rounds", 3, rivals, "rounds") for part in series(rows)],
    )


@claim(
    10,
    "Spare positions",
    "hybrid takes at most 4 + log₂ n rounds when m ≥ n + ⌈10 log₂ n⌉",
    plain="With some spare positions, hybrid needs at most 4 + log₂ n rounds",
    paper="proved",
    where="Theorem 2",
    figure="hybrid_rounds",
    rule=f"{CEILING} A steeper line would cross the bound only past our sizes, so the rounds "
    f"less log₂ n must also level off. {GROWTH}",
)
def spare_positions(study: Study) -> Finding:
    rows = derive(study.rows("excess", "uniform", "hybrid", ROOMY), "over", "rounds", less=LOG_N)
    rivals, what = [Term(0.1, "log₂ n")], "rounds beyond log₂ n"
    most = at_largest(rows.sort("over", "n"), "over")
    return f"The rounds come nearest to the bound with log₂ n + {most}.", [
        stays_below(rows, "rounds", 4 + LOG_N, 0, "rounds"),
        *(grows_at_most(part, "over", 0, rivals, what) for part in series(rows)),
    ]


@claim(
    12,
    "Parallel rounds",
    "parallel takes O(log n) rounds",
    plain="If all who need an interview have one at once, the rounds grow like log n",
    paper="conjectured",
    where="Appendix E.2 and Figure 4",
    figure="conjecture",
    rule=GROWTH,
)
def conjecture(study: Study) -> Finding:
    rows = study.rows("parallel", "uniform", "parallel", M == N)
    measured = f"The rounds are {at_largest(rows, 'rounds', 1)}."
    if line := log_slope(rows, "rounds"):
        measured += f" From n = 100, each doubling adds {line.slope:.2f} ± {line.slope_ci:.2f}."
    rivals = Term(0.05, "log₂² n"), Term(0.025, "√n")
    return measured, [grows_at_most(rows, "rounds", 1, rivals, "rounds")]
