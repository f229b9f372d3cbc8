"""That every scheduler which should end interim stable did, in every run of the study."""

import polars as pl

from interim.runs.interface import schedulers
from science.claims.claim import SCHEDULERS, Finding, Study, claim, distinct, total
from science.evidence import INCONCLUSIVE, NEVER, never_happens

_VARIANT = pl.col("variant")
# A given matching may be unstable, and a planned last wave gives stability up.
_PROMISED = ~_VARIANT.str.contains("start_matching|last_wave")
_TO_THE_END = ~_VARIANT.str.contains("max_|decouple")
_MUST_BE_RUN = "parallel", "lookahead"

_RULE = (
    "We take each scheduler's runs, in any experiment, that began from the empty matching and were "
    "not cut short. A separate DA counts here if it followed all interviews. A market that was run "
    f"in several ways counts once. {NEVER}"
)


def _unstable_runs(rows: pl.DataFrame) -> int:
    stable = pl.col("stable_trials")
    # Older summaries lack the second count. The first misses some where a deadline is set.
    finished = pl.max_horizontal(pl.col("finished_trials") - stable, "finished_unstable_trials", 0)
    after_fallback = pl.col("fell_back_trials") - stable + pl.col("stable_without_fallback_trials")
    unstable = pl.when(_VARIANT.str.contains("decouple")).then(after_fallback).otherwise(finished)
    return int(rows.select(unstable.sum()).item())


def _markets(rows: pl.DataFrame) -> int:
    return total(distinct(rows.filter(_TO_THE_END)), "trials")


def _count(name: str, unstable: int, markets: int) -> str:
    return f"On {markets:,} markets, {name} had {unstable:,} unstable runs."


@claim(
    1,
    "Stability",
    "sequential and hybrid always end interim stable",
    plain="The paper's two algorithms always end in a stable matching",
    paper="proved",
    where="Lemmas 3 and 11",
    rule=f"{_RULE} The experiment on unequal priors must also pass alone.",
)
def stability(study: Study) -> Finding:
    measured, checks = [], []
    for name in SCHEDULERS:
        rows = study.summary.filter(_PROMISED, algorithm=name)
        unstable, markets = _unstable_runs(rows), _markets(rows)
        text = _count(name, unstable, markets)
        checks.append(never_happens(unstable, markets, 2000, "an unstable run"))
        unequal = rows.filter(experiment="unequal_priors")
        if markets := _markets(unequal):
            text += f" In {markets:,} of those, each agent has her own order of priors."
            what = "an unstable run on unequal priors"
            checks.append(never_happens(_unstable_runs(unequal), markets, 500, what))
        measured.append(text)
    return " ".join(measured), checks


@claim(
    35,
    "Stability of the others",
    "every other scheduler that promises it, such as parallel or lookahead, ends interim stable",
    plain="Every other scheduler that promises a stable matching ends in one",
    paper="ours",
    where="lookahead.md",
    basis="proved",
    rule=f"{_RULE} Only parallel and lookahead must have enough.",
)
def stability_of_the_others(study: Study) -> Finding:
    measured, checks = [], []
    for name in schedulers.NAMES:
        if name in SCHEDULERS or not schedulers.load(name).always_stable:
            continue
        rows = study.summary.filter(_PROMISED, algorithm=name)
        unstable, markets = _unstable_runs(rows), _markets(rows)
        check = never_happens(unstable, markets, 100, "an unstable run")
        if name in _MUST_BE_RUN or check.verdict != INCONCLUSIVE:
            checks.append(check)
        if name in _MUST_BE_RUN or not rows.is_empty():
            measured.append(_count(name, unstable, markets))
    return " ".join(measured), checks
