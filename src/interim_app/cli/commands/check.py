"""`interim check`."""

from argparse import ArgumentParser
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import interim
from interim_app.cli import allocating, flags
from interim_app.cli.progress_bar import progress_bar
from interim_app.cli.wording import print_result, section

SUMMARY = "audit a matching, and exit with 1 if it is not interim stable or breaks a rule"


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    flags.add_table(parser)
    add("matching", type=Path, metavar="MATCHING", help="a table of applicant, position")
    add("--ranks", action="store_true", help="priors and values are ranks: 1 is best")
    add("--explain", metavar="APPLICANT", help="why she cannot have each position she prefers")
    add("--limits", type=Path, metavar="FILE", help="a table of applicant, position, slots, budget")
    add("--use-priors", action="store_true", help="a prior replaces a late value")
    add("--without-interviews", action="store_true", help="the lists are final: none need have met")
    allocating.add_rules(parser)
    flags.add_json(parser)


def run(as_json: bool = False, **arguments: Any) -> int:
    with progress_bar("checking"):
        audit = interim.check(**arguments)
    print_result(audit, as_json, describe)
    return 0 if audit.passes else 1


def describe(audit: "interim.Audit") -> Iterator[str]:
    from interim_app.season.outcome import DOUBTFUL, blocking_sections, judgement

    yield from section("Applicants who are not in the pairs table", audit.unknown_applicants)
    yield from section("Positions that are not in the pairs table", audit.unknown_positions)
    yield from section("Applicants on more than one row", audit.repeated)
    yield from section("Positions with more matches than seats", audit.overfull)
    yield from section("Groups over their cap", audit.over_cap)
    yield from section("Positions below their minimum", audit.short)
    yield from section("Fixed places that are not kept", audit.not_as_fixed)
    yield from section("Matched pairs that are unlisted or ruled out", audit.unacceptable)
    yield from section("Matched pairs that never met", audit.unmet)
    for title, pairs in blocking_sections(audit.blocking, audit.kept_apart):
        yield from section(title, pairs)
    yield from section(DOUBTFUL, audit.doubtful)
    only_budgets = audit.to_frame().height == len(audit.kept_apart)
    yield judgement(audit.stable, only_budgets=only_budgets, in_doubt=bool(audit.doubtful))
    if audit.short:
        yield "It does not keep the minimums."
    if audit.goal_missed:
        yield f"It falls short of the goal. {audit.goal_missed}"
    elif audit.passes and not audit.stable:
        yield "The goal best-choices allows that. It keeps every rule, and we find none better."
    if audit.explanation:
        yield from section("Positions that this applicant prefers", list(audit.explanation.items()))
    if audit.to_pass_on:
        yield "To pass on:"
        yield from (f"  {line}" for line in audit.to_pass_on.splitlines())
