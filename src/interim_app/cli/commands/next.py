"""`interim next`."""

from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import interim
from interim.errors import InputError
from interim.options import SIDES
from interim_app.cli import allocating, flags
from interim_app.cli.progress_bar import progress_bar
from interim_app.cli.reading_flags import add_layout, add_seats
from interim_app.cli.wording import print_result

SUMMARY = "say who should meet next, or give the final matching"


def add_arguments(parser: ArgumentParser) -> None:
    flags.add_table(parser)
    parser.add_argument(
        "--ranks", action="store_true", help="priors and values are ranks: 1 is best"
    )
    about = "For a season on ranks. A sender's list replaces all her ranks."
    add = parser.add_argument_group("revised lists", about).add_argument
    for side in "applicant", "position":
        add(f"--{side}-lists", type=Path, metavar="FILE", help=f"the lists that {side}s sent back")
    about = "a partner left off a list is ruled out, or is kept if they have not met"
    add("--left-off", choices=("refused", "unmet"), help=about)
    about = "let this name join the season (repeat for more)"
    add("--newcomer", dest="newcomers", action="append", metavar="NAME", help=about)
    about = "who a misspelt name is; with nothing after =, leave it out (repeat for more)"
    add("--same-as", type=_same_as, action="append", metavar="TYPED=KNOWN", help=about)
    about = "these two only look alike"
    add("--different-names", nargs=2, action="append", metavar="NAME", help=about)
    add = parser.add_argument_group("how to read the lists and the seats").add_argument
    add_layout(add)
    add_seats(add)

    about = "A workbook's settings hold until a flag changes them."
    add = parser.add_argument_group("this wave", about).add_argument
    add(
        "--slots", type=int, metavar="K", help="interviews for each applicant and seat (default: 1)"
    )
    add("--limits", type=Path, metavar="FILE", help="a table of applicant, position, slots, budget")
    add("--last", action="store_true", help="no wave follows: plan around absences, spend budgets")
    add("--same-wave", action="store_true", help="add to the latest wave, though it has begun")
    add("--min-interviews", type=int, metavar="K", help="for each applicant, over the season")
    add("--optimism", type=float, metavar="X", help="plan as if unmet priors were X better")

    add = parser.add_argument_group("the matching").add_argument
    add("--finish", action="store_true", help="match now, from the interviews held")
    add("--use-priors", action="store_true", help="with --finish, a prior replaces a late value")
    add("--without-interviews", action="store_true", help="the lists are final: match them now")
    add("--reopen", action="store_true", help="plan a final season afresh")
    add("--proposing", choices=SIDES, help="the side that the result favours (default: applicants)")
    add("--seed", type=int, metavar="S", help="break ties by lottery, not by first appearance")
    allocating.add_rules(parser)

    add = parser.add_argument
    add("--workbook", type=Path, metavar="FILE", help="write the whole season as a new .xlsx")
    add("--letters", type=Path, metavar="DIR", help="write a letter for everyone to a new folder")
    add("--output", type=Path, metavar="FILE", help="also write the pairs as .csv or .xlsx")
    flags.add_json(parser)


def _same_as(text: str) -> tuple[str, str]:
    typed, equals, known = text.rpartition("=")
    if not equals:
        raise ArgumentTypeError(f"'{text}' is not TYPED=KNOWN")
    return typed.strip(), known.strip()


def run(as_json: bool = False, output: Path | None = None, **arguments: Any) -> int:
    from interim_app.store.pairs import NAME_COLUMNS
    from interim_app.tables.formats.writing import require_writable, write_table

    if "same_as" in arguments:
        arguments["same_as"] = dict(arguments["same_as"])
    if output:
        if "workbook" in arguments and output.resolve() == arguments["workbook"].resolve():
            raise InputError(f"{output}: --output and --workbook need different names")
        if "letters" in arguments and arguments["letters"].resolve() in output.resolve().parents:
            raise InputError(f"{output}: its order is private, so keep it out of the letters")
        require_writable(output, (path for path in arguments.values() if isinstance(path, Path)))
    with progress_bar("planning"):
        result = interim.next_round(**arguments)
    if output:
        write_table(result.to_frame().select(NAME_COLUMNS), output)
    print_result(result, as_json, describe)
    return 0


def describe(result: "interim.NextRound") -> Iterator[str]:
    from interim_app.season.changes import Changes
    from interim_app.season.outcome import main_lists, remarks, verdict

    changes = Changes(**(result.changes or {}))
    for title, rows in (*changes.sections(), *main_lists(result), *remarks(result)):
        yield from aligned(title, rows)
    if result.summary:
        yield from allocating.summary_lines(result.summary)
        yield from allocating.finding_lines(result.summary)
    elif result.could_place_more:
        yield "Another goal would place more. To choose one, pass --goal."
    if result.dropped:
        yield "With --use-priors, an earlier answer would stand in for a late one."
    yield verdict(result)
    for doubt in result.doubts:
        yield f"But check the reading: {doubt}"


def aligned(title: str, rows: Sequence[tuple[str, ...]]) -> Iterator[str]:
    if rows:
        yield f"{title} ({len(rows):,}):"
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        for row in rows:
            yield "  " + "  ".join(map(str.ljust, row, widths)).rstrip()
