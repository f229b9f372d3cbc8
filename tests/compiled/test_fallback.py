"""A change in Numba's internals may cost time, and nothing else."""

import ctypes
from importlib import import_module

import numba
import pytest
from numba.core import compiler, cpu, dispatcher

from interim.compiled import address_of, cache, decorators, inline, kernel, unsigned

OF_THE_PACKAGE = unsigned.py_func


@pytest.fixture(autouse=True)
def own_cache(monkeypatch, tmp_path):
    monkeypatch.setattr(cache, "user_cache_path", lambda name: tmp_path)
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)


def is_reused():
    """Compiles a function twice, and checks its result each time."""
    first, second = kernel(OF_THE_PACKAGE), kernel(OF_THE_PACKAGE)
    assert first(7) == second(7) == 7
    return bool(second.stats.cache_hits)


def test_this_numba_has_every_internal_that_we_use():
    flags = dict.fromkeys(["_nrt", "no_cfunc_wrapper", "no_cpython_wrapper", "forceinline"], True)
    assert decorators._known_to_numba(flags) == flags
    assert is_reused()


@pytest.mark.parametrize("flag", ["_nrt", "no_cfunc_wrapper", "no_cpython_wrapper", "forceinline"])
def test_a_flag_that_numba_lacks_is_left_out(monkeypatch, flag):
    owner = next(base for base in cpu.CPUTargetOptions.__mro__ if flag in vars(base))
    monkeypatch.delattr(owner, flag)
    double = inline(lambda x: 2 * x)
    assert kernel(lambda x: double(x) + 1)(3) == 7


@pytest.mark.parametrize(
    "moved",
    ["numba.core.cpu", "numba.core.compiler", "numba.core.runtime.nrt", "numba.core.serialize"],
)
def test_a_module_that_has_moved_costs_only_time(monkeypatch, moved):
    def import_unless_moved(name):
        return import_module(f"{name}_has_moved" if name == moved else name)

    for user in cache, decorators:
        monkeypatch.setattr(user, "import_module", import_unless_moved)
    assert is_reused() == (moved == "numba.core.cpu")


@pytest.mark.parametrize("method", ["_reduce", "_rebuild"])
def test_a_renamed_method_costs_only_the_cache(monkeypatch, method):
    monkeypatch.delattr(compiler.CompileResult, method)
    assert not is_reused()


def test_a_new_demand_on_a_cache_goes_to_numbas_own(monkeypatch):
    monkeypatch.setattr(dispatcher.NullCache, "prepare", lambda self: "done", raising=False)
    assert kernel(OF_THE_PACKAGE)._cache.prepare() == "done"


def test_a_quantile_function_has_an_address_by_public_means_too(monkeypatch):
    monkeypatch.delattr(numba.types, "CompileResultWAP")
    address = address_of(lambda prior, chance, spread: prior + chance * spread)
    assert ctypes.CFUNCTYPE(*[ctypes.c_double] * 4)(address)(1, 2, 3) == 7
