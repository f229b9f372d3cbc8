"""The small language of the grid: formulas in n and m, and sweeps."""

import ast
import math
from itertools import product
from typing import Any

from simpleeval import InvalidExpression, simple_eval

from interim import InputError

_FUNCTIONS = {"ceil": math.ceil, "floor": math.floor, "log2": math.log2, "min": min, "max": max}
_COUNTS = (
    "slots",
    "max_rounds",
    "max_interviews",
    "reserve",
    "position_slots",
    "last_wave",
    "trials",
)
_MOST_VALUES_NAMED = 4
START_FILES = ("start_interviews", "start_matching")


def evaluate(formula: Any, /, **sizes: Any) -> Any:
    if not isinstance(formula, str):
        return formula
    try:
        value = simple_eval(formula, names=sizes, functions=_FUNCTIONS)
    except (InvalidExpression, SyntaxError, ArithmeticError, TypeError, ValueError) as error:
        raise InputError(f"cannot evaluate '{formula}': {error}") from None
    return int(value) if isinstance(value, float) and value.is_integer() else value


def names_in(formula: str) -> list[str]:
    """Its variables."""
    try:
        nodes = ast.walk(ast.parse(formula.strip(), mode="eval"))
    except SyntaxError as error:
        raise InputError(f"cannot evaluate '{formula}': {error.msg}") from None
    return sorted({node.id for node in nodes if isinstance(node, ast.Name)} - _FUNCTIONS.keys())


def resolve(setting: dict[str, Any], n: int, m: int) -> dict[str, Any]:
    """A scheduler's setting with its formulas worked out."""
    return {
        key: evaluate(value, n=n, m=m) if key in _COUNTS else value
        for key, value in setting.items()
    }


def groups(sweep: Any) -> list[list[Any]]:
    """A sweep's values, job by job."""
    items = sweep if isinstance(sweep, list) else [sweep]
    return [item if isinstance(item, list) else [item] for item in items]


def expand(choice: str | dict[str, Any]) -> tuple[str, list[tuple[str, list[dict[str, Any]]]]]:
    """A model's or scheduler's name, and for each job a description and its settings."""
    sweeps = {"name": choice} if isinstance(choice, str) else dict(choice)
    name = sweeps.pop("name")
    jobs = []
    for job in product(*map(groups, sweeps.values())):
        words = [
            name.rpartition(":")[2],  # a user's function, without its file
            *(describe(key, values) for key, values in zip(sweeps, job, strict=True)),
        ]
        settings = [dict(zip(sweeps, values, strict=True)) for values in product(*job)]
        jobs.append((",".join(words), settings))
    return name, jobs


def describe(key: str, values: list[Any]) -> str:
    """A sweep's values, in words that can stand in a file's name."""
    if len(values) > _MOST_VALUES_NAMED:
        shown = f"{values[0]}..{values[-1]}"
    else:
        shown = "_".join(map(str, values))
    for operator, word in ("*", "x"), ("//", "over"), ("/", "over"):
        shown = shown.replace(operator, word)
    return f"{key}={shown}"
