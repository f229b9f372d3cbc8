"""The command line's grammar. Each flag is named after the Python argument that it sets."""

import argparse
import json
from pathlib import Path
from typing import Any, NoReturn

from interim import __version__, models, schedulers
from interim.errors import InputError
from interim.options import RULES, SIDES, TIE_BREAKS

_TABLES = """A pairs table (CSV, TSV, xlsx or Parquet) has the columns applicant, position,
applicant_prior, position_prior, applicant_value and position_value. A higher number is better.
Each agent's priors and values share one scale. Values are blank until known, and 'no' rules a pair
out. Applicants propose, so the result favours the applicants."""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See `{self.prog} --help`.")


def _parameter(text: str) -> tuple[str, Any]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"'{text}' is not NAME=VALUE")
    for read in int, float, lambda word: json.loads(word.lower()):
        try:
            return name.replace("-", "_"), read(value)
        except ValueError:
            continue
    return name.replace("-", "_"), value


def _add_model(add: Any) -> None:
    add("model", metavar="MODEL", help=", ".join(models.NAMES))
    add("-n", type=int, required=True, help="number of applicants")
    add("-m", type=int, help="number of positions (default: n)")
    add("--seed", type=int, metavar="S", help="default: 0")
    add(
        "--set",
        dest="parameters",
        type=_parameter,
        action="append",
        metavar="NAME=VALUE",
        help="a model parameter, such as sigma=0.2 or best_first=true",
    )


def _add_table(add: Any) -> None:
    add("pairs", type=Path, metavar="PAIRS", help="the pairs table")
    add("--seats", type=Path, metavar="FILE", help="a table of position, seats (default: 1 each)")
    _add_encoding(add)


def _add_encoding(add: Any) -> None:
    add(
        "--encoding", metavar="NAME", help="code page of text that is not Unicode (default: cp1252)"
    )


def _add_slots(add: Any) -> None:
    add("--slots", type=int, metavar="K", help="interviews a round for each applicant and seat")


def _add_scheduler(add: Any) -> None:
    add("--algorithm", metavar="A", help=f"{', '.join(schedulers.NAMES)} (default: the first)")
    _add_slots(add)
    add("--max-rounds", type=int, metavar="R", help="stop after R rounds and match those who met")
    add("--max-interviews", type=int, metavar="N", help="likewise, after N interviews")
    add("--tie-break", choices=TIE_BREAKS, help="how she picks among equally good positions")
    add("--rule", choices=RULES, help="almost-equivalent counts all unmet positions as equal")
    add("--proposing", choices=SIDES, help="the side that proposes, which the result favours")
    add("--decouple", action="store_true", help="match by a separate DA after the interviews")
    add("--start-interviews", type=Path, metavar="FILE", help="pairs that have already met")
    add("--start-matching", type=Path, metavar="FILE", help="a matching to start from")


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="interim", description="Stable matching with interviews.", epilog=_TABLES)
    parser.add_argument("--version", action="version", version=f"interim {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str, *, tables: bool = True, as_json: bool = True) -> Any:
        sub = commands.add_parser(
            name,
            help=summary,
            description=summary[0].upper() + summary[1:] + ".",
            epilog=_TABLES if tables else None,
            argument_default=argparse.SUPPRESS,  # the Python functions hold the defaults
            allow_abbrev=False,  # or a later flag could break an abbreviation
        )
        if as_json:
            sub.add_argument("--json", dest="as_json", action="store_true", help="print JSON")
        return sub.add_argument

    add = command("simulate", "run checked trials on a random market", tables=False)
    _add_model(add)
    add("--trials", type=int, metavar="T", default=10, help="default: 10")
    _add_scheduler(add)
    add(
        "--full-information",
        action=argparse.BooleanOptionalAction,
        help="compare with DA on all values (default: up to a million pairs)",
    )
    add("--cores", type=int, metavar="C", help="default: all; results do not depend on it")

    _add_model(command("generate", "print a random market's pairs table", as_json=False))

    add = command("replay", "run a scheduler on a table, revealing values as it asks")
    _add_table(add)
    _add_scheduler(add)
    add("--seed", type=int, metavar="S", help="for one-shot's lottery (default: 0)")

    add = command("next", "say who should meet next, or give the final matching")
    _add_table(add)
    _add_slots(add)
    add("--finish", action="store_true", help="match now, from the interviews held")
    add("--output", type=Path, metavar="FILE", help="also write the pairs as .csv or .xlsx")

    add = command("check", "audit a matching, and exit with 1 if it is not interim stable")
    _add_table(add)
    add("matching", type=Path, metavar="MATCHING", help="a table of applicant, position")
    add("--explain", metavar="APPLICANT", help="why she cannot have each position she prefers")

    add = command("convert", "build a pairs table from matrices", as_json=False)
    for kind in "priors", "values":
        for side in "applicant", "position":
            about = f"the {side}s' {kind}: a row per applicant, a column per position"
            add(f"--{side}-{kind}", type=Path, metavar="FILE", help=about)
    add("--unacceptable", metavar="VALUE", help="the number, or 'blank', that rules a pair out")
    _add_encoding(add)
    add("--output", type=Path, metavar="FILE", help="write here, not to standard output")
    return parser
