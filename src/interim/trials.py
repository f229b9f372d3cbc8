"""Seeded random markets, and checked trials of a scheduler on them."""

import hashlib
import inspect
import json
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from numbers import Integral, Real
from typing import Any

import numpy as np

from interim import models
from interim.errors import InputError, require_choice, require_count
from interim.market import MAX_AGENTS, require_listable
from interim.metrics import measure
from interim.options import Options
from interim.oracle import Market, stored_values
from interim.runner import Outcome, Start, schedule, vet
from interim.stability import Verdict, require_valid_schedule, verify

MAX_TRIALS = 10**6


def trial_seed(*definition: Any) -> int:
    """A hash of what defines a trial, so that no other trial or setting can change it."""
    digest = hashlib.sha256(json.dumps(definition, sort_keys=True).encode()).digest()
    return int.from_bytes(digest[:8]) >> 1


@dataclass(frozen=True)
class Family:
    """A model with its sizes and those parameters that differ from their defaults."""

    model: str
    n: int
    m: int
    parameters: dict[str, Any]

    @classmethod
    def parse(
        cls, model: str, n: int, m: int | None = None, parameters: Mapping[str, Any] | None = None
    ) -> "Family":
        module, m = models.load(model), n if m is None else m
        require_count("n", n, 1, MAX_AGENTS)
        require_count("m", m, 1, MAX_AGENTS)
        if getattr(module, "STORES_PAIRS", False):
            require_listable(int(n) * int(m), f"model {model}")
        defaults = inspect.getfullargspec(module.build).kwonlydefaults or {}
        changed = {}
        for name, value in (parameters or {}).items():
            require_choice(f"{model} parameter", name, defaults)
            if _like(defaults[name], name, value) != defaults[name]:
                changed[name] = type(defaults[name])(value)
        family = cls(model, int(n), int(m), changed)
        replace(family, n=1, m=1).build(0)  # lets the model refuse its parameters now
        return family

    def seed(self, base: int, trial: int) -> int:
        require_count("seed", base, 0, 2**63 - 1)
        return trial_seed(int(base), self.model, self.parameters, self.n, self.m, trial)

    def build(self, seed: int) -> Market:
        build = models.load(self.model).build
        market: Market = build(self.n, self.m, np.random.default_rng(seed), **self.parameters)
        return market

    def vet(self, algorithm: str, options: Options, full_information: bool = False) -> None:
        """Refuse now what would be refused in the middle of a run."""
        vet(algorithm, options, self.n * self.m)
        if full_information:
            require_listable(self.n * self.m, "full_information")
        if algorithm == "hybrid" and options.rule == "standard":
            sample = replace(self, n=100, m=100).build(0).priors
            swapped = self.n > self.m or options.proposing == "positions"
            ranked = np.ptp(sample.position_prior if swapped else sample.applicant_prior) > 0
            if ranked and abs(self.n - self.m) < min(self.n, self.m):
                purpose = f"hybrid falls back to all interviews on {self.model}, and that"
                require_listable(self.n * self.m, purpose)


def _like(default: Any, name: str, value: Any) -> Any:
    """The value, if it is of the default's kind."""
    if isinstance(default, bool | str):
        fits = isinstance(value, type(default))
    else:
        fits = isinstance(value, Integral if isinstance(default, int) else Real)
        fits = fits and not isinstance(value, bool) and math.isfinite(value)
    if not fits:
        kind = {bool: "true or false", int: "a whole number", float: "a finite number", str: "text"}
        raise InputError(f"{name} must be {kind[type(default)]}, not {value!r}")
    return value


def fill_blanks(market: Market, noise: float, seed: int) -> Market:
    """A table's market with each blank value drawn as its prior plus U[-noise, noise]."""
    rng, priors, oracle = np.random.default_rng(seed), market.priors, market.oracle
    values = []
    for prior, value in (
        (priors.applicant_prior, oracle.applicant_value),
        (priors.position_prior, oracle.position_value),
    ):
        drawn = prior + rng.uniform(-noise, noise, len(prior))
        values.append(np.where(np.isnan(value), drawn, value))
    return Market(priors, stored_values(*values))


def run_checked(
    market: Market, algorithm: str, options: Options, seed: int, start: Start | None = None
) -> tuple[Outcome, Verdict]:
    # The scheduler's lots must not repeat the draws that made the market.
    outcome = schedule(market, algorithm, options, trial_seed("lottery", seed), start)
    require_valid_schedule(market.priors, outcome.interviews, options.slots)
    return outcome, verify(market.priors, outcome.interviews, outcome.matching)


def run_trial(
    market: Market,
    algorithm: str,
    options: Options,
    seed: int,
    start: Start | None = None,
    full_information: bool = False,
) -> dict[str, Any]:
    """One row of `METRICS`, and the scheduler's own `seconds`."""
    outcome, verdict = run_checked(market, algorithm, options, seed, start)
    return measure(market, outcome, verdict, full_information) | {"seconds": outcome.seconds}
