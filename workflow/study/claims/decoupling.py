"""The claims on matching by a separate DA, with continuous values and with tied ones."""

import polars as pl

from study.claims.claim import (
    LARGE,
    Finding,
    M,
    N,
    NotInGridError,
    Study,
    claim,
    distinct,
    total,
)
from study.claims.interviews import SCHEDULERS
from study.evidence import NEVER, RARE, Check, decide, is_rare, never_happens, rate_interval

_SEPARATE_DA = (
    "A trial that fell back to all interviews is no evidence, nor is hybrid where it has no "
    f"parallel phase and so repeats sequential. For an unstable separate DA in the rest: {NEVER}"
)


def _runs(study: Study, experiment: str, model: str, name: str, variant: str) -> pl.DataFrame:
    rows = study.rows(experiment, model, name, M >= N, variant=variant)
    if rows["stable_without_fallback_trials"].has_nulls():
        raise NotInGridError(experiment)
    return distinct(rows.filter(pl.col("parallel_rounds") > 0) if name == "hybrid" else rows)


def _unstable_and_decoupled(rows: pl.DataFrame) -> tuple[int, int]:
    decoupled = total(rows, "trials") - total(rows, "fell_back_trials")
    return decoupled - total(rows, "stable_without_fallback_trials"), decoupled


def _always_stable(rows: pl.DataFrame) -> Check:
    return never_happens(*_unstable_and_decoupled(rows), 500, "an unstable separate DA")


@claim(
    14,
    "Decoupling",
    "almost always every applicant likes her match, and a separate DA is then interim stable",
    paper="proved",
    figure="decoupling",
    rule=f"For each scheduler. {_SEPARATE_DA} For fallbacks from n = 100: {RARE}",
)
def decoupling(study: Study) -> Finding:
    measured, checks = [], []
    for name in SCHEDULERS:
        rows = _runs(study, "decoupling", "uniform", name, "decouple")
        large = rows.filter(LARGE)
        fallbacks, trials = total(large, "fell_back_trials"), total(large, "trials")
        unstable, decoupled = _unstable_and_decoupled(rows)
        measured.append(
            f"{name}: all like their match in {trials - fallbacks:,} of {trials:,} trials from "
            f"n = 100, and {unstable:,} of {decoupled:,} separate DAs were unstable"
        )
        checks += [_always_stable(rows), is_rare(fallbacks, trials, 500, "a fallback")]
    return "; ".join(measured), checks


@claim(
    15,
    "Counterexample",
    "in the 5×5 example, DA on the interim values matches a5 to p4, who never met",
    paper="example",
    figure="example",
    rule="Consistent if a5 and p4 are the only matched pair that never met, else contradicted.",
)
def counterexample(study: Study) -> Finding:
    unmet = study.exhibit("example")["separate_da_unmet"]
    named = ", ".join(" with ".join(pair) for pair in unmet) or "nobody"
    check = Check(decide(True, unmet != [["a5", "p4"]]), "any other pairs matched without meeting")
    return f"matched without meeting: {named}", [check]


@claim(
    17,
    "Decoupling with ties",
    "with tied values too, a separate DA is interim stable if every applicant likes her match",
    paper="footnote",
    figure="tied_decoupling",
    rule="On two-point, with ties broken by index. Contradicted if the separate DA of the 2×2 "
    f"exhibit is unstable. For each scheduler: {_SEPARATE_DA}",
)
def tied_decoupling(study: Study) -> Finding:
    rates, checks = [], []
    for name in SCHEDULERS:
        rows = _runs(study, "decoupling_ties", "two-point", name, "decouple")
        checks.append(_always_stable(rows))
        unstable, decoupled = _unstable_and_decoupled(rows.filter(LARGE))
        if decoupled:
            low, high = rate_interval(unstable, decoupled)
            rates.append(f"{unstable / decoupled:.1%} ({low:.1%} to {high:.1%}) after {name}")
    blocking = study.exhibit("tied_example")["blocking"]
    checks.append(Check(decide(True, blocking), "a 2×2 counterexample"))
    pairs = ", ".join("–".join(pair) for pair in blocking) or "no pair"
    measured = [f"in a 2×2 market with three interviews, {pairs} blocks"]
    if rates:
        measured.insert(0, f"from n = 100 it is unstable in {' and '.join(rates)}")
    return "; ".join(measured), checks


@claim(
    18,
    "Repair for ties",
    "the separate DA is stable again if it breaks ties toward the scheduler's own matching",
    paper="ours",
    figure="tied_decoupling",
    rule=f"On the markets and the exhibit of claim 17. For each scheduler: {_SEPARATE_DA}",
)
def repaired_decoupling(study: Study) -> Finding:
    measured, checks = [], []
    for name in SCHEDULERS:
        variant = "decouple,decouple_ties=matching"
        rows = _runs(study, "decoupling_ties", "two-point", name, variant)
        unstable, decoupled = _unstable_and_decoupled(rows)
        measured.append(f"{unstable:,} of {decoupled:,} unstable after {name}")
        checks.append(_always_stable(rows))
    repaired = study.exhibit("tied_example")["repaired_stable"]
    checks.append(Check(decide(True, not repaired), "a 2×2 counterexample"))
    return "; ".join(measured), checks
