"""The decorators that compile a function."""

from collections.abc import Callable
from importlib import import_module
from typing import Any, TypeVar, cast

import numba

from interim.compiled.cache import attach_cache

Function = TypeVar("Function", bound=Callable[..., Any])


def _known_to_numba(flags: dict[str, bool]) -> dict[str, bool]:
    """Some flags are private to Numba. They only save time, so any that it lacks is left out."""
    try:
        options = import_module("numba.core.cpu").CPUTargetOptions
    except (ImportError, AttributeError):
        return {}
    return {name: value for name, value in flags.items() if hasattr(options, name)}


def _compile(function: Function, **flags: bool) -> Function:
    # Without Numba's runtime a kernel cannot allocate, but it also counts no references,
    # which would cost more than the work itself on a state of a dozen arrays.
    flags |= {"_nrt": False, "no_cfunc_wrapper": True}
    njit: Any = numba.njit
    decorate = njit(nogil=True, **_known_to_numba(flags))
    return cast(Function, attach_cache(decorate(function)))


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It works on arrays that the caller allocates."""
    return _compile(function)


def inline(function: Function) -> Function:
    """Compile a function that only kernels call. With no Python wrapper it compiles sooner."""
    return _compile(function, forceinline=True, no_cpython_wrapper=True)


@inline
def unsigned(index: int) -> int:
    """Tell the compiler that an index is not negative, which spares its test for wrapping."""
    return index & 0x7FFFFFFFFFFFFFFF
