"""Spreads the reduced costs of routes over their items (Christofides, Mingozzi and Toth, 1981).

Each item takes its share, by weight, of the route through it that is cheapest for its weight.
Adding the shares to the duals leaves none of the routes with a negative reduced cost. A fault in
the duals thus costs only where it lies, and not once for every vehicle.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from master.columns import Floats, Paths
from master.jit import kernel


class Blame(NamedTuple):
    """Each node's share and visits by the routes in use, and how much each route is used."""

    shares: Floats
    visits: Floats
    amounts: Floats


def blame(paths: Paths, costs: Floats, duals: Floats, weights: Floats) -> Blame:
    """Spread reduced costs. Paths, duals and weights are by node; only items have a weight."""
    result = Blame(np.full(len(duals), np.inf), np.zeros(len(duals)), np.zeros(len(paths)))
    _blame(paths, costs, duals, weights, np.full(len(duals), -1), np.empty(len(paths)), result)
    return result


@kernel
def _blame(
    paths: Paths,
    costs: Floats,
    duals: Floats,
    weights: Floats,
    cheapest: NDArray[np.int64],
    totals: Floats,
    result: Blame,
) -> None:
    shares, visits, amounts = result
    for route in range(len(paths)):
        reduced, total, length = costs[route], 0.0, 0
        while paths[route, length]:
            reduced -= duals[paths[route, length]]
            total += weights[paths[route, length]]
            length += 1
        totals[route], ratio = total, reduced / max(total, 1e-9)
        for position in range(length if total > 0 else 0):
            if ratio < shares[paths[route, position]]:
                shares[paths[route, position]], cheapest[paths[route, position]] = ratio, route
    for node in range(len(duals)):
        shares[node] = shares[node] * weights[node] if cheapest[node] >= 0 else 0.0
        if cheapest[node] >= 0:
            amounts[cheapest[node]] += weights[node] / totals[cheapest[node]]
    for route in range(len(paths)):
        for position in range(paths.shape[1] if amounts[route] > 0 else 0):
            visits[paths[route, position]] += amounts[route]
