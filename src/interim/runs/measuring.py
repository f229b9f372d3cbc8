"""Find the measures that are meant, and turn what they return into columns."""

import math
from collections.abc import Callable, Mapping, Sequence
from inspect import signature
from numbers import Real
from typing import Any

import numpy as np

from interim import measures
from interim.errors import InputError
from interim.market.priors import require_listable
from interim.models.user_file import file_of, load_from_file, short_name
from interim.runs.finished_trial import FinishedTrial
from interim.runs.metrics import METRICS

MeasureFunction = Callable[[FinishedTrial], Any]
Measure = str | MeasureFunction  # a string is a name, or FILE.py:FUNCTION
_OUR_COLUMNS = {"trial", "seconds", *METRICS}


def load_measures(chosen: Measure | Sequence[Measure], cells: int) -> dict[str, MeasureFunction]:
    """The functions by name, for markets whose matrices have up to so many `cells`."""
    found = {}
    for measure in [chosen] if isinstance(chosen, str) or callable(chosen) else chosen:
        name = short_name(measure)
        if name in found:
            raise InputError(f"two measures are called {name}")
        if isinstance(measure, str) and not file_of(measure):
            found[name] = measures.load(measure).measure
            require_listable(cells, f"measure {name}")
            continue
        found[name] = load_from_file(measure) if isinstance(measure, str) else measure
        try:
            signature(found[name]).bind(None)
        except TypeError:
            raise InputError(
                f"a measure must be a name, or a function of one trial, not {measure!r}"
            ) from None
    return found


def take_measures(
    functions: Mapping[str, MeasureFunction], trial: FinishedTrial
) -> dict[str, float | None]:
    row: dict[str, float | None] = {}
    for name, function in functions.items():
        result = function(trial)
        for column, value in (result if isinstance(result, Mapping) else {name: result}).items():
            if not isinstance(column, str) or column in _OUR_COLUMNS or column in row:
                raise InputError(f"measure {name}: {column!r} cannot name a new column. Rename it")
            if not (value is None or isinstance(value, Real | np.bool_) and not math.isinf(value)):
                raise InputError(
                    f"measure {name} must return a finite number, None, or a dict of those, "
                    f"but {column} is {value!r:.60}"
                )
            row[column] = None if value is None or math.isnan(value) else float(value)
    return row
