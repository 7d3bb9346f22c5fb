"""Keeps the duals near the best point so far: by a box in the LP, and by smoothing."""

import numpy as np

from master.columns import Columns, Floats
from master.duals import dual_value
from master.master import ZERO, Master, Solution

MAX_WEIGHT = 0.9
WIDEN, SHRINK, NARROWEST = 2.0, 0.9, 0.005
# The box is widened once it promises less than this share of the gap.
EXHAUSTED = 0.1
MAX_WIDENINGS = 60


class Stabiliser:
    """Moves `master.centre` to any priced point that is better.

    Points are compared by the Lagrangian function over the master's pool. Heuristic pricing may
    overrate a point, but only until the routes that it missed turn up.

    The smoothing weight adapts to the slope of that function (Pessoa, Sadykov, Uchoa and
    Vanderbeck 2018).
    """

    def __init__(self, master: Master, smoothing: bool, width: float | None) -> None:
        self._master = master
        self._smoothing = smoothing
        self._weight = 0.5 if smoothing else 0.0
        self._width = self._first_width = width
        self._widenings = 0
        self._place_box()

    def point(self, solution: Solution, misses: int) -> Floats:
        """Return the duals to price at. After enough misses these are the LP's own."""
        weight = 0.0 if misses >= 2 else 1 - (misses + 1) * (1 - self._weight)
        if self._master.centre is None or weight <= 0:
            return solution.duals
        return weight * self._master.centre + (1 - weight) * solution.duals

    def binds(self, solution: Solution) -> bool:
        """Whether the box keeps the LP from its true optimum."""
        return self._width is not None and solution.artificial > ZERO

    def learn(self, solution: Solution, point: Floats, target: float, stalled: bool) -> bool:
        """Take in a priced point, once its routes are in the pool; return whether the box moved.

        `target` is a guess at the optimum, and `stalled` says that the LP's duals priced out.
        """
        master, centre = self._master, self._master.centre
        if centre is None:
            master.centre = point
            return False
        if not self._smoothing and self._width is None:
            return False
        used = np.bincount(solution.routes.fleets, solution.amounts, len(master.fleet_bounds))
        counts: Floats = np.maximum(used, master.fleet_bounds[:, 0])
        value, cheapest = self._evaluate(point, counts)
        best, _ = self._evaluate(centre, counts)
        if self._smoothing:
            self._adapt_weight(solution.duals - centre, cheapest, counts)
        improved = value > best
        if improved:
            master.centre, best = point, value
        if self._width is None or self._first_width is None:
            return False

        if self.binds(solution) and (
            stalled or solution.value - best < EXHAUSTED * (target - best)
        ):
            self._widenings += 1
            self._width = self._width * WIDEN if self._widenings < MAX_WIDENINGS else None
        elif stalled:
            return False
        elif not self.binds(solution):
            # Many duals are optimal then, and those nearest the centre are the likeliest to hold.
            self._width = max(self._width * SHRINK**2, self._first_width * NARROWEST)
        elif not improved:
            self._width = max(self._width * SHRINK, min(self._width, self._first_width / 4))
        self._place_box()
        return True

    def _place_box(self) -> None:
        master, width = self._master, self._width
        if width is None or master.centre is None:
            master.box = self._width = None
        else:
            centre = master.centre[master.cover_rows]
            master.box = centre - width, centre + width

    def _evaluate(self, duals: Floats, counts: Floats) -> tuple[float, Columns]:
        """Return the Lagrangian value over the pool, and each fleet's cheapest route."""
        master = self._master
        reduced, fleets = master.reduced_costs(duals), master.columns.fleets
        owned = (np.flatnonzero(fleets == fleet) for fleet in range(len(counts)))
        best = np.array([own[reduced[own].argmin()] for own in owned if len(own)], np.int64)
        least = np.zeros(len(counts))
        least[fleets[best]] = reduced[best]
        value = dual_value(master, duals) + counts @ np.minimum(least, 0)
        return float(value), master.columns[best]

    def _adapt_weight(self, direction: Floats, cheapest: Columns, counts: Floats) -> None:
        master = self._master
        sides = np.where(np.isfinite(master.lower), master.lower, master.upper)
        sides = np.where(np.isfinite(sides), sides, 0)
        slope = sides - counts[cheapest.fleets] @ master.coefficients(cheapest)
        slope[master.fleet_rows] = 0
        if slope @ direction > 0:
            self._weight = max(self._weight - 0.1, 0.0)
        else:
            self._weight = min(self._weight + 0.1 * (1 - self._weight), MAX_WEIGHT)
