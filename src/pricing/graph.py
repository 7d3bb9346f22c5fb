"""A network as the kernels see it: one direction of travel, in flat arrays."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pricing.domain import Domain
from pricing.jit import inlined
from pricing.network import Floats, Network
from pricing.ng import Neighbourhoods

MIN_BUCKETS, MAX_BUCKETS, MAX_BUCKETS_WITH_SHIFTS = 16, 128, 2048


class Graph(NamedTuple):
    """Matrices are indexed (tail, head) in the direction of travel. Limits include tolerances."""

    consumption: Floats  # (R, V, V)
    lower: Floats  # (R, V)
    upper: Floats  # (R, V)
    span: Floats  # (R,): two halves fit if their values add up to at most this
    floor: Floats  # (V, V): the first resource is at least this after the arc
    ceiling: Floats  # (V, V): and at most this; negative for an arc that is gone
    buckets: int
    buckets_per_unit: float
    ng: Neighbourhoods
    backward: bool
    horizon: float  # a backward value is this minus the clock
    day_length: float  # 0 without shifts
    latest_start: Floats  # (V,)
    tolerance: float


class Costs(NamedTuple):
    """What changes from one call to the next, for one direction."""

    arc: Floats  # (V, V)
    per_day: Floats  # (V,)
    successors: NDArray[np.int64]  # (V, V): heads other than 0
    degree: NDArray[np.int64]  # (V,)


def build_graph(network: Network, domain: Domain, ng: Neighbourhoods, backward: bool) -> Graph:
    """Return one direction of the network, within the domain."""
    resources, shifts = network.resources, network.shifts
    consumption = np.stack([resource.consumption for resource in resources])
    lower = np.stack([domain.lower, *(resource.lower for resource in resources[1:])])
    upper = np.stack([domain.upper, *(resource.upper for resource in resources[1:])])
    horizon = np.array([resource.upper.max() for resource in resources])
    tolerance = np.array([resource.tolerance for resource in resources])
    if shifts is not None:
        tolerance[0] = 1e-12 * horizon[0]

    first, last = domain.first_forward, horizon[0] - domain.first_backward.T
    if backward:
        first, last = domain.first_backward, horizon[0] - domain.first_forward.T
        consumption = np.ascontiguousarray(consumption.transpose(0, 2, 1))
        lower, upper = horizon[:, None] - upper, horizon[:, None] - lower
    floor = np.maximum(np.maximum(first, lower[0, :, None]) + consumption[0], lower[0])
    ceiling = np.minimum(last, upper[0]) + tolerance[0]
    usable = floor <= ceiling
    buckets = _bucket_count(network, float(horizon[0]))
    return Graph(
        consumption=consumption,
        lower=lower,
        upper=upper + tolerance[:, None],
        span=horizon + tolerance,
        floor=np.ascontiguousarray(np.where(usable, floor, 0.0)),
        ceiling=np.ascontiguousarray(np.where(usable, ceiling, -1.0)),
        buckets=buckets,
        buckets_per_unit=(buckets - 1) / float(horizon[0] + tolerance[0] or 1),
        ng=ng,
        backward=backward,
        horizon=float(horizon[0]),
        day_length=0.0 if shifts is None else float(shifts.day_length),
        latest_start=np.zeros(network.size) if shifts is None else shifts.latest_start,
        tolerance=float(tolerance[0]),
    )


def _bucket_count(network: Network, horizon: float) -> int:
    """Make buckets so narrow that few arcs lead from one into itself."""
    steps = np.where(np.isfinite(network.cost), network.resources[0].consumption, horizon)
    shortest = np.sort(steps[1:, 1:].min(axis=1, initial=horizon))
    narrow = shortest[len(shortest) // 10] if len(shortest) else 0
    most = MAX_BUCKETS if network.shifts is None else MAX_BUCKETS_WITH_SHIFTS
    return int(np.clip(2 * horizon / narrow, MIN_BUCKETS, most)) if narrow > 0 else most


def build_costs(graph: Graph, arc_costs: Floats, cost_per_day: Floats) -> Costs:
    """Orient forward arc costs as the graph is, and list each vertex's successors."""
    arc = np.where(graph.ceiling >= 0, arc_costs.T if graph.backward else arc_costs, np.inf)
    closed = np.isinf(arc)
    closed[:, 0] = True
    successors = np.ascontiguousarray(np.argsort(closed, axis=1, kind="stable"))
    return Costs(np.ascontiguousarray(arc), cost_per_day, successors, len(arc) - closed.sum(axis=1))


@inlined
def bucket_of(graph: Graph, value: float) -> int:
    """Return the bucket that holds a value of the first resource."""
    return int(value * graph.buckets_per_unit)


@inlined
def arrival(graph: Graph, value: float, tail: int, head: int) -> float:
    """Return the first resource after an arc, before waiting for a shift."""
    return max(value + graph.consumption[0, tail, head], graph.floor[tail, head])


@inlined
def day_of(graph: Graph, value: float) -> float:
    """Return the day that a value of the clock lies in."""
    clock = graph.horizon - value if graph.backward else value
    return np.floor((clock + graph.tolerance) * (1 / graph.day_length))


@inlined
def start_in_shift(graph: Graph, value: float, vertex: int) -> float:
    """Return the least value from `value` on at which the visit fits in a shift."""
    if graph.day_length == 0:
        return value
    midnight = day_of(graph, value) * graph.day_length
    last_start = midnight + graph.latest_start[vertex]
    if graph.backward:
        return max(value, graph.horizon - last_start)
    return value if value <= last_start + graph.tolerance else midnight + graph.day_length


@inlined
def day_cost(graph: Graph, costs: Costs, value: float, vertex: int) -> float:
    """Return what a visit costs for the day on which it starts."""
    if costs.per_day[vertex] == 0:
        return 0.0
    return costs.per_day[vertex] * day_of(graph, value)
