"""A random model at given sizes and parameters, and the seed of each of its trials."""

import inspect
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from numbers import Integral, Real
from typing import Any

import numpy as np

from interim import models
from interim.errors import InputError, require_choice, require_count
from interim.market.priors import MAX_AGENTS, require_listable
from interim.market.values import Market
from interim.models.seeds import trial_seed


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

    def identity(self, base: int) -> list[Any]:
        """All that a trial's seed depends on, but for the trial's number."""
        require_count("seed", base, 0, 2**63 - 1)
        return [int(base), self.model, self.parameters, self.n, self.m]

    def seed(self, base: int, trial: int) -> int:
        return trial_seed(*self.identity(base), trial)

    def build(self, seed: int) -> Market:
        build = models.load(self.model).build
        market: Market = build(self.n, self.m, np.random.default_rng(seed), **self.parameters)
        return market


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
