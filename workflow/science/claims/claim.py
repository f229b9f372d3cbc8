"""What a claim is, and how it finds its evidence in a study."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import polars as pl

from interim.runs.interface import Options
from science.evidence import ASYMPTOTIC_FROM, LOG_N, Check
from study.measures import CELL, EXTRA_LIKES, MEASURES

N, M = pl.col("n"), pl.col("m")
LARGE = N >= ASYMPTOTIC_FROM
ROOMY = M >= N + (10 * LOG_N).ceil()
EACH = "interviews_per_applicant"
SCHEDULERS = "sequential", "hybrid"  # the paper's

Finding = tuple[str, list[Check]]  # sentences on what was measured, and a check of each part

_COUNTS = (
    "overloaded_trials",
    "stable_without_fallback_trials",
    "finished_unstable_trials",
    "busiest_agent_max",
    *EXTRA_LIKES,
)
_PARAMETERS = ("epsilon", "rho", "phi")


class NotInGridError(Exception):
    """The study lacks the experiment or exhibit that a claim needs."""


@dataclass(frozen=True)
class Study:
    """A summary and its exhibits. Make one with `Study.of`."""

    summary: pl.DataFrame
    exhibits: dict[str, Any]

    @classmethod
    def of(cls, summary: pl.DataFrame, exhibits: dict[str, Any]) -> "Study":
        """Takes a summary as `read_summary` gives it, of this release or an earlier one."""
        numbers = [name + end for name in MEASURES for end in ("", "_ci")]
        defaults = vars(Options())
        changed = [
            {name: value for name, value in json.loads(text).items() if value != defaults.get(name)}
            for text in summary["options"]
        ]
        summary = summary.with_columns(
            *(
                pl.lit(None, pl.Float64).alias(name)
                for name in (*numbers, *_COUNTS, *_PARAMETERS)
                if name not in summary.columns
            ),
            options=pl.Series(
                [json.dumps(each, sort_keys=True) for each in changed], dtype=pl.String
            ),
            variant=pl.Series([_variant(each) for each in changed], dtype=pl.String),
        )
        # A default that is spelt out runs the same trials as one that is left out.
        summary = summary.sort("trials", maintain_order=True).unique(CELL, keep="last")
        return cls(summary.sort(CELL).sort("n", "m", maintain_order=True), exhibits)

    def rows(
        self, experiment: str, model: str, algorithm: str, *where: pl.Expr, variant: str = ""
    ) -> pl.DataFrame:
        """By size. `variant` lists the options that are not defaults, as in "decouple"."""
        rows = self.summary.filter(
            *where, experiment=experiment, model=model, algorithm=algorithm, variant=variant
        )
        if rows.is_empty():
            raise NotInGridError(experiment)
        return rows

    def exhibit(self, name: str) -> Any:
        if name not in self.exhibits:
            raise NotInGridError(name)
        return self.exhibits[name]


def _variant(options: dict[str, Any]) -> str:
    """A number may vary with the market's size, so only a choice is given with its value."""
    words = (
        f"{name}={value}" if isinstance(value, str) else name for name, value in options.items()
    )
    return ",".join(sorted(words))


Judge = Callable[[Study], Finding]


@dataclass(frozen=True)
class Claim:
    number: int
    name: str
    expected: str
    paper: str  # its standing there: proved, stated, simulated, conjectured, ..., or else "ours"
    figure: str
    rule: str
    judge: Judge
    plain: str  # one line for a newcomer, with no symbol but n and m
    basis: str  # for a claim of ours: proved, heuristic or measured
    overlaps: str  # why it is no separate evidence for the paper, if it is not
    where: str  # the paper's theorem, figure or section; for ours, its page of docs/theory


def claim(
    number: int,
    name: str,
    expected: str,
    *,
    paper: str,
    rule: str,
    plain: str = "",
    figure: str = "",
    basis: str = "",
    overlaps: str = "",
    where: str = "",
) -> Callable[[Judge], Claim]:
    """Turns the function that judges a claim into the claim."""
    return lambda judge: Claim(
        number, name, expected, paper, figure, rule, judge, plain, basis, overlaps, where
    )


def series(rows: pl.DataFrame) -> list[pl.DataFrame]:
    """One scheduler's rows, split so that only n varies within a part."""
    return rows.partition_by("parameters", "m_rule")


def distinct(rows: pl.DataFrame) -> pl.DataFrame:
    """Rows that share a market share its first trials, so keep the one with the most."""
    rows = rows.sort("trials", maintain_order=True)
    return rows.unique(["model", "n", "m"], keep="last", maintain_order=True)


def total(rows: pl.DataFrame, column: str) -> int:
    return int(rows[column].sum())


def plus_minus(mean: float | None, width: float | None, digits: int = 2) -> str:
    if mean is None:
        return "unknown"
    return f"{mean:,.{digits}f}" + ("" if width is None else f" ± {width:,.{digits}f}")


def at_largest(rows: pl.DataFrame, measure: str, digits: int = 2) -> str:
    """The last row's measure, as in "3.20 ± 0.28 at n = 100,000"."""
    estimate = plus_minus(rows[measure][-1], rows[f"{measure}_ci"][-1], digits)
    return f"{estimate} at n = {rows['n'][-1]:,}"
