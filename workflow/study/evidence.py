"""The rules that turn measurements into verdicts. They know nothing of any one claim."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy import stats

CONSISTENT, INCONCLUSIVE, CONTRADICTED = "consistent", "inconclusive", "contradicted"
LOG_N = pl.col("n").log(2)

GROWTH = (
    "Fit the bound's constant on the smaller half of the sizes, from n = 10. Consistent if every "
    "larger size's mean is within 1.25 times the fitted bound; contradicted if a 95% interval "
    "lies wholly above twice it. The sizes must span a factor of 100."
)
CEILING = (
    "Consistent if no 95% interval lies wholly above the bound; contradicted if a mean is above "
    "it by two half-widths."
)
BAND = "Consistent if every 95% interval is inside the band; contradicted if one is wholly outside."


def weakest(verdicts: Iterable[str]) -> str:
    """A claim of several parts is as good as its worst, and with no parts it is untested."""
    order = [CONTRADICTED, INCONCLUSIVE, CONSISTENT]
    return min(verdicts, key=order.index, default=INCONCLUSIVE)


def decide(consistent: object, contradicted: object) -> str:
    return CONTRADICTED if contradicted else CONSISTENT if consistent else INCONCLUSIVE


def _estimates(rows: pl.DataFrame, measure: str) -> tuple[NDArray[np.float64], ...]:
    """A single trial has no interval, and the NaN in its place decides nothing."""
    return rows[measure].to_numpy(), rows[f"{measure}_ci"].to_numpy()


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


def grows_at_most(rows: pl.DataFrame, measure: str, log_power: int) -> str:
    """See GROWTH. The bound is a constant times a power of log n."""
    rows = derive(rows.filter(pl.col("n") >= 10), "ratio", measure, per=LOG_N**log_power)
    n, (mean, width) = rows["n"].to_numpy(), _estimates(rows, "ratio")
    if not len(n) or n.max() < 100 * n.min():
        return INCONCLUSIVE
    small = n <= np.sqrt(n.min() * n.max())
    constant = np.max(np.maximum(mean[small], 0) + width[small])
    mean, width = mean[~small], width[~small]
    return decide(np.all(mean <= 1.25 * constant), np.any(mean - width > 2 * constant))


def stays_below(rows: pl.DataFrame, measure: str, bound: pl.Expr) -> str:
    """See CEILING. A tight bound is met with equality, so chance must not contradict it."""
    over, width = _estimates(derive(rows, "over", measure, less=bound), "over")
    return decide(len(over) and np.all(over <= width), np.any(over > 2 * width))


def stays_within(rows: pl.DataFrame, measure: str, low: float, high: float) -> str:
    """See BAND."""
    mean, width = _estimates(rows, measure)
    inside = (mean - width >= low) & (mean + width <= high)
    return decide(len(mean) and inside.all(), np.any((mean + width < low) | (mean - width > high)))


@dataclass(frozen=True)
class Line:
    slope: float
    slope_ci: float
    intercept: float
    residual: float  # root mean square


def least_squares(x: pl.Series, y: pl.Series) -> Line:
    """An ordinary fit through three or more means, with the slope's 95% interval."""
    fit = stats.linregress(x.to_numpy(), y.to_numpy())
    residual = np.sqrt(np.mean((y - fit.intercept - fit.slope * x).to_numpy() ** 2))
    width = stats.t.ppf(0.975, len(x) - 2) * fit.stderr
    return Line(float(fit.slope), float(width), float(fit.intercept), float(residual))
