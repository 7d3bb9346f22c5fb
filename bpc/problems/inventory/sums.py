"""Rows over the visits, borders and deliveries of the days."""

import numpy as np

from bpc.framework import SumRow
from bpc.framework.numbers import Floats
from bpc.problems.inventory.quantities import Quantities


class Sums:
    """The quantities in loads of a vehicle, as the master counts them. Arrays are by day and node.

    The master has a variable for each customer and day: the *surplus* of what has been delivered
    over the `least`. It is at most `spare`.
    """

    def __init__(self, quantities: Quantities) -> None:
        self.unit = max(quantities.capacity, 1)
        self.least, self.most, self.needs, self.largest = (
            values / self.unit
            for values in (quantities.least, quantities.most, quantities.needs, quantities.largest)
        )
        self.spare = np.maximum(self.most - self.least, 0)
        self.supply = quantities.supply / self.unit

    def surplus(self, values: Floats) -> Floats:
        """Return the values of the variables by day and node."""
        return np.pad(np.reshape(values, (len(self.least), -1)), ((0, 0), (1, 0)))

    def row(
        self,
        lower: float,
        *,
        surplus: Floats | float = 0.0,
        deliveries: Floats | float = 0.0,
        visits: Floats | None = None,
        entries: np.ndarray | None = None,
    ) -> SumRow:
        """Return the row that puts a weighted sum at `lower` or more.

        `entries` marks a set on each day, and counts how often that day's routes enter it.
        """
        weights = np.zeros(self.least.shape) + deliveries
        lower -= float((weights * self.needs).sum())
        weights = (surplus - np.diff(weights, axis=0, append=0))[:, 1:].ravel()
        variables = {int(index): weights[index] for index in np.flatnonzero(weights)}
        arcs = None if entries is None else (entries[:, :, None] != entries[:, None, :]) / 2
        return SumRow(arcs=arcs, visits=visits, variables=variables, lower=lower)
