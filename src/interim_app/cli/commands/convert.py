"""`interim convert`."""

import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from interim.errors import InputError
from interim_app.cli import allocating, flags, reading_flags
from interim_app.cli.progress_bar import progress_bar
from interim_app.cli.reading_flags import add_layout as add_layout
from interim_app.cli.wording import printable

SUMMARY = "build a pairs table from ranked lists or matrices"


def add_inputs(parser: ArgumentParser) -> None:
    """The flags that `match` shares."""
    sides = "applicant", "position"
    add = parser.add_argument_group(
        "preferences", "A side that gives none is indifferent."
    ).add_argument
    for side in sides:
        add(f"--{side}-lists", type=Path, metavar="FILE", help=f"the {side}s' lists, best first")
    for kind in "priors", "values":
        for side in sides:
            about = f"the {side}s' {kind}: a row per applicant, a column per position"
            add(f"--{side}-{kind}", type=Path, metavar="FILE", help=about)
    add("--seats", type=Path, metavar="FILE", help="each position's seats (default: 1 each)")

    about = (
        "FILE is CSV, TSV, xlsx, Parquet or JSON. BOOK.xlsx#NAME is one sheet of a workbook. "
        "COLUMN is a heading, or a number from 1. Each --applicant- flag has a --position- twin."
    )
    add = parser.add_argument_group("how to read them", about).add_argument
    add("--ranks", action="store_true", help="the numbers are ranks: 1 is best")
    add("--unacceptable", metavar="VALUE", help="the number, or 'blank', that rules a pair out")
    add_layout(add)
    reading_flags.add_seats(add)
    two_names: dict[str, Any] = {"nargs": 2, "action": "append", "metavar": "NAME"}
    add("--same-names", **two_names, help="the first is a misspelling of the second")
    add("--different-names", **two_names, help="these two only look alike")
    about = "a position with an empty list accepts everyone, not nobody"
    add("--indifferent-if-empty", action="store_true", help=about)
    add("--sheet", metavar="NAME", help="the sheet to read in each workbook")
    flags.add_encoding(parser)
    parser.epilog = flags.ABOUT_TABLES


def add_arguments(parser: ArgumentParser) -> None:
    add_inputs(parser)
    add = parser.add_mutually_exclusive_group().add_argument
    add("--output", type=Path, metavar="FILE", help="write here, not to standard output")
    add("--workbook", type=Path, metavar="FILE", help="write a season's first .xlsx, for next")
    allocating.add_rules(parser)


def run(output: Path | None = None, **arguments: Any) -> int:
    from interim_app.tables.convert import convert
    from interim_app.tables.formats.writing import require_writable, table_bytes, write_table

    if "workbook" in arguments:
        return _write_workbook(**arguments)
    if allocating.has_rules(arguments):
        raise InputError(
            "a pairs table holds no rules. Give them to match or next, or add --workbook."
        )
    arguments.pop("goal", None)
    if output:
        require_writable(output, (path for path in arguments.values() if isinstance(path, Path)))
    with progress_bar("converting"):
        pairs = convert(**arguments)
    if output:
        write_table(pairs, output)
    elif sys.stdout.isatty():
        print("\n".join(map(printable, table_bytes(pairs).decode().split("\n"))), end="")
    else:
        sys.stdout.buffer.write(table_bytes(pairs))
    return 0


def _write_workbook(workbook: Path, seats: Path | None = None, **inputs: Any) -> int:
    from interim_app.season.state import start_season
    from interim_app.season.workbook import require_new, write_season

    require_new(workbook, (path for path in (seats, *inputs.values()) if isinstance(path, Path)))
    with progress_bar("converting"):
        write_season(start_season(seats, **inputs), workbook, replaceable=True)
    return 0
