"""Our ceiling on the match value of any scheduler. docs/theory/predictions.md has the proof."""

import polars as pl

from science.claims.claim import EACH, Finding, NotInGridError, Study, claim, plus_minus
from science.evidence import CEILING, stays_below
from science.waves import VALUE, ceiling_sigma, value_ceiling


@claim(
    37,
    "Ceiling on match value",
    "on public at m = n, k ≥ 2 interviews each give a match value of at most "
    "½ + σ(1 − ⅔√(2/k)), under any scheduler",
    plain="The number of interviews limits how good any scheduler's matches can be",
    paper="ours",
    where="predictions.md",
    basis="proved",
    figure="waves",
    rule=f"We take every plan that was run on such a market from no interviews. {CEILING}",
)
def ceiling(study: Study) -> Finding:
    rows = study.summary.filter(~pl.col("variant").str.contains("start_"), model="public")
    plans = rows.select("model", "parameters", "n", "m", EACH).rows()
    ceilings = [
        float(value_ceiling(each, sigma)) if (sigma := ceiling_sigma(*market)) else None
        for *market, each in plans
    ]
    rows = rows.with_columns(pl.Series("ceiling", ceilings, pl.Float64))
    rows = rows.drop_nulls(["ceiling", VALUE])
    if rows.is_empty():
        raise NotInGridError("waves")
    nearest = rows.sort(pl.col("ceiling") - pl.col(VALUE)).row(0, named=True)
    value = plus_minus(nearest[VALUE], nearest[f"{VALUE}_ci"], 3)
    measured = (
        f"The nearest is {nearest['algorithm']}. With {nearest[EACH]:.1f} interviews each it "
        f"reaches {value}, against a ceiling of {nearest['ceiling']:.3f}."
    )
    return measured, [stays_below(rows, VALUE, pl.col("ceiling"), 0, "a match value")]
