"""The units in which networks count load and time, and the limits that the check applies."""

import numpy as np
from numpy.typing import ArrayLike

from bpc.checking.rules import allowance
from bpc.engine.decimals import decimal_factor
from pricing.network import Floats


class Units:
    """Scales decimal data of one kind to whole numbers, so that sums are exact.

    Call it with values to get them in its units. Real data stay as they are.

    Parameters
    ----------
    *arrays
        All the numbers, as arrays of any shape.
    """

    def __init__(self, *arrays: ArrayLike) -> None:
        self._factor = decimal_factor(*arrays)
        self.whole = self._factor is not None
        self.size = 1 / (self._factor or 1)

    def __call__(self, values: ArrayLike) -> Floats:
        """Return values in these units; real data stay as they are."""
        floats = np.array(values, dtype=np.float64)
        return floats if self._factor is None else np.rint(floats * self._factor)

    def allowance(self, limit: float, origin: float = 0.0) -> float:
        """Return the excess over a limit that the check forgives, so that the search must too.

        Parameters
        ----------
        limit
            The limit, in the user's units.
        origin
            For a limit on a clock, the time from which that counts.
        """
        excess = allowance(limit, origin)
        return excess if self._factor is None else float(np.floor(excess * self._factor))

    def limit(self, value: float | None, origin: float = 0.0) -> float:
        """Return a limit in these units, with its allowance.

        Parameters
        ----------
        value
            The limit in the user's units. None gives infinity.
        origin
            For a limit on a clock, the time from which that counts.
        """
        return np.inf if value is None else float(self(value)) + self.allowance(value, origin)
