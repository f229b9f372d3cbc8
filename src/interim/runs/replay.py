"""Run a scheduler on a table whose values are hidden until it asks."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from interim.errors import InputError, require_count
from interim.market.priors import find_pairs, indices
from interim.market.start import Start
from interim.options import Options
from interim.runs.metrics import measure
from interim.runs.schedule import MissingValueError
from interim.runs.trial import run_checked
from interim.tables.matchings import read_start
from interim.tables.pairs import VALUES, NamedPair, Table, read_table
from interim.tables.sheet import Source


@dataclass(frozen=True)
class Replay:
    rounds: list[list[NamedPair]]
    matching: list[NamedPair]
    stable: bool
    blocking: list[NamedPair]
    metrics: dict[str, Any]  # a row of `simulate`


def replay(
    pairs: Source,
    seats: Source | None = None,
    *,
    algorithm: str = "sequential",
    seed: int = 0,
    start_interviews: Source | None = None,
    start_matching: Source | None = None,
    encoding: str | None = None,
    **options: Any,
) -> Replay:
    """The interviews that a scheduler would have held, and its checked matching.

    Asking for a blank value is an error. `seed` matters only to a scheduler that draws lots.

    >>> import interim
    >>> replay(interim.generate("public", 20), algorithm="lookahead").stable
    True
    """
    chosen = Options.parse(options)
    require_count("seed", seed, 0, 2**63 - 1)
    table = read_table(pairs, seats, encoding)
    start = read_table_start(table, start_interviews, start_matching, encoding)
    try:
        outcome, verdict = run_checked(table.market, algorithm, chosen, int(seed), start)
    except MissingValueError as error:
        raise _blank_value(table, algorithm, *error.args) from None
    log = outcome.interviews
    named = table.named(log["applicant"].tolist(), log["position"].tolist())
    rounds: list[list[NamedPair]] = [[] for _ in range(outcome.rounds + 1)]
    for number, pair in zip(log["round"].tolist(), named, strict=True):
        rounds[number].append(pair)
    metrics = measure(table.market, outcome, verdict, full_information=True)
    matching, blocking = table.named_matching(outcome.matching), table.named(*verdict.blocking.T)
    return Replay(rounds[1:], matching, verdict.stable, blocking, metrics)


def read_table_start(
    table: Table, interviews: Source | None, matching: Source | None, encoding: str | None = None
) -> Start | None:
    applicants, positions = (
        {name: k for k, name in enumerate(names)} for names in (table.applicants, table.positions)
    )
    lookups = applicants.get, positions.get
    return read_start(interviews, matching, table.market.priors, lookups, encoding)


def _blank_value(table: Table, algorithm: str, applicant: int, position: int) -> InputError:
    (pair,) = find_pairs(table.market.priors, indices([applicant]), indices([position]))
    column = VALUES[0] if np.isnan(table.market.oracle.applicant_value[pair]) else VALUES[1]
    return InputError(
        f"{table.label}, row {table.rows[pair]}, column {column}: {algorithm} asks for the "
        f"interview of {table.applicants[applicant]} and {table.positions[position]}, but the "
        "value is blank. Fill it in, or use `interim next` for a season that is under way."
    )
