"""Recognising data that are whole numbers of some unit. Infinities do not count."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from pricing.network import Floats
from pricing.rounding import EXACT_HALVES

MAX_DECIMALS = 3


def decimal_factor(*arrays: ArrayLike) -> int | None:
    """Return the least power of ten that makes all values whole, or None if they are real."""
    values = _finite(arrays)
    for decimals in range(MAX_DECIMALS + 1):
        factor = 10**decimals
        whole = np.rint(values * factor)
        if (whole / factor == values).all() and np.abs(whole).max(initial=0) < EXACT_HALVES:
            return factor
    return None


def common_step(*arrays: ArrayLike) -> float:
    """Return the greatest number of which all values are multiples, or 0 if they are real.

    Parameters
    ----------
    *arrays
        All the numbers, as arrays of any shape.
    """
    factor = decimal_factor(*arrays)
    if factor is None:
        return 0.0
    return max(int(np.gcd.reduce(np.rint(_finite(arrays) * factor).astype(np.int64))), 1) / factor


def step_of_sums(terms: Iterable[Sequence[ArrayLike]]) -> float:
    """Return `common_step` for sums of products, each with one value from each array of a term."""
    units = 10**MAX_DECIMALS
    result = 0
    for term in terms:
        if all(_finite([factor]).any() for factor in term):
            steps = (Fraction(repr(common_step(factor))) for factor in term)
            product = math.prod(steps, start=Fraction(units))
            if product == 0 or product.denominator != 1:
                return 0.0
            result = math.gcd(result, product.numerator)
    return result / units if result else 1.0


def _finite(arrays: Sequence[ArrayLike]) -> Floats:
    values = np.concatenate([np.ravel(array) for array in arrays]).astype(np.float64, copy=False)
    return values[np.isfinite(values)]
