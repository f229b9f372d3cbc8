"""The rules that turn measurements into verdicts. They know nothing of any one claim.

Each rule sets the claim against a rival, a nearby false world. The claim is consistent only if
the data exclude the rival, and contradicted only if they exclude the claim.
docs/theory/judging-claims.md gives the method, its power and its limits.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy.special import betaincinv, chdtrc, ndtr, stdtrit

Floats = NDArray[np.float64]

CONSISTENT, INCONCLUSIVE, CONTRADICTED = "consistent", "inconclusive", "contradicted"
LOG_N = pl.col("n").log(2)

# In standard errors. A study makes hundreds of comparisons, so chance must rarely contradict.
TO_EXCLUDE, TO_CONTRADICT = 2.33, 4.0
FEWEST_TRIALS = 20  # with fewer, a standard error is itself too uncertain
ASYMPTOTIC_FROM = 100  # smaller markets run out of partners, which bends every curve
_Z_95 = 1.96
_FEWEST_EXPECTED = 10  # in a class of the chi-squared test, which rare classes would mislead

GROWTH = (
    "From n = 100, we fit a polynomial in log n of at most the claimed degree, plus a faster term. "
    "The claim is consistent if that term is smaller than the rival's, and contradicted if the fit "
    "cannot do without it."
)
CEILING = (
    "A mean above the bound contradicts the claim. It is consistent if there is none, and the mean "
    "at the largest size is below the rival's."
)
BAND = "The claim is consistent if every mean is in that range, and contradicted if one is outside."
FORMULA = (
    "The claim is contradicted if the means are off the formula, singly or pooled. It is "
    "consistent if they are not, and lie nearer to it than the rival does."
)
RARE = (
    "The claim is consistent if such trials are rarer than the rival says. It is contradicted if "
    "they may be as common, and are surely over a tenth as common."
)
DISTRIBUTION = (
    "The claim is contradicted if a chi-squared test rejects the predicted chances. It is "
    "consistent if the test does not, and each share is nearer to its chance than the rival's."
)
NEVER = "One exception contradicts the claim, and enough trials without one exclude the rival."


@dataclass(frozen=True)
class Check:
    """The verdict on one part of a claim, and the false world that it was set against."""

    verdict: str
    rival: str


def decide(consistent: object, contradicted: object) -> str:
    return CONTRADICTED if contradicted else CONSISTENT if consistent else INCONCLUSIVE


def weakest(verdicts: Iterable[str]) -> str:
    """A claim of several parts is as good as its worst, and with no parts it is untested."""
    order = [CONTRADICTED, INCONCLUSIVE, CONSISTENT]
    return min(verdicts, key=order.index, default=INCONCLUSIVE)


def derive(
    rows: pl.DataFrame,
    name: str,
    measure: str,
    *,
    less: pl.Expr | None = None,
    per: pl.Expr | None = None,
) -> pl.DataFrame:
    """Add a shifted or scaled measure, with its interval."""
    shift, scale = pl.lit(0) if less is None else less, pl.lit(1) if per is None else per
    return rows.with_columns(
        ((pl.col(measure) - shift) / scale).alias(name),
        (pl.col(f"{measure}_ci") / scale).alias(f"{name}_ci"),
    )


@dataclass(frozen=True)
class Estimates:
    """A measure's means and standard errors, for the rows with enough trials."""

    n: Floats
    mean: Floats
    error: Floats

    @classmethod
    def of(cls, rows: pl.DataFrame, measure: str, smallest_n: int = 0) -> "Estimates":
        n, trials = rows["n"].to_numpy().astype(np.float64), rows["trials"].to_numpy()
        mean, width = rows[measure].to_numpy(), rows[f"{measure}_ci"].to_numpy()
        # Trials that all agree do not prove a constant: the next might differ by one.
        error = np.where(width == 0, 1 / trials, width / _Z_95)
        kept = (n >= smallest_n) & (trials >= FEWEST_TRIALS) & np.isfinite(mean + error)
        return cls(n[kept], mean[kept], error[kept])

    def __len__(self) -> int:
        return len(self.n)


_SHAPES: dict[str, Callable[[Floats], Floats]] = {
    "log₂ n": np.log2,
    "log₂² n": lambda n: np.log2(n) ** 2,
    "log₂⁴ n": lambda n: np.log2(n) ** 4,
    "√n": np.sqrt,
    "n": lambda n: n,
}


@dataclass(frozen=True)
class Term:
    """A term that grows faster than a claim allows, such as Term(0.04, "√n")."""

    coefficient: float
    shape: str

    def at(self, n: Floats) -> Floats:
        return self.coefficient * _SHAPES[self.shape](n)

    def __str__(self) -> str:
        return f"{np.format_float_positional(self.coefficient, trim='-')}·{self.shape}"


def _fit(points: Estimates, columns: Floats) -> tuple[Floats, Floats, float]:
    """Weighted least squares: the coefficients, their standard errors and the RMS residual.

    The errors widen with the misfit, so that a law of the wrong shape proves nothing.
    """
    inverse = np.linalg.pinv(columns / points.error[:, None])
    coefficients = inverse @ (points.mean / points.error)
    residuals = points.mean - columns @ coefficients
    misfit = np.sum((residuals / points.error) ** 2) / (len(points) - len(coefficients))
    errors = np.sqrt(np.sum(inverse**2, axis=1) * max(1.0, misfit))
    return coefficients, errors, float(np.sqrt(np.mean(residuals**2)))


def _share_of(rival: Term, points: Estimates, degree: int) -> tuple[float, float]:
    """How much of the rival's term the means hold beside a polynomial in log n, and the error."""
    log_n = np.log2(points.n)
    polynomial = np.vander(log_n - log_n.mean(), degree + 1)
    coefficients, errors, _ = _fit(points, np.column_stack([rival.at(points.n), polynomial]))
    return float(coefficients[0]), float(errors[0])


def _against(rival: Term, points: Estimates, log_power: int) -> str:
    # A lower degree implies the claim, and pins the rival's term down far better.
    highest = min(log_power, len(np.unique(points.n)) - 3)
    for degree in range(highest + 1):
        share, error = _share_of(rival, points, degree)
        if share + TO_EXCLUDE * error < 1:
            return CONSISTENT
    return decide(False, highest == log_power and share > TO_CONTRADICT * error)


def grows_at_most(
    rows: pl.DataFrame,
    measure: str,
    log_power: int,
    rivals: Sequence[Term],
    what: str,
    smallest_n: int = ASYMPTOTIC_FROM,
) -> Check:
    """See GROWTH. The claim is O(log^log_power n), and `what` names the measure for a reader."""
    points = Estimates.of(rows, measure, smallest_n)
    verdict = weakest(_against(rival, points, log_power) for rival in rivals)
    return Check(verdict, f"{what} with a term of {' or '.join(map(str, rivals))}")


def stays_below(
    rows: pl.DataFrame, measure: str, bound: pl.Expr, margin: float, what: str
) -> Check:
    """See CEILING. A tight bound is met with equality, so the rival lies a margin above it."""
    over = Estimates.of(derive(rows, "over", measure, less=bound), "over")
    largest = over.n == over.n.max(initial=0)
    excluded = len(over) and np.all((over.mean + TO_EXCLUDE * over.error)[largest] < margin)
    verdict = decide(excluded, np.any(over.mean > TO_CONTRADICT * over.error))
    return Check(verdict, f"{what} {f'{margin} ' if margin else ''}above the bound")


def stays_within(rows: pl.DataFrame, measure: str, low: float, high: float, what: str) -> Check:
    """See BAND."""
    points = Estimates.of(rows, measure)
    room = np.minimum(points.mean - low, high - points.mean) / points.error
    verdict = decide(len(points) and np.all(room > TO_EXCLUDE), np.any(room < -TO_CONTRADICT))
    return Check(verdict, f"{what} outside {low} to {high}")


def pooled(points: Estimates) -> tuple[float, float]:
    """The mean of independent estimates of one number, weighted by precision, and its error."""
    weights = points.error**-2
    return float(weights @ points.mean / weights.sum()), float(weights.sum() ** -0.5)


def follows(rows: pl.DataFrame, measure: str, formula: pl.Expr, margin: float, what: str) -> Check:
    """See FORMULA. The rows must be of different markets."""
    gaps = Estimates.of(derive(rows, "gap", measure, less=formula), "gap")
    rival = f"{what} off by {margin}"
    if not len(gaps):
        return Check(INCONCLUSIVE, rival)
    gap, error = pooled(gaps)
    off = abs(gap) > TO_CONTRADICT * error or np.any(np.abs(gaps.mean) > TO_CONTRADICT * gaps.error)
    return Check(decide(abs(gap) + TO_EXCLUDE * error < margin, off), rival)


def rate_interval(count: int, trials: int, errors: float = _Z_95) -> tuple[float, float]:
    """Exact (Clopper-Pearson) bounds on a chance, each as sure as so many standard errors."""
    risk = ndtr(-errors)
    low = betaincinv(count, trials - count + 1, risk) if count else 0.0
    high = betaincinv(count + 1, trials - count, 1 - risk) if count < trials else 1.0
    return float(low), float(high)


def is_rare(count: int, trials: int, one_in: int, what: str) -> Check:
    """See RARE. The trials must be of different markets."""
    _, high = rate_interval(count, trials, TO_EXCLUDE)
    low, _ = rate_interval(count, trials, TO_CONTRADICT)
    verdict = CONSISTENT if high < 1 / one_in else decide(False, low > 0.1 / one_in)
    return Check(verdict, f"{what} once in {one_in:,}")


def never_happens(count: int, trials: int, one_in: int, what: str) -> Check:
    """See NEVER."""
    check = is_rare(0, trials, one_in, what)
    return Check(CONTRADICTED, check.rival) if count else check


def chi_squared(counts: Sequence[int], chances: Sequence[float]) -> tuple[float, int]:
    """Pearson's statistic and its degrees of freedom, with the rare last classes pooled."""
    seen, expected = list(counts), [chance * sum(counts) for chance in chances]
    while len(seen) > 1 and expected[-1] < _FEWEST_EXPECTED:
        seen[-2:], expected[-2:] = [sum(seen[-2:])], [sum(expected[-2:])]
    if len(seen) == 1:
        return 0.0, 0
    return float(np.sum(np.subtract(seen, expected) ** 2 / expected)), len(seen) - 1


def is_distributed(
    counts: Sequence[int], chances: Sequence[float], margin: float, what: str
) -> Check:
    """See DISTRIBUTION. The trials must be of different markets."""
    statistic, freedom = chi_squared(counts, chances)
    rejected = freedom and chdtrc(freedom, statistic) < ndtr(-TO_CONTRADICT)
    bounds = np.array([rate_interval(count, sum(counts), TO_EXCLUDE) for count in counts])
    near = np.all(np.abs(bounds - np.array(chances)[:, None]) < margin)
    return Check(decide(near, rejected), f"{what} with a chance off by {margin}")


@dataclass(frozen=True)
class FittedLine:
    slope: float
    slope_ci: float
    intercept: float
    residual: float  # root mean square


def least_squares(x: pl.Series, y: pl.Series) -> FittedLine:
    """An ordinary fit through three or more means, with the slope's 95% interval."""
    across, up = x.to_numpy().astype(np.float64), y.to_numpy()
    slope, intercept = np.polyfit(across, up, 1)
    squares = np.sum((up - intercept - slope * across) ** 2)
    error = np.sqrt(squares / (len(x) - 2) / np.sum((across - across.mean()) ** 2))
    width = stdtrit(len(x) - 2, 0.975) * error
    return FittedLine(
        float(slope), float(width), float(intercept), float(np.sqrt(squares / len(x)))
    )


def log_slope(rows: pl.DataFrame, measure: str) -> FittedLine | None:
    """The weighted line in log₂ n from n = 100, or None without three sizes of enough trials."""
    points = Estimates.of(rows, measure, ASYMPTOTIC_FROM)
    if len(np.unique(points.n)) < 3:
        return None
    (slope, intercept), errors, residual = _fit(points, np.vander(np.log2(points.n), 2))
    return FittedLine(float(slope), float(_Z_95 * errors[0]), float(intercept), residual)
