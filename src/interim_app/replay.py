"""Run a scheduler on a table whose values are hidden until it asks."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl

from interim.errors import InputError, require_count
from interim.market.limits import Limits
from interim.market.priors import find_pairs, indices
from interim.models.user_file import short_name
from interim.runs.metrics import measure
from interim.runs.schedule import MissingValueError
from interim.runs.trial import run_checked
from interim.runs.vetting import Algorithm, configure
from interim_app.season.limits import read_limits
from interim_app.starts import read_table_start
from interim_app.store.pairs import VALUES, NamedPair, Table, read_table
from interim_app.store.result import Result
from interim_app.tables.sheet import Source


@dataclass(frozen=True, repr=False)
class Replay(Result):
    """What a scheduler did on a table.

    Attributes
    ----------
    rounds : list of list of (str, str)
        The applicant and the position of each interview, round by round.
    matching : list of (str, str)
        The matched pairs.
    stable : bool
        The independent checker's verdict.
    blocking : list of (str, str)
        The pairs who would both rather have each other.
    metrics : dict
        The same measures as a row of `simulate`.

    Examples
    --------
    >>> import interim
    >>> result = interim.replay(interim.generate("ordered", 1))
    >>> result.stable, result.to_frame().rows()
    (True, [(1, 'a1', 'p1', True)])
    """

    rounds: list[list[NamedPair]]
    matching: list[NamedPair]
    stable: bool
    blocking: list[NamedPair]
    metrics: dict[str, Any]

    def to_frame(self) -> pl.DataFrame:
        """A row per interview: its `round`, the pair, and whether they end up `matched`.

        A matched pair that met before the run, or never, has no round.
        """
        rounds = {pair: k for k, pairs in enumerate(self.rounds, 1) for pair in pairs}
        matched = set(self.matching)
        pairs = [*rounds, *(pair for pair in self.matching if pair not in rounds)]
        rows = [(rounds.get(pair), *pair, pair in matched) for pair in pairs]
        schema = {"round": int, "applicant": str, "position": str, "matched": bool}
        return pl.DataFrame(rows, schema, orient="row")


def replay(
    pairs: Source,
    seats: Source | None = None,
    *,
    algorithm: Algorithm = "sequential",
    seed: int = 0,
    limits: Source | None = None,
    start_interviews: Source | None = None,
    start_matching: Source | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    **options: Any,
) -> Replay:
    """Run a scheduler on a table, whose values it learns only by asking, and check the result.

    Parameters
    ----------
    pairs : path or table
        The pairs table, with priors and values.
    seats : path or table, optional
        Each position's seats. By default one each.
    algorithm : str or callable
        A scheduler's name, "FILE.py:FUNCTION", or a function of a `VisibleMarket`.
    seed : int
        For a scheduler that draws lots.
    limits : path or table, optional
        A table of `applicant` or `position`, with its `slots` in every wave and a `budget` for the
        whole run. `lookahead` and the three baselines take it.
    start_interviews, start_matching : path or table, optional
        Pairs that have already met, and a matching to start from.
    encoding : str, optional
        The code page of text files that are not Unicode.
    sheet : str, optional
        The sheet to read, if several in a workbook could be the pairs table.
    **options
        The scheduler's, such as `slots=3` or `max_rounds=5`. docs/reference.md lists them.

    Returns
    -------
    Replay

    Raises
    ------
    InputError
        If a table or option is wrong, or the scheduler asks for a blank value.

    Examples
    --------
    >>> import interim
    >>> replay(interim.generate("public", 20), algorithm="lookahead").stable
    True
    """
    algorithm, chosen = configure(algorithm, options)
    require_count("seed", seed, 0, 2**63 - 1)
    table = read_table(pairs, seats, encoding, sheet=sheet)
    if table.ranked:
        raise InputError(
            f"{table.label} holds ranks, and a replay needs priors and values on one scale. "
            "Use `interim next` for a season on ranks, or `interim match` for final ones."
        )
    start = read_table_start(table, start_interviews, start_matching, encoding)
    market = replace(table.market, limits=read_run_limits(table, limits, encoding))
    try:
        outcome, verdict = run_checked(market, algorithm, chosen, int(seed), start)
    except MissingValueError as error:
        raise _blank_value(table, short_name(algorithm), *error.args) from None
    log = outcome.interviews
    named = table.named(log["applicant"].tolist(), log["position"].tolist())
    rounds: list[list[NamedPair]] = [[] for _ in range(outcome.rounds + 1)]
    for number, pair in zip(log["round"].tolist(), named, strict=True):
        rounds[number].append(pair)
    metrics = measure(market, chosen, outcome, verdict, full_information=True)
    matching, blocking = table.named_matching(outcome.matching), table.named(*verdict.blocking.T)
    return Replay(rounds[1:], matching, verdict.stable, blocking, metrics)


def read_run_limits(
    table: Table, source: Source | None, encoding: str | None = None
) -> Limits | None:
    """A limits table as a run takes it. Where it gives no slots, the run's options do."""
    if source is None:
        return None
    unstated: Any = np.nan
    limits = read_limits(table, source, unstated, encoding)
    return Limits(limits.slots, limits.budget)


def _blank_value(table: Table, algorithm: str, applicant: int, position: int) -> InputError:
    (pair,) = find_pairs(table.market.priors, indices([applicant]), indices([position]))
    column = VALUES[0] if np.isnan(table.market.oracle.applicant_value[pair]) else VALUES[1]
    return InputError(
        f"{table.label}, row {table.rows[pair]}, column {column}: {algorithm} asks for the "
        f"interview of {table.applicants[applicant]} and {table.positions[position]}, but the "
        "value is blank. Fill it in, or use `interim next` for a season that is under way."
    )
