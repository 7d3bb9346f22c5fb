"""A bound without routes: the cheapest deadheading that crosses every border often enough.

Where routes are long, this LP often reaches the optimum in a moment, and pricing is slow.
"""

import math
from collections.abc import Iterator

import numpy as np
from ortools.linear_solver import pywraplp

from bpc.framework import State
from bpc.framework.numbers import Floats
from bpc.problems.arc_routing.borders import Borders, Sets
from bpc.problems.arc_routing.stops import Stops

MOST_JUNCTIONS = 600
CUTS_IN_ROUND, MOST_CUTS = 100, 5000
PATIENCE = 15  # rounds without a gain; the LP has many optima
SEARCHES = 3  # that must all fail before the LP counts as solved


def cut_bounds(stops: Stops, borders: Borders, state: State) -> Iterator[tuple[float, Sets]]:
    """Yield rising bounds on the cost of deadheading, each with the sets that prove it."""
    size = len(stops.junctions)
    if not 1 < size <= MOST_JUNCTIONS:
        return
    distance = np.min([lengths[0] for lengths in stops.lengths.values()], axis=0)
    tails, heads = _links(distance := np.minimum(distance, distance.T))
    costs = distance[tails, heads]
    unit = float(np.median(costs[costs > 0])) if costs.any() else 1.0
    solver = pywraplp.Solver.CreateSolver("GLOP")
    solver.SetSolverSpecificParametersAsString("use_dual_simplex:true use_preprocessing:false")
    uses = [solver.NumVar(0, math.inf, "") for _ in costs]
    for use, cost in zip(uses, costs, strict=True):
        solver.Objective().SetCoefficient(use, cost / unit)
    sets, needs, legs = np.zeros((0, size), np.bool_), np.zeros(0), np.zeros((size, size))
    best, idle = 0.0, 0
    while idle < PATIENCE and len(sets) < MOST_CUTS:
        state.poll()
        searches = (borders.violated(legs, CUTS_IN_ROUND, state.random) for _ in range(SEARCHES))
        if (new := next((found for found in searches if len(found)), None)) is None:
            return
        sets, needs = np.vstack([sets, new]), np.append(needs, borders.needs(new))
        for inside, need in zip(new, needs[-len(new) :], strict=True):
            row = solver.Constraint(need, math.inf)
            for link in np.flatnonzero(inside[tails] != inside[heads]):
                row.SetCoefficient(uses[link], 1)
        if solver.Solve() != solver.OPTIMAL:
            return
        legs[tails, heads] = legs[heads, tails] = [max(use.solution_value(), 0) for use in uses]
        duals = np.array([row.dual_value() for row in solver.constraints()]) * unit
        used = duals > 0
        crossed = sets[used][:, tails] != sets[used][:, heads]
        bound = _proven(duals[used], needs[used], crossed, costs, 3 * len(stops.tasks))
        idle = 0 if bound > best * (1 + 1e-6) else idle + 1
        best = max(best, bound)
        yield best, sets[used]


def _links(distance: Floats) -> tuple[np.ndarray, np.ndarray]:
    """Return the pairs of junctions that no two shorter legs join as cheaply."""
    needed = np.triu(np.isfinite(distance), 1)
    for via in distance:
        shorter = np.maximum(via[:, None], via) < distance
        needed &= ~(shorter & (via[:, None] + via <= distance))
    return np.nonzero(needed)  # type: ignore[return-value]


def _proven(duals: Floats, needs: Floats, crossed: Sets, costs: Floats, most_legs: int) -> float:
    """Return what any duals prove, however they were computed, given a limit on a link's use."""
    excess = np.maximum(np.einsum("s,sl->l", duals, crossed) - costs, 0)
    return (math.fsum(duals * needs) - most_legs * math.fsum(excess)) * (1 - 1e-11)
