"""Exact costs from the formulation itself, which have the last word over the kernels' sums."""

import math
from collections import Counter
from collections.abc import Sequence

from bpc.engine.formulation import Formulation, Tour
from pricing.evaluation import path_cost


def solution_cost(formulation: Formulation, tours: Sequence[Tour]) -> float:
    """The cost of a solution; infinite if it is not feasible."""
    fleets = formulation.fleets
    driving = Counter(tour.fleet for tour in tours)
    if sorted(v for tour in tours for v in tour.visits) != list(range(1, formulation.size)):
        return math.inf
    if not all(fleet.minimum <= driving[f] <= fleet.maximum for f, fleet in enumerate(fleets)):
        return math.inf
    return sum(path_cost(fleets[tour.fleet].network, tour.visits) for tour in tours)
