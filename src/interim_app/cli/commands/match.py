"""`interim match`."""

from argparse import ArgumentParser
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from interim.options import SIDES
from interim_app.cli import allocating, flags
from interim_app.cli.commands.convert import add_inputs
from interim_app.cli.progress_bar import progress_bar
from interim_app.cli.wording import BLOCKING, count, print_result, section

if TYPE_CHECKING:
    from interim_app.season.match import Match

SUMMARY = "give the matching for final lists, matrices or a pairs table"
SHOWS_DOUBTS = True  # under its verdict


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    about = "a pairs table, in place of lists or matrices"
    add("pairs", type=Path, nargs="?", default=None, metavar="PAIRS", help=about)
    add_inputs(parser)
    add("--proposing", choices=SIDES, help="the side that proposes, which the result favours")
    add("--seed", type=int, metavar="S", help="break ties by lottery, not by order of appearance")
    add("--output", type=Path, metavar="FILE", help="also write the matching as .csv or .xlsx")
    about = "also give the loads, and the three goals side by side; any rule below does so too"
    add("--summary", action="store_true", help=about)
    allocating.add_rules(parser)
    flags.add_json(parser)


def run(
    as_json: bool = False, output: Path | None = None, summary: bool = False, **arguments: Any
) -> int:
    from interim_app.allocation.report import workbook_of
    from interim_app.season.match import match
    from interim_app.tables.formats.writing import require_writable, write_file, write_table

    if output:
        require_writable(output, (path for path in arguments.values() if isinstance(path, Path)))
    with progress_bar("matching"):
        result = match(**arguments, compare_goals=summary or None)
    in_full = summary or allocating.has_rules(arguments)
    if output and output.suffix.lower() == ".xlsx" and result.summary and in_full:
        verdict = list(_verdict(result))
        write_file(output, workbook_of(result.to_frame(), result.summary, result.blocking, verdict))
    elif output:
        write_table(result.to_frame(), output)
    print_result(result, as_json, partial(describe, in_full=in_full))
    return 0


def describe(result: "Match", in_full: bool = False) -> Iterator[str]:
    assert result.summary
    yield from section("Matching", result.matching)
    yield from section("Unmatched applicants", result.unmatched)
    if in_full:
        yield from allocating.summary_lines(result.summary)
        yield from allocating.moves_section("Moved by the fixed places", result.moved)
    else:
        seats = [(name, count(spare, "seat")) for name, spare in result.empty_seats.items()]
        yield from section("Positions with empty seats", seats)
    yield from section(BLOCKING, result.blocking)
    yield from allocating.finding_lines(result.summary)
    yield from _verdict(result)


def _verdict(result: "Match") -> Iterator[str]:
    fixed = ", given the fixed places" if result.summary and result.summary["fixed"] else ""
    yield f"The matching is {'' if result.stable else 'NOT '}stable for these preferences{fixed}."
    for doubt in result.doubts:
        yield f"But check the reading: {doubt}"
