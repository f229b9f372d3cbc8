"""What every scheduler and every model must do, as tests that a user can run on her own."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from interim.market.priors import (
    RULED_OUT,
    find_pairs,
    indices,
    listed_pairs,
    listed_priors,
    priors_of,
)
from interim.market.values import Market, Oracle, all_values, stored_values
from interim.models import chooses_m
from interim.models.family import Family, Model
from interim.options import Options
from interim.runs.schedule import Outcome
from interim.runs.trial import run_checked
from interim.runs.vetting import Algorithm, configure, load_scheduler

_STANDARD_ERRORS = 5  # from which a departure counts
_ABOVE_EVERY_VALUE = 9


def check_scheduler(
    algorithm: Algorithm,
    *,
    stable: bool = True,
    seats: bool = True,
    short_lists: bool = True,
    markets: int = 200,
    **options: Any,
) -> None:
    """Test a scheduler on small random markets that are full of ties.

    It must keep to the rules of a round, match only pairs that have met, end interim stable, repeat
    itself, ignore the values that it did not ask for, and hold the same rounds up to a deadline.

    Parameters
    ----------
    algorithm : str or callable
        As for `simulate`.
    stable : bool
        False for a scheduler that does not promise a stable matching.
    seats, short_lists : bool
        False to spare it positions with other than one seat, or markets with unlisted pairs.
    markets : int
        How many to try. They are always the same ones, smallest first.
    **options
        The scheduler's, such as `slots=3`.

    Raises
    ------
    AssertionError
        On the first fault. This, and any error of the scheduler's, has the market in a note.

    Examples
    --------
    >>> import interim
    >>> interim.check_scheduler("lookahead", slots=2, markets=20)
    """
    algorithm, chosen = configure(algorithm, options)
    seats = seats and load_scheduler(algorithm).allows_seats
    for market in _small_markets(markets, seats, short_lists):
        try:
            _check_on(market, algorithm, chosen, stable)
        except Exception as error:
            error.add_note(_describe(market))
            raise


def _check_on(market: Market, algorithm: Algorithm, options: Options, stable: bool) -> None:
    outcome, verdict = run_checked(market, algorithm, options, 0)
    _require(not len(verdict.unmet), f"it matched pairs that never met: {verdict.unmet.tolist()}")
    _require(verdict.stable or not stable, f"these pairs block: {verdict.blocking.tolist()}")
    again, _ = run_checked(market, algorithm, options, 0)
    _require(_same(outcome, again), "a second run differs. Draw lots only from market.rng")

    log = outcome.interviews
    unasked = np.ones(len(market.priors.position), bool)
    unasked[find_pairs(market.priors, log["applicant"], log["position"])] = False
    changed = (
        np.where(unasked, _ABOVE_EVERY_VALUE - values, values) for values in all_values(market)
    )
    again, _ = run_checked(replace(market, oracle=stored_values(*changed)), algorithm, options, 0)
    _require(_same(outcome, again), "it depends on values that it never asked for")

    deadline = Options.parse(options.changed() | {"max_rounds": outcome.rounds // 2})
    cut, _ = run_checked(market, algorithm, deadline, 0)
    expected = log[log["round"] <= outcome.rounds // 2]
    _require(cut.interviews.tolist() == expected.tolist(), "a deadline changed its first rounds")


def _same(one: Outcome, other: Outcome) -> bool:
    same_matching = one.matching.tolist() == other.matching.tolist()
    return bool(same_matching and one.interviews.tolist() == other.interviews.tolist())


def _require(holds: object, fault: str) -> None:
    if not holds:
        raise AssertionError(fault)


def _small_markets(count: int, with_seats: bool, short_lists: bool) -> Iterator[Market]:
    rng = np.random.default_rng(0)
    for number in range(count):
        largest = 2 + 6 * number // count  # from 2 a side up to 7
        n, m = rng.integers(1, largest + 1, 2).tolist()
        share_listed = rng.choice([1, 0.6]) if short_lists else 1
        applicant, position = map(indices, np.nonzero(rng.random((n, m)) < share_listed))
        levels = rng.choice([1, 2, 4, 8])
        priors = rng.integers(0, levels, (2, len(applicant))) / levels
        draw = partial(_few_values, levels, len(applicant))
        values = draw(rng)
        seats = rng.integers(0, 4, m) if with_seats and rng.random() < 0.6 else np.ones(m)
        listed = listed_priors(n, applicant, position, priors[0], priors[1], indices(seats))
        yield Market(listed, values, draw=draw)


def _few_values(levels: int, pairs: int, rng: np.random.Generator) -> Oracle:
    return stored_values(*rng.integers(-1, levels + 1, (2, pairs)) / levels)


def _describe(market: Market) -> str:
    priors = market.priors
    columns = (*listed_pairs(priors), priors.applicant_prior, priors.position_prior)
    rows = np.column_stack((*columns, *all_values(market)))
    heading = f"The market has n = {priors.n} and the seats {priors.seats.tolist()}. Its pairs:"
    names = "applicant position applicant_prior position_prior applicant_value position_value"
    return "\n".join([heading, names, *(" ".join(f"{x:g}" for x in row) for row in rows)])


def check_model(
    model: Model, n: int = 150, m: int | None = None, *, parameters: Mapping[str, Any] | None = None
) -> None:
    """Test that a model is seeded, and that it is a market in the paper's sense.

    The same seed must give the same market, and another seed another. Priors must be the means of
    the values, and what an interview reveals must be independent between the two sides and between
    pairs. The same goes for its `draw`, if it has one, which must also be independent of the true
    values. A departure counts from five standard errors.

    Parameters
    ----------
    model, n, m, parameters
        As for `simulate`, but m is 120 by default. A larger market makes a sharper test.

    Raises
    ------
    AssertionError
        On the first fault.

    Examples
    --------
    >>> import interim
    >>> interim.check_model("public", parameters={"sigma": 0.1})
    """
    family = Family.parse(model, n, 120 if m is None and not chooses_m(model) else m, parameters)
    table, again, other = (_columns(family.build(seed)) for seed in (1, 1, 2))
    _require(np.array_equal(table, again), "one seed gave two markets. Draw only from rng")
    _require(not np.array_equal(table, other), "two seeds gave one market")

    _check_values(table)
    if (market := family.build(1)).draw:
        drawn, redrawn = (
            _columns(replace(market, oracle=market.draw(np.random.default_rng(seed))))
            for seed in (3, 3)
        )
        _require(np.array_equal(drawn, redrawn), "one seed gave two draws. Use draw's own rng")
        _check_values(drawn)
        both = np.all(np.minimum(table, drawn) > RULED_OUT, axis=0)
        true, fresh = (each[4:, both] - each[2:4, both] for each in (table, drawn))
        _require(_is_near_zero((true * fresh).ravel()), "draw depends on the true values")


def _check_values(table: np.ndarray[Any, Any]) -> None:
    table = table[:, np.all(table > RULED_OUT, axis=0)]
    (applicant, position), priors, values = np.split(table, 3)
    surprises = values - priors
    for side, surprise in zip(("applicants", "positions"), surprises, strict=True):
        fault = f"the {side}' values average {surprise.mean():+.3g} above their priors"
        _require(_is_near_zero(surprise), f"{fault}, and a prior must be a mean")
    likes = (surprises > 0) - (surprises > 0).mean(axis=1, keepdims=True)
    _require(_is_near_zero(likes[0] * likes[1]), "a pair's two values depend on each other")
    for agents, shared in ("applicant", applicant), ("position", position):
        for side in likes[:, np.argsort(shared, kind="stable")]:
            fault = f"the values of pairs with the same {agents} depend on each other"
            _require(_is_near_zero(side[1:] * side[:-1]), fault)


def _columns(market: Market) -> np.ndarray[Any, Any]:
    pairs = listed_pairs(market.priors)
    return np.array([*pairs, *priors_of(market.priors, *pairs), *all_values(market)])


def _is_near_zero(sample: np.ndarray[Any, Any]) -> bool:
    standard_error = sample.std() / np.sqrt(len(sample))
    return bool(abs(sample.mean()) <= _STANDARD_ERRORS * standard_error)
