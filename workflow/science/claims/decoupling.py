"""The claims on matching by a separate DA, with continuous values and with tied ones."""

import polars as pl

from science.claims.claim import (
    LARGE,
    SCHEDULERS,
    Finding,
    M,
    N,
    NotInGridError,
    Study,
    claim,
    distinct,
    total,
)
from science.evidence import NEVER, RARE, Check, decide, is_rare, never_happens, rate_interval

_SEPARATE_DA = (
    "For each scheduler we count the unstable separate DAs. We leave out the trials that fell back "
    f"to all interviews, and those in which hybrid only repeats sequential. {NEVER}"
)
_OTHER_TIES = "lottery", "interview-order"


def _runs(study: Study, experiment: str, model: str, name: str, ties: str = "") -> pl.DataFrame:
    variant = f"decouple,decouple_ties={ties}" if ties else "decouple"
    rows = study.rows(experiment, model, name, M >= N, variant=variant)
    if rows["stable_without_fallback_trials"].has_nulls():
        raise NotInGridError(experiment)
    return distinct(rows)


def _evidence(rows: pl.DataFrame) -> pl.DataFrame:
    return rows.filter((pl.col("algorithm") != "hybrid") | (pl.col("parallel_rounds") > 0))


def _unstable_and_decoupled(rows: pl.DataFrame) -> tuple[int, int]:
    """Every failure counts, even in a row that is no evidence of success."""
    decoupled = pl.col("trials") - pl.col("fell_back_trials")
    unstable = decoupled - pl.col("stable_without_fallback_trials")
    return rows.select(unstable.sum()).item(), _evidence(rows).select(decoupled.sum()).item()


def _always_stable(rows: pl.DataFrame, one_in: int = 500) -> Check:
    return never_happens(*_unstable_and_decoupled(rows), one_in, "an unstable separate DA")


@claim(
    14,
    "Decoupling",
    "almost always every applicant likes her match, and a separate DA is then interim stable",
    plain="The match can almost always be run separately, after the interviews, and be stable",
    paper="proved",
    where="Corollary 15.1 and the last proposition of Section 5",
    figure="decoupling",
    rule=f"{_SEPARATE_DA} We also count the trials from n = 100 that fall back. {RARE}",
)
def decoupling(study: Study) -> Finding:
    measured, checks = [], []
    for name in SCHEDULERS:
        rows = _runs(study, "decoupling", "uniform", name)
        large = _evidence(rows).filter(LARGE)
        fallbacks, trials = total(large, "fell_back_trials"), total(large, "trials")
        unstable, decoupled = _unstable_and_decoupled(rows)
        measured.append(
            f"After {name}, all like their match in {trials - fallbacks:,} of {trials:,} trials "
            f"from n = 100, and {unstable:,} of {decoupled:,} separate DAs are unstable."
        )
        checks += [_always_stable(rows), is_rare(fallbacks, trials, 500, "a fallback")]
    return " ".join(measured), checks


@claim(
    15,
    "Counterexample",
    "in the 5×5 example, DA on the interim values matches a5 to p4, who never met",
    plain="In the paper's 5×5 example, a separate match pairs two who never met",
    paper="example",
    where="Appendix D.1",
    figure="example",
    rule="The claim holds if a5 and p4 are the only matched pair that never met.",
)
def counterexample(study: Study) -> Finding:
    unmet = study.exhibit("example")["separate_da_unmet"]
    named = ", ".join(" with ".join(pair) for pair in unmet) or "nobody"
    check = Check(decide(True, unmet != [["a5", "p4"]]), "any other pairs matched without meeting")
    return f"The separate DA matches {named} without an interview.", [check]


def _other_tie_breaks(study: Study) -> tuple[list[str], list[Check]]:
    """The share of unstable DAs under each, as far as the study has them."""
    texts, checks = [], []
    for ties in _OTHER_TIES:
        try:
            runs = [_runs(study, "tie_breaks", "two-point", name, ties) for name in SCHEDULERS]
        except NotInGridError:
            continue
        counts = [_unstable_and_decoupled(_evidence(rows).filter(LARGE)) for rows in runs]
        shares = (f"{unstable / of:.1%}" if of else "unknown" for unstable, of in counts)
        texts.append(f"With ties by {ties}, the shares are {' and '.join(shares)}.")
        checks += [_always_stable(rows, 200) for rows in runs]
    return texts, checks


@claim(
    17,
    "Decoupling with ties",
    "with tied values too, a separate DA is interim stable if every applicant likes her match",
    plain="A separate match is stable with tied values too",
    paper="footnote",
    where="Section 2.1",
    figure="tied_decoupling",
    rule="We use the model two-point. The paper leaves DA's ties open, so each tie-break must "
    f"pass, and so must our 2×2 market. {_SEPARATE_DA}",
)
def tied_decoupling(study: Study) -> Finding:
    others, checks = _other_tie_breaks(study)
    rates = []
    for name in SCHEDULERS:
        rows = _runs(study, "decoupling_ties", "two-point", name)
        checks.append(_always_stable(rows))
        unstable, decoupled = _unstable_and_decoupled(_evidence(rows).filter(LARGE))
        if decoupled:
            low, high = rate_interval(unstable, decoupled)
            rates.append(f"{unstable / decoupled:.1%} ({low:.1%} to {high:.1%}) after {name}")
    blocking = study.exhibit("tied_example")["blocking"]
    checks.append(Check(decide(True, blocking), "a 2×2 counterexample"))
    pairs = ", ".join("–".join(pair) for pair in blocking) or "no pair"
    measured = [*others, f"In a 2×2 market with three interviews, {pairs} blocks."]
    if rates:
        by_index = " and ".join(rates)
        measured.insert(0, f"From n = 100, with ties by index, it is unstable in {by_index}.")
    return " ".join(measured), checks


@claim(
    18,
    "Repair for ties",
    "the separate DA is stable again if it breaks ties toward the scheduler's own matching",
    plain="With ties, a separate match is stable if it favours the scheduler's own matching",
    paper="ours",
    where="predictions.md",
    basis="proved",
    figure="tied_decoupling",
    rule=f"We use the markets of claim 17. {_SEPARATE_DA}",
)
def repaired_decoupling(study: Study) -> Finding:
    measured, checks = [], []
    for name in SCHEDULERS:
        rows = _runs(study, "decoupling_ties", "two-point", name, "matching")
        unstable, decoupled = _unstable_and_decoupled(rows)
        measured.append(f"After {name}, {unstable:,} of {decoupled:,} separate DAs are unstable.")
        checks.append(_always_stable(rows))
    repaired = study.exhibit("tied_example")["repaired_stable"]
    checks.append(Check(decide(True, not repaired), "a 2×2 counterexample"))
    return " ".join(measured), checks


@claim(
    36,
    "Shared lottery",
    "the separate DA is stable again if it and the scheduler break ties by one lottery",
    plain="With ties, a separate match is stable if it shares one lottery with the scheduler",
    paper="ours",
    where="predictions.md",
    basis="proved",
    figure="tied_decoupling",
    rule=f"We use two-point, and judge stability by the values without the lottery. {_SEPARATE_DA}",
)
def shared_lottery(study: Study) -> Finding:
    measured, checks = [], []
    for name in SCHEDULERS:
        rows = _runs(study, "tie_breaks", "two-point", name, "shared-lottery")
        unstable, decoupled = _unstable_and_decoupled(rows)
        measured.append(f"After {name}, {unstable:,} of {decoupled:,} separate DAs are unstable.")
        checks.append(_always_stable(rows, 200))
    return " ".join(measured), checks
