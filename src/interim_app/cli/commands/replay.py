"""`interim replay`."""

from argparse import ArgumentParser
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import interim
from interim_app.cli import flags
from interim_app.cli.progress_bar import progress_bar
from interim_app.cli.wording import BLOCKING, STABLE, UNSTABLE, count, print_result, section

SUMMARY = "run a scheduler on a table, revealing values as it asks"


def add_arguments(parser: ArgumentParser) -> None:
    flags.add_table(parser)
    flags.add_scheduler(parser)
    parser.add_argument(
        "--limits", type=Path, metavar="FILE", help="particular agents' slots and budgets"
    )
    parser.add_argument("--seed", type=int, metavar="S", help="for lotteries (default: 0)")
    flags.add_json(parser)


def run(as_json: bool = False, **arguments: Any) -> int:
    with progress_bar("replaying"):
        result = interim.replay(**flags.with_own_options(interim.replay, arguments))
    print_result(result, as_json, describe)
    return 0


def describe(result: "interim.Replay") -> Iterator[str]:
    for number, pairs in enumerate(result.rounds, 1):
        yield f"Round {number}: " + ", ".join(f"{one} / {other}" for one, other in pairs)
    yield from section("Matching", result.matching)
    yield from section(BLOCKING, result.blocking)
    cut_short = "" if result.metrics["finished"] else ", cut short by the deadline"
    yield (
        f"{count(result.metrics['interviews'], 'interview')} in "
        f"{count(len(result.rounds), 'round')}{cut_short}; {len(result.matching):,} matched."
    )
    yield STABLE if result.stable else UNSTABLE
