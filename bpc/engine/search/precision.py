"""How finely a search can tell costs apart, and how finely it must."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from pricing.rounding import EXACT_HALVES, noise

# Of the travel and time costs. "Optimal" promises 1e-7; the rest is for ties and rounding.
REAL_TOLERANCE = 5e-8
STEP_TOLERANCE = 1e-4  # of a step; for the errors of a formulation whose costs cancel
CLEAR = 8  # times the rounding error; a smaller difference in cost may be an illusion


@dataclass(frozen=True)
class Precision:
    """The costs of a formulation's solutions.

    Attributes
    ----------
    step
        They are multiples of this; 0 if they are real numbers.
    size
        About the number of terms in a solution's cost.
    least_travel
        Gives the part of a cost to which the tolerance for real numbers is relative.
    """

    step: float
    size: int
    least_travel: Callable[[float], float] = abs

    def noise(self, cost: float) -> float:
        """Return the most that a sum of this size, such as a bound, can be off."""
        return noise(self.size) * abs(cost)

    def suffices(self, cost: float) -> bool:
        """Whether floating point can prove that a solution of this cost is optimal."""
        if self.step and float(self.step).is_integer() and abs(cost) < 2 * EXACT_HALVES:
            return True
        return CLEAR * self.noise(cost) <= self._promised(cost)

    def resolution(self, cost: float) -> float:
        """Return the least saving on this cost that the search looks for."""
        return self._promised(cost) if self.suffices(cost) else CLEAR * self.noise(cost)

    def step_below(self, cost: float, on_a_step: bool) -> float:
        """Return a bound that rules out the highest step below a cost."""
        nearest = round(cost / self.step)
        steps = nearest - (on_a_step or self._steps(nearest) >= cost)
        return (steps + STEP_TOLERANCE) * self.step + self.noise(cost)

    def rounded_up(self, bound: float) -> float:
        """Return the least cost that a computed bound leaves possible."""
        if math.isinf(bound):
            return bound
        sure = bound - self.noise(bound)
        if self.step and self.suffices(bound):
            return self._steps(math.floor(sure / self.step - STEP_TOLERANCE) + 1)
        return sure

    def _promised(self, cost: float) -> float:
        return self.step or REAL_TOLERANCE * self.least_travel(cost)

    def _steps(self, count: int) -> float:
        """Multiply as the step is written, so that 8273 tenths are 827.3."""
        return float(count * Fraction(repr(float(self.step))))
