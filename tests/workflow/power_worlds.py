"""Invented worlds for the power test: for each claim a true one, and false ones close to it.

A world gives the mean of each measure, and the rate of each event, as a formula on the rows of the
summary. Whatever it leaves out keeps the committed mean, or never happens.
"""

from dataclasses import dataclass, field

import polars as pl

from science import predictions
from science.waves import value_ceiling

N, M, PHI, RHO = pl.col("n"), pl.col("m"), pl.col("phi"), pl.col("rho")
LOG, ROOT_N = N.log(2), N.sqrt()
# In a false world these stand for the true world's means.
INTERVIEWS, ROUNDS, TAIL = pl.col("interviews"), pl.col("rounds"), pl.col("busiest_agent_tail")
HYBRID, ROOMY = pl.col("algorithm") == "hybrid", M > N + 1
MODEL, ALGORITHM = pl.col("model"), pl.col("algorithm")
UNEQUAL = pl.col("experiment") == "unequal_priors"
MODIFIED = pl.col("rule") == "almost-equivalent"


@dataclass(frozen=True)
class Worlds:
    experiments: list[str]
    true: dict[str, pl.Expr] = field(default_factory=dict)
    false: dict[str, dict[str, pl.Expr]] = field(default_factory=dict)


def by_size(formula):
    return pl.struct("n", "m").map_elements(lambda row: formula(**row), return_dtype=pl.Float64)


def only(where, amount):
    return pl.when(where).then(amount).otherwise(0.0)


def more_interviews(amount):
    return {"interviews": INTERVIEWS + amount}


def more_rounds(amount):
    return {"rounds": ROUNDS + amount}


UNIFORM = {
    "interviews": 2 * N + by_size(lambda n, m: predictions.excess(m - n)),
    "rounds": by_size(predictions.hybrid_rounds),
    "busiest_agent_tail": LOG + 5.5,
}
FALSE_EXCESSES = {
    "10√n": more_interviews(10 * ROOT_N),
    "0.005n at m = n": more_interviews(only(M == N, 0.005 * N)),
    "0.004√n at m = n": more_interviews(only(M == N, 0.004 * ROOT_N)),
    "0.000015 log⁴ n at m = n + 1": more_interviews(only(M == N + 1, 0.000015 * LOG**4)),
    "n^¼": more_interviews(N**0.25),
    "a raw mean 0.1% above the estimate": {"unseen": 0.001 * INTERVIEWS},
}
ORDERED = {"interviews": 4.384 * N - 14 * N / (N + 2)}
FALSE_ORDERED = {
    "0.3 log n each": {"interviews": 0.3 * LOG * N},
    "4 + 0.03 log n each": {"interviews": (4 + 0.03 * LOG) * N},
    "5.02 each": {"interviews": 5.02 * N},
}
VALUE_CEILING = pl.col("interviews_per_applicant").map_batches(
    lambda each: pl.Series(value_ceiling(each)), return_dtype=pl.Float64
)
EPSILON_BOUND = 1 / (1 - 4 * pl.col("epsilon"))
TIGHT_ROUNDS = (LOG + 1.3 + only(~ROOMY, 20 * LOG)) / (1 - 2 * PHI)

WORLDS = {
    1: Worlds(
        ["excess", "equivalent", "heterogeneous", "unequal_priors"],
        false={
            "hybrid unstable once in 2,000": {"unstable": only(HYBRID, 1 / 2000)},
            "once in 500 on unequal priors alone": {"unstable": only(HYBRID & UNEQUAL, 1 / 500)},
        },
    ),
    2: Worlds(["excess"], UNIFORM, FALSE_EXCESSES),
    3: Worlds(
        ["equivalent"],
        false={
            "2.5 each at n = 10": {
                "interviews": pl.when(N == 10).then(2.5 * N).otherwise(INTERVIEWS)
            }
        },
    ),
    4: Worlds(
        ["equivalent"],
        false={
            "0.2 more each at n = 1,000": {
                "interviews": 2 * N + only((N == 1000) & (pl.col("model") == "two-point"), 0.2 * N)
            }
        },
    ),
    5: Worlds(
        ["excess"],
        UNIFORM,
        {
            "5 + 0.1 log² n": {"busiest_agent_tail": 5 + 0.1 * LOG**2},
            "4 + n^¼": {"busiest_agent_tail": 4 + N**0.25},
            "0.05 log² n more in hybrid": {
                "busiest_agent_tail": TAIL + only(HYBRID, 0.05 * LOG**2)
            },
            "an agent over k once in 500": {"overloaded": pl.lit(1 / 500)},
            "the same with one position to spare alone": {"overloaded": only(M == N + 1, 1 / 500)},
            "0.15 log² n more at m = 2n": {
                "busiest_agent_tail": TAIL + only(M == 2 * N, 0.15 * LOG**2)
            },
        },
    ),
    6: Worlds(
        ["swap"],
        {"interviews": 2.0 * M},
        {"2.06m": {"interviews": 2.06 * M}, "2.02m": {"interviews": 2.02 * M}},
    ),
    7: Worlds(
        ["one_sided"],
        {"interviews": 4.0 * pl.min_horizontal(N, M)},
        {"4.02m": more_interviews(0.02 * M)},
    ),
    8: Worlds(
        ["lower_bound"],
        {"unstable": pl.lit(0.4)},
        {"always stable at n = 1,000": {"unstable": only(N < 1000, 0.4)}},
    ),
    9: Worlds(
        ["excess"],
        UNIFORM,
        {
            "7√n": {"rounds": 7 * ROOT_N},
            "20 + 0.02n": {"rounds": 20 + 0.02 * N},
            "0.1√n more at m = n": more_rounds(only(M == N, 0.1 * ROOT_N)),
            "0.0004 log⁴ n more": more_rounds(0.0004 * LOG**4),
        },
    ),
    10: Worlds(
        ["excess"],
        UNIFORM,
        {
            "1.2 log n": {"rounds": 1.2 * LOG},
            "4 + 0.06 log² n": {"rounds": 4 + 0.06 * LOG**2},
            "1.1 log n": {"rounds": 1.1 * LOG},
            "4.1 + log n": {"rounds": 4.1 + LOG},
        },
    ),
    11: Worlds(
        ["excess"],
        UNIFORM,
        FALSE_EXCESSES | {"a fallback once in 1,000": {"fell_back": pl.lit(0.001)}},
    ),
    12: Worlds(
        ["parallel"],
        {"rounds": LOG + 5.4},
        {
            "0.05 log² n more": more_rounds(0.05 * LOG**2),
            "0.04√n more": more_rounds(0.04 * ROOT_N),
            "0.025√n more": more_rounds(0.025 * ROOT_N),
            "0.0001n more": more_rounds(0.0001 * N),
        },
    ),
    13: Worlds(["ordered"], ORDERED, FALSE_ORDERED),
    14: Worlds(
        ["decoupling"],
        {"fell_back": only(N < 50, 0.3)},
        {
            "unstable once in 500 after hybrid": {"unstable": only(HYBRID, 1 / 500)},
            "a fallback once in 500": {"fell_back": pl.lit(1 / 500)},
            "stable only because it always falls back": {"fell_back": pl.lit(1.0)},
        },
    ),
    16: Worlds(
        ["almost_equivalent", "almost_equivalent_roomy"],
        {
            "interviews": pl.when(MODIFIED).then(2.02 * N + 3).otherwise(4.0 * N),
            "rounds": UNIFORM["rounds"],
        },
        {
            "the bound plus 0.02n": {
                "interviews": pl.when(MODIFIED).then(2 * N).otherwise(4 * M) * EPSILON_BOUND
                + 0.02 * N
            },
            "the first bound plus 0.05m": {
                "interviews": pl.when(MODIFIED)
                .then(INTERVIEWS)
                .otherwise((4 * EPSILON_BOUND + 0.05) * M)
            },
            "the bound plus 0.02n with spare positions": {
                "interviews": pl.when(ROOMY)
                .then((2 * EPSILON_BOUND + 0.02) * N)
                .otherwise(INTERVIEWS)
            },
            "5√n more rounds": more_rounds(only(~ROOMY, 5 * ROOT_N)),
            "0.5√n more with spare positions": more_rounds(only(ROOMY, 0.5 * ROOT_N)),
        },
    ),
    17: Worlds(["decoupling_ties"], false={"unstable once in 500": {"unstable": pl.lit(1 / 500)}}),
    18: Worlds(
        ["decoupling_ties"],
        false={
            "unstable once in 500 after hybrid": {"unstable": only(HYBRID, 1 / 500)},
            "stable only because it always falls back": {"fell_back": pl.lit(1.0)},
        },
    ),
    19: Worlds(
        ["liking"],
        {
            "interviews": N / RHO
            + RHO.map_elements(lambda rho: predictions.excess(rho=rho), return_dtype=pl.Float64)
        },
        {
            "0.05n more at the smallest ρ": more_interviews(only(RHO == RHO.min(), 0.05 * N)),
            "0.0002n more at the largest": more_interviews(only(RHO == RHO.max(), 0.0002 * N)),
            "10√n more": more_interviews(10 * ROOT_N),
        },
    ),
    20: Worlds(["reserve"], false={"a fallback once in 50": {"fell_back": pl.lit(1 / 50)}}),
    21: Worlds(
        ["heterogeneous"],
        {"interviews": 2 * N + 3.2 + 20 / N},
        {"0.01n more": more_interviews(0.01 * N), "√n more": more_interviews(ROOT_N)},
    ),
    22: Worlds(
        ["ordered", "ordered_continuous"],
        ORDERED,
        FALSE_ORDERED
        | {"0.1 each more than ordered": more_interviews(only(MODEL != "ordered", 0.1 * N))},
    ),
    23: Worlds(
        ["relaxed"],
        UNIFORM | {"interviews": 2 * N + 4.5},
        {
            "0.02√n more": more_interviews(0.02 * ROOT_N),
            "0.15 log² n more for the busiest": {"busiest_agent_tail": TAIL + 0.15 * LOG**2},
            "an agent over k once in 500": {"overloaded": pl.lit(1 / 500)},
        },
    ),
    24: Worlds(
        ["tight"],
        {"interviews": 2 * N / (1 - 2 * PHI) + only(~ROOMY, 6.0), "rounds": TIGHT_ROUNDS},
        {
            "the bound plus 0.02n": more_interviews(0.02 * N),
            "the same at the largest φ alone": more_interviews(only(PHI == PHI.max(), 0.02 * N)),
            "2√n more rounds": more_rounds(only(~ROOMY, 2 * ROOT_N)),
            "0.25 log² n more with spare positions": more_rounds(only(ROOMY, 0.25 * LOG**2)),
        },
    ),
    25: Worlds(
        ["tight_one_side"],
        {"interviews": 4 * M / (1 - 2 * PHI)},
        {"0.06m more at the largest φ": more_interviews(only(PHI == PHI.max(), 0.06 * M))},
    ),
    28: Worlds(
        ["excess"],
        UNIFORM,
        {
            "0.25 more at m = n": more_interviews(only(M == N, 0.25)),
            "0.25 less at m = n + 1": more_interviews(only(M == N + 1, -0.25)),
            "0.3 log n": {"interviews": 2 * N + 0.3 * LOG},
            # Centred, so that the pooled mean from n = 1,000 stays right.
            "0.08 more a doubling at m = n": more_interviews(only(M == N, 0.08 * (LOG - 11.2))),
            "0.08 more a doubling with one to spare": more_interviews(
                only(M == N + 1, 0.08 * (LOG - 11.3))
            ),
            "the right mean, but 0.04 more chance of no extra like": {"spread": only(M == N, 0.04)},
        },
    ),
    29: Worlds(
        ["excess"],
        UNIFORM,
        {
            "2 more at m = n": more_rounds(only(M == N, 2.0)),
            "0.25 more with spare positions": more_rounds(only(ROOMY, 0.25)),
        },
    ),
    35: Worlds(
        ["parallel", "unequal_priors"],
        false={
            f"{name} unstable once in 100": {"unstable": only(ALGORITHM == name, 1 / 100)}
            for name in ("parallel", "lookahead")
        },
    ),
    36: Worlds(
        ["tie_breaks"],
        false={"unstable once in 200 after hybrid": {"unstable": only(HYBRID, 1 / 200)}},
    ),
    37: Worlds(["waves"], false={"every plan at the ceiling": {"match_value": VALUE_CEILING}}),
}
