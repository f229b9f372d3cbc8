"""Flags that several commands share."""

import json
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable
from inspect import signature
from pathlib import Path
from typing import Any

from interim import models, schedulers
from interim.errors import InputError
from interim.options import DECOUPLE_TIES, RULES, SIDES, TIE_BREAKS

ABOUT_TABLES = """A pairs table (CSV, TSV, xlsx or Parquet) has the columns applicant, position,
applicant_prior, position_prior, applicant_value and position_value. A higher number is better.
Each agent's priors and values share one scale. Values are blank until known, and 'no' rules a pair
out. Applicants propose, so the result favours the applicants."""


def _parameter(text: str) -> tuple[str, Any]:
    name, equals, value = text.partition("=")
    if not equals:
        raise ArgumentTypeError(f"'{text}' is not NAME=VALUE")
    for read in int, float, lambda word: json.loads(word.lower()):
        try:
            return name.replace("-", "_"), read(value)
        except ValueError:
            continue
    return name.replace("-", "_"), value


def with_own_options(command: Callable[..., Any], arguments: dict[str, Any]) -> dict[str, Any]:
    """The arguments of `simulate` or `replay`, with each --option as one more."""
    merged = dict(arguments)
    for name, value in merged.pop("own", ()):
        if name in signature(command).parameters:
            raise InputError(f"--option {name}: {command.__name__} has that argument. Rename yours")
        if name in merged:
            raise InputError(f"--option {name}: it is given twice")
        merged[name] = value
    return merged


def add_json(parser: ArgumentParser) -> None:
    parser.add_argument("--json", dest="as_json", action="store_true", help="print JSON")


def add_model(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("model", metavar="MODEL", help=f"{', '.join(models.NAMES)}, or your FILE.py:FUNCTION")
    add("-n", type=int, help="number of applicants (only residency has a default)")
    add("-m", type=int, help="number of positions (default: n)")
    add("--seed", type=int, metavar="S", help="default: 0")
    add(
        "--set",
        dest="parameters",
        type=_parameter,
        action="append",
        metavar="NAME=VALUE",
        help="a model parameter, such as sigma=0.2 or distribution=expon",
    )


def add_table(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("pairs", type=Path, metavar="PAIRS", help="the pairs table")
    add("--seats", type=Path, metavar="FILE", help="a table of position, seats (default: 1 each)")
    add("--sheet", metavar="NAME", help="the sheet of a workbook that holds the pairs")
    add_encoding(parser)
    parser.epilog = ABOUT_TABLES


def add_encoding(parser: ArgumentParser) -> None:
    about = "code page of text that is not Unicode (default: cp1252)"
    parser.add_argument("--encoding", metavar="NAME", help=about)


def add_slots(parser: ArgumentParser) -> None:
    about = "interviews a round for each applicant and seat"
    parser.add_argument("--slots", type=int, metavar="K", help=about)


def add_optimism(parser: ArgumentParser) -> None:
    about = "plan as if unmet pairs' priors were X higher: more interviews, better matches"
    parser.add_argument("--optimism", type=float, metavar="X", help=about)


def add_scheduler(parser: ArgumentParser) -> None:
    add = parser.add_argument
    names = f"{', '.join(schedulers.NAMES)}, or your FILE.py:FUNCTION (default: the first)"
    add("--algorithm", metavar="A", help=names)
    about = "a parameter of your own scheduler"
    add("--option", dest="own", type=_parameter, action="append", metavar="NAME=VALUE", help=about)
    add_slots(parser)
    add("--position-slots", type=int, metavar="K", help="another number of slots for each seat")
    add_optimism(parser)
    add("--last-wave", type=int, metavar="W", help="end at wave W, and spend it on the unmatched")
    add("--table-order", action="store_true", help="break ties as `interim next` does")
    add("--max-rounds", type=int, metavar="R", help="stop after R rounds and match those who met")
    add("--max-interviews", type=int, metavar="N", help="likewise, after N interviews")
    add("--tie-break", choices=TIE_BREAKS, help="how she picks among equally good positions")
    add("--rule", choices=RULES, help="almost-equivalent counts all unmet positions as equal")
    add("--proposing", choices=SIDES, help="the side that proposes, which the result favours")
    add("--decouple", action="store_true", help="match by a separate DA after the interviews")
    add("--decouple-ties", choices=DECOUPLE_TIES, help="what breaks that DA's ties")
    add("--reserve", type=int, metavar="K", help="positions that hybrid keeps free: the paper's k")
    add("--start-interviews", type=Path, metavar="FILE", help="pairs that have already met")
    add("--start-matching", type=Path, metavar="FILE", help="a matching to start from")
