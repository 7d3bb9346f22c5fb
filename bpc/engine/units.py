"""The units in which networks count load and time, and the limits that the check applies."""

import numpy as np
from numpy.typing import ArrayLike

from bpc.checking.rules import allowance
from bpc.engine.decimals import decimal_factor
from pricing.network import Floats


class Units:
    """Scales decimal data of one kind to whole numbers, so that sums are exact."""

    def __init__(self, *arrays: ArrayLike) -> None:
        self._factor = decimal_factor(*arrays)
        self.whole = self._factor is not None
        self.size = 1 / (self._factor or 1)

    def __call__(self, values: ArrayLike) -> Floats:
        """Return values in these units; real data stay as they are."""
        floats = np.array(values, dtype=np.float64)
        return floats if self._factor is None else np.rint(floats * self._factor)

    def allowance(self, limit: float, origin: float = 0.0) -> float:
        """Return the excess over a limit that the check forgives, so that the search must too."""
        excess = allowance(limit, origin)
        return excess if self._factor is None else float(np.floor(excess * self._factor))

    def limit(self, value: float | None, origin: float = 0.0) -> float:
        """Return a limit with its allowance; infinite for None."""
        return np.inf if value is None else float(self(value)) + self.allowance(value, origin)
