"""What an interview adds to a prior: any continuous distribution, by its SciPy name."""

import ast
from functools import cache
from typing import Any

import numpy as np

from interim.errors import InputError, suggestion
from interim.market.priors import Floats
from interim.market.values import LOG_ODDS, Oracle, interpolated_noise, uniform_noise

UNIFORM = "uniform"


def noise(rng: np.random.Generator, sigma: float, distribution: str) -> Oracle:
    """2 sigma (X - E[X]). So sigma = 1/2 leaves X's scale, and `uniform` is U[-sigma, sigma]."""
    if distribution == UNIFORM or sigma < 0:
        return uniform_noise(rng, sigma)  # which refuses a negative sigma
    return interpolated_noise(rng, 2 * sigma * _centred_quantiles(distribution))


@cache
def _centred_quantiles(text: str) -> Floats:
    distribution = _parse(text)
    with np.errstate(all="ignore"):
        mean = distribution.mean()
        if not np.isfinite(mean):
            raise InputError(f"distribution {text} has no mean, and a prior is a mean")
        tail = 1 / (1 + np.exp(np.abs(LOG_ODDS)))
        lower = LOG_ODDS < 0
        quantiles = np.append(distribution.ppf(tail[lower]), distribution.isf(tail[~lower]))
    # SciPy cannot compute every distribution's farthest tails. There the last good value stands.
    middle = len(quantiles) // 2
    quantiles[~np.isfinite(quantiles)] = np.nan
    quantiles[middle:] = np.fmax.accumulate(quantiles[middle:])
    quantiles[middle::-1] = np.fmin.accumulate(quantiles[middle::-1])
    if np.isnan(quantiles).any():
        raise InputError(f"SciPy cannot compute the quantiles of {text}")
    centred: Floats = quantiles - mean
    return centred


def _parse(text: str) -> Any:
    try:
        from scipy import stats
    except ImportError:
        raise InputError(f"distribution {text} needs SciPy: pip install scipy") from None
    name, numbers, named = _split(text)
    known = [key for key, kind in vars(stats).items() if isinstance(kind, stats.rv_continuous)]
    if name not in known:
        raise InputError(f"SciPy has no continuous distribution '{name}'.{suggestion(name, known)}")
    family = getattr(stats, name)
    usage = f"{name}({family.shapes})" if family.shapes else f"{name}, or {name}(scale=...)"
    try:
        distribution = family(*numbers, **named)
    except TypeError:
        raise InputError(f"distribution {text} has the wrong parameters. Write {usage}") from None
    if np.isnan(distribution.support()).any():
        raise InputError(f"distribution {text}: SciPy does not allow those values for {usage}")
    return distribution


def _split(text: str) -> tuple[str, list[float], dict[str, float]]:
    """The name and the arguments of a text such as `gamma(2, scale=0.5)`."""
    try:
        match ast.parse(text.strip(), mode="eval").body:
            case ast.Name(id=name):
                return name, [], {}
            case ast.Call(func=ast.Name(id=name), args=args, keywords=keywords):
                numbers = [float(ast.literal_eval(each)) for each in args]
                named = {str(each.arg): float(ast.literal_eval(each.value)) for each in keywords}
                return name, numbers, named
    except (SyntaxError, TypeError, ValueError):
        pass
    raise InputError(f"cannot read the distribution '{text}'. Write it as expon or beta(2, 5)")
