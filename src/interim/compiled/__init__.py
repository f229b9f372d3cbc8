"""How the package uses Numba. All that goes beyond its documented decorators is in this folder."""

from interim.compiled.decorators import inline, kernel, unsigned
from interim.compiled.quantiles import Quantile, address_of, call_quantile
from interim.compiled.timing import clock

__all__ = ["Quantile", "address_of", "call_quantile", "clock", "inline", "kernel", "unsigned"]
