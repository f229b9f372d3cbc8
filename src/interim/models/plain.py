"""Turn what a model in plain NumPy returns into a market."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from interim.errors import InputError, require_choice
from interim.market.priors import (
    MAX_AGENTS,
    RULED_OUT,
    Flags,
    Floats,
    Indices,
    indices,
    matrix_priors,
)
from interim.market.values import Market, Oracle, stored_values

MATRICES = ("applicant_priors", "position_priors", "applicant_values", "position_values")


def market_from(built: Any, n: int, m: int, model: str) -> Market:
    if isinstance(built, Market):
        return built
    if isinstance(built, tuple | list) and len(built) in (4, 5):
        built = dict(zip((*MATRICES, "seats"), built, strict=False))
    if isinstance(built, Mapping):
        for key in built:
            require_choice(f"part of what {model} returns:", key, (*MATRICES, "seats", "draw"))
    if not isinstance(built, Mapping) or not built.keys() >= set(MATRICES):
        raise InputError(
            f"{model} must return {', '.join(MATRICES)}, and optionally seats and draw"
        )
    applicant_prior, position_prior, applicant_value, position_value = (
        _matrix(built[name], n, m, f"{model}: {name}") for name in MATRICES
    )
    refused = np.minimum(applicant_prior, position_prior) == RULED_OUT
    applicant_prior[refused] = position_prior[refused] = RULED_OUT
    priors = matrix_priors(applicant_prior, position_prior)
    priors = priors._replace(seats=_seats(built.get("seats", 1), m, model))
    draw = partial(_draw, built["draw"], refused, model) if "draw" in built else None
    return Market(priors, _stored(applicant_value, position_value, refused), draw=draw)


def _stored(applicant_value: Floats, position_value: Floats, refused: Flags) -> Oracle:
    refused = refused | (np.minimum(applicant_value, position_value) == RULED_OUT)
    applicant_value[refused] = position_value[refused] = RULED_OUT
    return stored_values(applicant_value.ravel(), position_value.ravel())


def _draw(function: Any, refused: Flags, model: str, rng: np.random.Generator) -> Oracle:
    drawn = function(rng) if callable(function) else None
    if not isinstance(drawn, tuple | list | np.ndarray) or len(drawn) != 2:
        raise InputError(f"{model}: draw must be a function of rng that returns both sides' values")
    n, m = refused.shape
    hers, its = (_matrix(values, n, m, f"{model}: what draw returns") for values in drawn)
    return _stored(hers, its, refused)


def _matrix(given: Any, n: int, m: int, what: str) -> Floats:
    try:
        numbers = np.asarray(given, np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{what} must be numbers: {error}") from None
    # NumPy would lay a vector along the positions, even one meant for the applicants.
    if numbers.shape not in ((), (1, 1), (n, 1), (1, m), (n, m)):
        raise InputError(
            f"{what} has the shape {numbers.shape}. Give ({n}, {m}), a row per applicant. For one "
            "number per applicant write x[:, None], and for one per position x[None, :]."
        )
    if np.any(np.isnan(numbers) | (numbers == np.inf)):
        raise InputError(f"{what} holds NaN or infinity. Only -inf is allowed, to rule a pair out.")
    return np.broadcast_to(numbers, (n, m)).copy()


def _seats(given: Any, m: int, model: str) -> Indices:
    seats = np.asarray(given)
    whole = seats.shape in ((), (m,)) and seats.dtype.kind in "iu"
    if not whole or seats.min() < 0 or seats.max() > MAX_AGENTS:
        raise InputError(f"{model}: seats must be one whole number or {m}, none negative")
    return indices(np.broadcast_to(seats, m))
