"""Takes out of a formulation what costs more than a whole solution, such as a big-M arc.

No better solution is lost, and the horizon and the master's scale come down to ordinary numbers.
"""

from dataclasses import replace

import numpy as np

from bpc.engine.formulation import Formulation
from bpc.engine.horizon import horizon
from master.sums import Variable
from pricing.network import Floats, Network, Resource


def dearest_part(formulation: Formulation) -> float:
    """Return the greatest cost of an arc, penalty or integer variable; 0 if any is negative."""
    arcs = (_least_costs(fleet.network) for fleet in formulation.fleets)
    costs = np.concatenate(
        [[0.0, *formulation.penalties.values()], *(part[np.isfinite(part)] for part in arcs)]
    )
    if min(costs.min(), formulation.base_cost, *(v.cost for v in formulation.variables)) < 0:
        return 0.0
    counted = (v.cost for v in formulation.variables if v.integer and v.upper >= 1)
    return max([float(costs.max()), *counted])


def narrowed(formulation: Formulation, ceiling: float) -> Formulation:
    """Return the formulation without the parts that only solutions above `ceiling` can have."""
    if ceiling == np.inf or dearest_part(formulation) <= max(ceiling, 0):
        return formulation
    ceiling = max(ceiling, 0) * (1 + 1e-9)  # an arc's cost is rounded, and may be a solution's
    return replace(
        formulation,
        fleets=[replace(f, network=_below(f.network, ceiling)) for f in formulation.fleets],
        variables=[
            Variable(ceiling, 0, integer=True) if v.integer and v.cost > ceiling else v
            for v in formulation.variables
        ],
        penalties={item: cost for item, cost in formulation.penalties.items() if cost <= ceiling},
    )


def _least_costs(network: Network) -> Floats:
    """Return each arc's cost, with what its own time adds to the visit at its head."""
    if network.latency is not None:
        return network.cost + network.latency.time * network.latency.weight
    if (shifts := network.shifts) is None:
        return network.cost
    per_day = np.append(0, shifts.cost_per_day[1:])
    return network.cost + network.main.consumption // shifts.day_length * per_day


def _below(network: Network, ceiling: float) -> Network:
    arcs = _least_costs(network) <= ceiling
    first, *others = network.resources
    if isinstance(first, Resource) and not len(network.free):
        first = _shortened(first, network, arcs)
    latency = network.latency and replace(network.latency, time=network.latency.time * arcs)
    cost = np.where(arcs, network.cost, np.inf)
    return replace(network, cost=cost, resources=(first, *others), latency=latency)


def _shortened(clock: Resource, network: Network, arcs: np.ndarray) -> Resource:
    """Return the resource with a horizon that the remaining arcs can reach, if that is nearer."""
    longest, start = np.where(arcs, clock.consumption, 0).max(axis=1), float(clock.lower.max())
    if network.shifts is None:
        end = start + longest.sum()
    else:
        departure, opening = clock.lower[0], clock.lower[1:].max(initial=0)
        end = horizon(clock.consumption, arcs, network.shifts, departure, network.size, opening)
        end += clock.consumption[arcs[:, 0], 0].max(initial=0)  # which is not counted in days
    if end >= clock.upper.max() / 2:
        return clock
    return Resource(np.minimum(clock.consumption, end), clock.lower, np.minimum(clock.upper, end))
