"""Decorators that compile a function with numba and cache it, and random numbers for those."""

from bpc.engine.heuristic.state import below, uniform
from pricing.jit import hot_kernel, inlined, kernel

__all__ = ["below", "hot_kernel", "inlined", "kernel", "uniform"]
