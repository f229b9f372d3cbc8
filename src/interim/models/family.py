"""A random model at given sizes and parameters, and the seed of each of its trials."""

import inspect
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from numbers import Integral, Real
from typing import Any

import numpy as np

from interim import models
from interim.errors import InputError, require_choice, require_count
from interim.market.priors import MAX_AGENTS, Priors, pair_count, require_listable
from interim.market.values import Market
from interim.models.plain import market_from
from interim.models.seeds import trial_seed
from interim.models.user_file import file_of, load_from_file, short_name

Model = str | Callable[..., Any]  # a name, FILE.py:FUNCTION, or the function itself
_KINDS = {bool: "true or false", int: "a whole number", float: "a finite number", str: "text"}


@dataclass(frozen=True)
class Family:
    """A model with its sizes and those parameters that differ from their defaults."""

    model: str
    n: int
    m: int
    parameters: dict[str, Any]
    builder: Callable[..., Any]
    stores_pairs: bool
    built_in: bool

    @classmethod
    def parse(
        cls,
        model: Model,
        n: int | None,
        m: int | None = None,
        parameters: Mapping[str, Any] | None = None,
    ) -> "Family":
        name = short_name(model)
        built_in = not callable(model) and not file_of(model)
        module = models.load(str(model)) if built_in else None
        builder = module.build if module else _users_builder(model)
        stores_pairs = getattr(module, "STORES_PAIRS", not built_in)
        usual_n, usual_m = getattr(module, "SIZES", (1, 1))
        if n is None:
            if usual_n == 1:
                raise InputError(f"model {name} needs n, the number of applicants")
            n = int(usual_n)
        require_count("n", n, 1, MAX_AGENTS)
        if module and models.chooses_m(model):
            own = module.positions(int(n))
            if m not in (None, own):
                raise InputError(f"model {name} chooses m, which is {own} at n = {n}. Leave it out")
            m = own
        if m is None:
            m = max(1, round(n * usual_m / usual_n))
        require_count("m", m, 1, MAX_AGENTS)
        if stores_pairs:
            require_listable(int(n) * int(m), f"model {name}")
        changed = _changed_parameters(name, builder, parameters or {})
        family = cls(name, int(n), int(m), changed, builder, stores_pairs, built_in)
        if built_in:
            replace(family, n=1, m=1).build(0)  # lets the model refuse its parameters now
        return family

    def sample(self) -> Priors:
        """A small market of the same model, to tell what a large one would be like."""
        return replace(self, n=100, m=100).build(0).priors

    def pairs(self) -> int:
        """About how many pairs a market lists."""
        if self.stores_pairs or (sample := self.sample()).shared:
            return self.n * self.m
        return self.n * min(self.m, pair_count(sample) // sample.n)

    def identity(self, base: int) -> list[Any]:
        """All that a trial's seed depends on, but for the trial's number."""
        require_count("seed", base, 0, 2**63 - 1)
        return [int(base), self.model, self.parameters, self.n, self.m]

    def seed(self, base: int, trial: int) -> int:
        return trial_seed(*self.identity(base), trial)

    def build(self, seed: int) -> Market:
        rng = np.random.Generator(np.random.PCG64(seed))
        built = self.builder(self.n, self.m, rng, **self.parameters)
        return market_from(built, self.n, self.m, self.model)


def _users_builder(model: Model) -> Callable[..., Any]:
    builder: Callable[..., Any] = load_from_file(model) if isinstance(model, str) else model
    try:
        inspect.signature(builder).bind(1, 1, None)
    except TypeError:
        raise InputError(
            f"model {short_name(model)} must be a function of n, m and rng, with a default for "
            "each further parameter"
        ) from None
    return builder


def _changed_parameters(
    model: str, builder: Callable[..., Any], given: Mapping[str, Any]
) -> dict[str, Any]:
    if not given:
        return {}
    defaults = defaults_of(builder, after=3)
    changed = {}
    for name, value in given.items():
        require_choice(f"{model} parameter", name, defaults)
        value = as_kind_of(defaults[name], name, value)
        if value != defaults[name]:
            changed[name] = value
    return changed


def defaults_of(function: Callable[..., Any], after: int) -> dict[str, Any]:
    """The parameters of a model or scheduler, which come `after` the arguments that we pass."""
    declared = list(inspect.signature(function).parameters.values())[after:]
    return {each.name: each.default for each in declared if each.default is not each.empty}


def as_kind_of(default: Any, name: str, value: Any) -> Any:
    kind = type(default)
    if kind not in _KINDS:  # such as None. The seed is a hash of the value, so it must be plain
        if not isinstance(value, tuple(_KINDS)):
            raise InputError(f"{name} must be a number, text, true or false, not {value!r}")
        return value
    if kind in (bool, str):
        fits = isinstance(value, kind)
    else:
        fits = isinstance(value, Integral if kind is int else Real)
        fits = fits and not isinstance(value, bool) and math.isfinite(value)
    if not fits:
        raise InputError(f"{name} must be {_KINDS[kind]}, not {value!r}")
    return kind(value)
