"""Keeps the duals from swinging: smoothing towards the best point so far, and a box."""

import numpy as np

from master.columns import Floats

MAX_WEIGHT = 0.9
BOX_GROWTH, MAX_WIDENINGS = 3.0, 6


class Smoothing:
    """Prices at a point between the LP's duals and the best ones so far (Wentges).

    The weight adapts to the slope at that point, after Pessoa, Sadykov, Uchoa and Vanderbeck.
    """

    def __init__(self, centre: Floats | None, bound: float, enabled: bool) -> None:
        self.centre, self.bound = centre, bound
        self._weight = 0.5 if enabled else 0.0
        self._enabled = enabled

    def point(self, duals: Floats, misses: int) -> Floats:
        """Return the duals to price at. After enough misses these are `duals` itself."""
        weight = 0.0 if misses >= 2 else 1 - (misses + 1) * (1 - self._weight)
        if self.centre is None or weight <= 0:
            return duals
        return weight * self.centre + (1 - weight) * duals

    def learn(self, point: Floats, bound: float, duals: Floats, slope: Floats) -> None:
        """Take in the estimated bound at `point` and a subgradient there."""
        if self._enabled and self.centre is not None:
            if slope @ (duals - self.centre) > 0:
                self._weight = max(self._weight - 0.1, 0.0)
            else:
                self._weight = min(self._weight + 0.1 * (1 - self._weight), MAX_WEIGHT)
        if bound > self.bound:
            self.centre, self.bound = point, bound


class Box:
    """Limits the customers' duals to a neighbourhood that moves and widens while it binds."""

    def __init__(self, centre: Floats, width: Floats) -> None:
        self._centre, self._width = centre, width
        self._widenings = 0

    @property
    def limits(self) -> tuple[Floats, Floats] | None:
        """The least and greatest duals; None once the box has been given up."""
        if self._widenings > MAX_WIDENINGS:
            return None
        return self._centre - self._width, self._centre + self._width

    def move_to(self, duals: Floats) -> None:
        """Centre the box on duals that were optimal within it, and widen it."""
        self._centre, self._width = np.array(duals), self._width * BOX_GROWTH
        self._widenings += 1
