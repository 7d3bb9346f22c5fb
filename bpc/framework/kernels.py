"""Decorators that compile a function with numba, and keep it in bpc's cache."""

from pricing.jit import hot_kernel, inlined, kernel

__all__ = ["hot_kernel", "inlined", "kernel"]
