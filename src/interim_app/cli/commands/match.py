"""`interim match`."""

from argparse import ArgumentParser
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from interim.options import SIDES
from interim_app.cli import flags
from interim_app.cli.commands.convert import add_inputs
from interim_app.cli.progress_bar import progress_bar
from interim_app.cli.wording import count, print_result, section

if TYPE_CHECKING:
    from interim_app.season.match import Match

SUMMARY = "give the stable matching for final lists, matrices or a pairs table"


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    about = "a pairs table, in place of lists or matrices"
    add("pairs", type=Path, nargs="?", default=None, metavar="PAIRS", help=about)
    add_inputs(parser)
    add("--proposing", choices=SIDES, help="the side that proposes, which the result favours")
    add("--seed", type=int, metavar="S", help="break ties by lottery, not by order of appearance")
    add("--output", type=Path, metavar="FILE", help="also write the matching as .csv or .xlsx")
    flags.add_json(parser)


def run(as_json: bool = False, output: Path | None = None, **arguments: Any) -> int:
    from interim_app.season.match import match
    from interim_app.tables.formats.writing import require_writable, write_table

    if output:
        require_writable(output, (path for path in arguments.values() if isinstance(path, Path)))
    with progress_bar("matching"):
        result = match(**arguments)
    if output:
        write_table(result.to_frame(), output)
    print_result(result, as_json, describe)
    return 0


def describe(result: "Match") -> Iterator[str]:
    yield from section("Matching", result.matching)
    yield from section("Unmatched applicants", result.unmatched)
    seats = [(position, count(spare, "seat")) for position, spare in result.empty_seats.items()]
    yield from section("Positions with empty seats", seats)
    yield f"The matching is {'' if result.stable else 'NOT '}stable for these preferences."
    for doubt in result.doubts:
        yield f"But check the reading: {doubt}"
