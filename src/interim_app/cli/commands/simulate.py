"""`interim simulate`."""

import json
from argparse import ArgumentParser, BooleanOptionalAction
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import interim
from interim import measures
from interim_app.cli import flags
from interim_app.cli.progress_bar import progress_bar
from interim_app.cli.wording import count

if TYPE_CHECKING:
    import polars as pl

SUMMARY = "run checked trials on a random market"


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    flags.add_model(parser)
    add("--trials", type=int, metavar="T", default=10, help="default: 10")
    flags.add_scheduler(parser)
    about = f"another column: {', '.join(measures.NAMES)}, or your FILE.py:FUNCTION"
    add("--measure", dest="measures", action="append", metavar="M", help=about)
    about = "compare with DA on all values (default: up to a million pairs)"
    add("--full-information", action=BooleanOptionalAction, help=about)
    add("--cores", type=int, metavar="C", help="default: all; results do not depend on it")
    flags.add_json(parser)


def run(as_json: bool = False, parameters: Any = (), **arguments: Any) -> int:
    from interim.models.family import Family

    arguments = flags.with_own_options(interim.simulate, arguments)
    with progress_bar("simulating", arguments["trials"]) as advance:
        trials = interim.simulate(parameters=dict(parameters), on_trial=advance, **arguments)
    if as_json:
        print(json.dumps({"trials": trials.to_dicts()}))
    else:
        n = Family.parse(arguments["model"], arguments.get("n"), arguments.get("m")).n
        print("\n".join(describe(trials, n)))
    return 0


def describe(trials: "pl.DataFrame", n: int) -> Iterator[str]:
    yield f"{trials['stable'].sum():,} of {count(trials.height, 'trial')} ended interim stable."
    yield f"{'':32}{'mean':>14}" + (f"{'std. error':>12}" if trials.height > 1 else "")
    measured = trials.get_columns()[trials.get_column_index("seconds") + 1 :]
    for label, column in (
        ("interviews", trials["interviews"]),
        ("interviews per applicant", trials["interviews"] / n),
        ("rounds", trials["rounds"]),
        ("busiest applicant's interviews", trials["busiest_applicant"]),
        ("busiest position's interviews", trials["busiest_position"]),
        ("share of applicants matched", trials["share_matched"]),
        ("blocking pairs", trials["blocking_pairs"]),
        ("share of agents who block", trials["share_blocking"]),
        ("agents to remove for stability", trials["agents_to_remove"]),
        ("applicants' value", trials["applicant_value"]),
        ("  with full information", trials["full_applicant_value"]),
        ("positions' value", trials["position_value"]),
        ("  with full information", trials["full_position_value"]),
        *((column.name, column) for column in measured),
        ("scheduler's seconds", trials["seconds"]),
    ):
        values = column.drop_nulls().to_numpy()
        if len(values):
            error = f"{values.std(ddof=1) / len(values) ** 0.5:12,.4f}" if len(values) > 1 else ""
            yield f"{label:32}{values.mean():14,.4f}{error}"
