"""Our claims on the paper's two open questions. docs/theory/open-questions.md has the proofs."""

import json
import math

import polars as pl

from science import open_questions
from science.claims.claim import (
    EACH,
    LARGE,
    ROOMY,
    Finding,
    M,
    N,
    NotInGridError,
    Study,
    at_largest,
    claim,
    series,
)
from science.evidence import (
    ASYMPTOTIC_FROM,
    CEILING,
    INCONCLUSIVE,
    TO_CONTRADICT,
    TO_EXCLUDE,
    Check,
    Estimates,
    decide,
    derive,
    stays_below,
)

_PAGE = "open-questions.md"
_CERTIFICATE = "certificate_per_applicant"
_FEW_EACH = 2.5
_RISING = 0.4  # interviews per applicant, each time that n doubles


@claim(
    38,
    "A linear certificate",
    "on every instance, the applicant-optimal stable matching and the pairs whose priors block it "
    "number at most 8·min(n, m) on average",
    plain="In any market, eight interviews each would do if one knew beforehand which to hold",
    paper="ours",
    basis="proved",
    where=_PAGE,
    figure="hard_instances",
    rule=f"We judge each family of hard instances separately. {CEILING}",
)
def linear_certificate(study: Study) -> Finding:
    families = series(study.rows("certificate", "reordered", "lookahead", variant="max_rounds"))
    families.append(study.rows("trapdoor", "trapdoor", "sampling"))
    if _CERTIFICATE not in study.summary.columns:
        raise NotInGridError("certificate")
    bound = open_questions.CERTIFICATE_PER_MATCH * pl.min_horizontal(N, M) / N
    checks = [stays_below(rows, _CERTIFICATE, bound, 0, "a certificate") for rows in families]
    largest = max(families, key=lambda rows: rows[_CERTIFICATE][-1] or 0)
    size = at_largest(largest, _CERTIFICATE)
    return f"In the family where it is largest, its pairs per applicant are {size}.", checks


@claim(
    39,
    "Enough noise",
    "if each position's priors lie within k steps, and a value is a step above its prior with "
    "chance q, sequential averages at most 2km/q interviews",
    plain="If an interview can outweigh the differences in priors, sequential needs a fixed "
    "number each",
    paper="ours",
    basis="proved",
    where=_PAGE,
    rule=f"We run public, in a random numbering, and judge each size of noise. {CEILING}",
)
def enough_noise(study: Study) -> Finding:
    checks, measured = [], []
    by_sigma = {
        json.loads(rows["parameters"][0]).get("sigma", 0.5): rows
        for rows in series(study.rows("noisy", "public", "sequential"))
    }
    for sigma, rows in sorted(by_sigma.items()):
        bound = open_questions.interviews_per_position(1, sigma)
        rows = derive(rows, "each", "interviews", per=M)
        checks.append(stays_below(rows, "each", pl.lit(bound), 0.1, "interviews per position"))
        each = at_largest(rows, "each")
        measured.append(
            f"With σ = {sigma:g} each position has {each}, and the bound is {bound:.2f}."
        )
    return " ".join(measured), checks


@claim(
    40,
    "No scheduler beats log n rounds",
    "with equal priors, every scheduler that always ends stable averages at least "
    "log₂ n − log₂ log₂ n − O(1) rounds, and with the paper's spare positions log₂ n + 1.33 − o(1)",
    plain="With equal priors, no scheduler can do with much fewer than log₂ n rounds",
    paper="ours",
    basis="proved",
    where=_PAGE,
    rule="We set parallel at m = n, and hybrid with spare positions, against the exact bound, and "
    f"judge the rounds that they save on it. {CEILING}",
)
def fewest_rounds(study: Study) -> Finding:
    checks = []
    for rows in (
        study.rows("parallel", "uniform", "parallel", LARGE, M == N),
        *series(study.rows("excess", "uniform", "hybrid", LARGE, ROOMY)),
    ):
        bound = [open_questions.fewest_rounds(n, m) for n, m in rows.select("n", "m").rows()]
        rows = rows.with_columns(saving=pl.Series(bound) - rows["rounds"], saving_ci="rounds_ci")
        # Small markets have far more trials, and so exclude a nearer rival.
        for part, margin in (rows, 2), (rows.filter(N <= 1000), 0.25):
            checks.append(stays_below(part, "saving", pl.lit(0), margin, "a saving in rounds"))
    rounds = at_largest(rows, "rounds")
    return (
        f"With spare positions hybrid takes {rounds}, where the bound is {bound[-1]:.2f}.",
        checks,
    )


def _keeps_rising(rows: pl.DataFrame, run: str) -> Check:
    """From the first size to the last, since these curves are far from straight in log n."""
    points = Estimates.of(rows, EACH, ASYMPTOTIC_FROM)
    rival = f"a rise of {_RISING} or less for {run}"
    if len(points) < 2:
        return Check(INCONCLUSIVE, rival)
    beyond = points.mean[-1] - points.mean[0] - _RISING * math.log2(points.n[-1] / points.n[0])
    error = math.hypot(points.error[0], points.error[-1])
    return Check(decide(beyond > TO_EXCLUDE * error, beyond < -TO_CONTRADICT * error), rival)


@claim(
    41,
    "Trapdoors",
    "on trapdoor the interviews per applicant of sequential, lookahead and doubling keep rising "
    f"with n, and those of sampling stay below {_FEW_EACH}; on trapdoor_by_likes sampling's rise",
    plain="For each of four schedulers there is a market on which its interviews per applicant "
    "keep growing",
    paper="ours",
    basis="measured",
    figure="hard_instances",
    rule=f"From the smallest size to the largest, a rise must be above {_RISING} each time that n "
    f"doubles. We judge sampling on trapdoor by a ceiling. {CEILING}",
)
def each_has_its_trapdoor(study: Study) -> Finding:
    checks, measured = [], []
    runs = [("trapdoor", name) for name in ("sequential", "lookahead", "doubling")]
    for model, name in *runs, ("trapdoor_by_likes", "sampling"):
        rows = study.rows(model, model, name)
        checks.append(_keeps_rising(rows, f"{name} on {model}"))
        ends = " to ".join(at_largest(part, EACH, 1) for part in (rows.head(1), rows))
        measured.append(f"On {model}, {name} goes from {ends}.")
    flat = study.rows("trapdoor", "trapdoor", "sampling")
    checks.append(stays_below(flat, EACH, pl.lit(_FEW_EACH), 0, "sampling on trapdoor"))
    return f"{' '.join(measured)} On trapdoor it takes {at_largest(flat, EACH)}.", checks
