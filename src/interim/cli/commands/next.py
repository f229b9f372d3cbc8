"""`interim next`."""

from argparse import ArgumentParser
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import interim
from interim.cli import flags
from interim.cli.progress_bar import progress_bar
from interim.cli.wording import BLOCKING, STABLE, UNSTABLE, count, print_result, section

SUMMARY = "say who should meet next, or give the final matching"


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    flags.add_table(parser)
    flags.add_slots(parser)
    add("--finish", action="store_true", help="match now, from the interviews held")
    add("--output", type=Path, metavar="FILE", help="also write the pairs as .csv or .xlsx")
    flags.add_json(parser)


def run(as_json: bool = False, output: Path | None = None, **arguments: Any) -> int:
    import polars as pl

    from interim.tables.pairs import NAMES
    from interim.tables.writing import require_writable, write_table

    if output:
        require_writable(output, (path for path in arguments.values() if isinstance(path, Path)))
    with progress_bar("planning"):
        result = interim.next_round(**arguments)
    if output:
        pairs = result.interviews if result.matching is None else result.matching
        write_table(pl.DataFrame(pairs, dict.fromkeys(NAMES, pl.String), orient="row"), output)
    print_result(result, as_json, describe)
    return 0


def describe(result: "interim.NextRound") -> Iterator[str]:
    yield from section("Next interviews", result.interviews)
    yield from section("Waiting for one of the two values", result.waiting)
    if result.matching is None:
        if not result.interviews:
            yield "Nothing to book. Enter the missing values, or use --finish."
        return
    yield from section("Final matching", result.matching)
    yield from section("Unmatched applicants", result.unmatched)
    seats = [(position, count(spare, "seat")) for position, spare in result.empty_seats.items()]
    yield from section("Positions with empty seats", seats)
    yield from section(BLOCKING, result.blocking)
    yield STABLE if result.stable else UNSTABLE
