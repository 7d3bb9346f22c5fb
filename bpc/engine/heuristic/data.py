"""A formulation, laid out for the kernels.

Fleet f's vertex 0 becomes vertex V + f, so that fleets which differ only in where they start and
end share their matrices. Each vehicle has a *slot* that holds its route. Resources are reordered:
first the *clocks*, whose violation depends on the order of visits, then the *loads*, whose
violation does not.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from bpc.engine.formulation import Formulation
from pricing.network import Floats, Network, Resource

Ints = NDArray[np.int64]
Vertices = NDArray[np.uint32]  # Unsigned, which spares numba's test for negative indices.

# A helper is compiled once for each type of argument, so callers keep to these two.
as_index = cast(Callable[[Any], int], np.int64)
as_vertex = cast(Callable[[Any], int], np.uint32)

COST, COST_INTO, CONSUMPTION = range(3)  # Layers of `arcs`; clock k is at CONSUMPTION + k.
LOWER, UPPER = range(2)  # Columns of `windows` for a clock,
DEMAND, CAPACITY = range(2)  # and for a load.
LATEST_START, COST_PER_DAY = range(2)  # Columns of `shifts`.
ID, PROFILE, MINIMUM = range(3)  # Columns of `slots`: the fleet's index, matrices and minimum.

NEIGHBOURS = 200


class Data(NamedTuple):
    """What the kernels read. W counts the vertices, F the fleets and R the resources."""

    customers: int
    clocks: int
    has_shifts: bool
    latency: int  # The layer of `arcs` that holds the latency's times; 0 if there is none.
    forbidden: float  # The cost of a missing arc; over twice that of any feasible solution.
    arcs: Floats  # (profiles, layers, W, W)
    windows: Floats  # (F, R, W, 2)
    tolerance: Floats  # (F, R)
    shifts: Floats  # (F, W, 2)
    day_length: Floats  # (F,)
    urgency: Floats  # (F, W), the latency's weights.
    cheapest_route: Floats  # (F,), the least cost of a route with one visit.
    slots: Vertices  # (slots, 3). Fleets take turns, so the slots in use are the first few.
    neighbours: Vertices  # (V, at most NEIGHBOURS), nearest first, from the customer itself.
    orders: Floats  # (orders, V), keys by which customers may be sorted for insertion.


def lay_out(formulation: Formulation) -> Data:
    """Build the kernels' view of a formulation."""
    networks = [fleet.network for fleet in formulation.fleets]
    size, fleets = formulation.size, len(networks)
    ordinary = _ordinary_resources(networks)
    resources = range(len(ordinary[0]))
    loads = [
        r
        for r in resources[networks[0].shifts is not None :]
        if all(_is_load(own[r], net) for own, net in zip(ordinary, networks, strict=True))
    ]
    clocks = [r for r in resources if r not in loads]
    forbidden = 4 * max(map(_cost_bound, networks, ordinary)) or 1.0
    arcs, profiles = _arcs(networks, [[own[r] for r in clocks] for own in ordinary], forbidden)

    windows = np.zeros((fleets, len(resources), size + fleets, 2))
    shifts = np.zeros((fleets, size + fleets, 2))
    shifts[:, size:, LATEST_START] = np.inf
    urgency = np.zeros((fleets, size + fleets))
    for f, network in enumerate(networks):
        if network.latency is not None:
            urgency[f, 1:size] = network.latency.weight[1:]
        for k, r in enumerate(clocks + loads):
            resource = ordinary[f][r]
            if r in loads:
                windows[f, k, :size, DEMAND] = 2 * resource.lower
                windows[f, k, :size, CAPACITY] = resource.upper[0]
            else:
                windows[f, k, :size, LOWER] = resource.lower
                windows[f, k, :size, UPPER] = resource.upper
            windows[f, k, size + f] = windows[f, k, 0]
        if network.shifts is not None:
            shifts[f, 1:size, LATEST_START] = network.shifts.latest_start[1:]
            shifts[f, 1:size, LATEST_START] += ordinary[f][0].tolerance
            shifts[f, 1:size, COST_PER_DAY] = network.shifts.cost_per_day[1:]

    slots = [
        (f, profiles[f], max(fleet.minimum, 0))
        for rank in range(size - 1)
        for f, fleet in enumerate(formulation.fleets)
        if rank < fleet.maximum
    ]
    round_trips = np.array([cost[0] + cost[:, 0] for cost in map(_arc_costs, networks)])
    distance = arcs[:, COST, :size, :size]
    latency = CONSUMPTION + len(clocks) if arcs.shape[1] > CONSUMPTION + len(clocks) else 0
    if latency:
        round_trips += urgency[:, :size] * arcs[profiles, latency, size + np.arange(fleets), :size]
        distance = distance + urgency.sum() / len(slots or [0]) * arcs[:, latency, :size, :size]
    return Data(
        customers=size - 1,
        clocks=len(clocks),
        has_shifts=networks[0].shifts is not None,
        latency=latency,
        forbidden=forbidden,
        arcs=arcs,
        windows=windows,
        tolerance=np.array([[own[r].tolerance for r in clocks + loads] for own in ordinary]),
        shifts=shifts,
        day_length=np.array([float(n.shifts.day_length) if n.shifts else 1.0 for n in networks]),
        urgency=urgency,
        cheapest_route=np.nan_to_num(round_trips.min(axis=1), posinf=0.0),
        slots=np.array(slots, dtype=np.uint32).reshape(-1, 3),
        neighbours=_neighbours(distance.min(axis=0)),
        orders=_orders(networks[0], ordinary[0], clocks, loads, round_trips.min(axis=0)),
    )


def _ordinary_resources(networks: list[Network]) -> list[list[Resource]]:
    """Each network's resources but for the custom ones, filled up with some that limit nothing."""
    ordinary = [[r for r in net.resources if isinstance(r, Resource)] for net in networks]
    most, zeros = max(map(len, ordinary)), np.zeros_like(networks[0].cost)
    for own in ordinary:
        own += [Resource(zeros, zeros[0], zeros[0]) for _ in range(most - len(own))]
    return ordinary


def _is_load(resource: Resource, network: Network) -> bool:
    """Whether the resource says no more than that the visits' demands must fit a capacity."""
    half = resource.lower
    errors = (
        (resource.consumption - half[:, None] - half)[np.isfinite(network.cost)],
        resource.upper + half - resource.upper[0],
    )
    return half[0] == 0 and all((abs(e) <= resource.tolerance / 4).all() for e in errors)


def _arc_costs(network: Network) -> Floats:
    """The costs with the latency of the return, which all of a route's arcs add to alike."""
    if network.latency is None or network.latency.weight[0] == 0:
        return network.cost
    return network.cost + network.latency.weight.item(0) * network.latency.time


def _cost_bound(network: Network, resources: list[Resource]) -> float:
    """A bound on the absolute cost of any set of feasible routes."""
    dearest = np.abs(network.cost[np.isfinite(network.cost)]).max(initial=0.0)
    bound = 2 * network.size * dearest
    if network.shifts is not None:
        clock, day = resources[0], network.shifts.day_length
        longest = clock.lower.max() + network.size * (clock.consumption.max() + day)
        bound += network.shifts.cost_per_day @ np.minimum(clock.upper, longest) / day
    if network.latency is not None:
        bound += network.size * network.latency.time.max() * network.latency.weight.sum()
    return float(bound)


def _arcs(
    networks: list[Network], clocks: list[list[Resource]], forbidden: float
) -> tuple[Floats, list[int]]:
    """The matrices of each profile, and each network's profile."""
    size = networks[0].size
    layers = [
        [cost, cost.T, *(clock.consumption for clock in own)]
        for cost, own in zip(map(_arc_costs, networks), clocks, strict=True)
    ]
    if any(network.latency is not None for network in networks):
        for own, network in zip(layers, networks, strict=True):
            own.append(np.zeros((size, size)) if network.latency is None else network.latency.time)
    owners: list[int] = []
    profiles = []
    for f, own in enumerate(layers):
        for profile, owner in enumerate(owners):
            pairs = zip(own, layers[owner], strict=True)
            if all(np.array_equal(a[1:, 1:], b[1:, 1:]) for a, b in pairs):
                profiles.append(profile)
                break
        else:
            profiles.append(len(owners))
            owners.append(f)

    arcs = np.zeros((len(owners), len(layers[0]), size + len(networks), size + len(networks)))
    for f, profile in enumerate(profiles):
        for target, source in zip(arcs[profile], layers[f], strict=True):
            if f in owners:
                target[1:size, 1:size] = source[1:, 1:]
            target[size + f, 1:size] = source[0, 1:]
            target[1:size, size + f] = source[1:, 0]
    arcs[np.isinf(arcs)] = forbidden
    return arcs, profiles


def _neighbours(cost: Floats) -> Vertices:
    distance = np.minimum(cost, cost.T)
    np.fill_diagonal(distance, -np.inf)
    nearest = np.argsort(distance[:, 1:], axis=1, kind="stable")[:, :NEIGHBOURS]
    return np.ascontiguousarray(nearest + 1, dtype=np.uint32)


def _orders(
    network: Network,
    resources: list[Resource],
    clocks: list[int],
    loads: list[int],
    round_trip: Floats,
) -> Floats:
    """Sort keys. One is drawn at random, so a repeated key is likelier; a constant one shuffles."""
    keys = [np.zeros(network.size)] * 4 + [-round_trip] * 2 + [round_trip]
    for r in loads:
        keys += [-resources[r].lower] * (2 if clocks else 4)
    if network.shifts is not None:
        keys += [-network.shifts.cost_per_day] * 4 + [network.shifts.latest_start]
    if network.latency is not None and len(set(network.latency.weight[1:])) > 1:
        keys += [-network.latency.weight] * 2
    for r in clocks[network.shifts is not None :]:
        clock = resources[r]
        keys += [clock.upper - clock.lower] * 2 + [clock.lower, -clock.upper]
    return np.array(keys)
