"""Call a model's quantile function by its address.

Passed as an argument, it would compile every scheduler again for every model.
"""

from collections.abc import Callable
from functools import cache
from typing import Any, cast

import numba
from llvmlite import ir  # type: ignore[import-untyped]
from numba.extending import intrinsic

from interim.compiled.cache import attach_cache

Quantile = Callable[[float, float, float], float]
_SIGNATURE = numba.float64(numba.float64, numba.float64, numba.float64)
_kept_alive: list[Any] = []


@cache
def address_of(quantile: Quantile) -> int:
    """Compile `quantile(prior, chance, spread)`."""
    try:
        return _cached_address(quantile)
    except (AttributeError, TypeError):  # Numba's internals have changed
        callback: Any = numba.cfunc(_SIGNATURE)(quantile)
        _kept_alive.append(callback)
        return int(callback.address)


def _cached_address(quantile: Quantile) -> int:
    dispatcher = attach_cache(numba.njit(quantile))
    _kept_alive.append(dispatcher)
    dispatcher.compile(_SIGNATURE)
    (result,) = dispatcher.overloads.values()
    return int(numba.types.CompileResultWAP(result).__wrapper_address__())


def _call_quantile(typing: Any, address: Any, prior: Any, chance: Any, spread: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        double = ir.DoubleType()
        pointer = ir.FunctionType(double, [double, double, double]).as_pointer()
        return builder.call(builder.inttoptr(arguments[0], pointer), arguments[1:])

    return numba.float64(numba.int64, *_SIGNATURE.args), emit


call_quantile: Callable[[int, float, float, float], float] = cast(Any, intrinsic)(_call_quantile)
