"""A formulation, laid out for the kernels.

Fleet f's vertex 0 becomes vertex V + f, so that fleets which differ only in where they start and
end share their matrices. Each vehicle has a *slot* that holds its route. Resources are reordered:
first the *clocks*, whose violation depends on the order of visits, then the *loads*, whose
violation does not.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bpc.formulations.formulation import Formulation
from pricing.network import Floats, Network

Ints = NDArray[np.int64]
Vertices = NDArray[np.uint32]  # Unsigned, which spares numba's test for negative indices.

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
    forbidden: float  # The cost of a missing arc; over twice that of any feasible solution.
    arcs: Floats  # (profiles, 2 + clocks, W, W)
    windows: Floats  # (F, R, W, 2)
    tolerance: Floats  # (F, R)
    shifts: Floats  # (F, W, 2)
    day_length: Floats  # (F,)
    cheapest_route: Floats  # (F,), the least travel cost of a route with one visit.
    slots: Vertices  # (slots, 3). Fleets take turns, so the slots in use are the first few.
    neighbours: Vertices  # (V, at most NEIGHBOURS), nearest first, from the customer itself.
    orders: Floats  # (orders, V), keys by which customers may be sorted for insertion.


def lay_out(formulation: Formulation) -> Data:
    """Build the kernels' view of a formulation."""
    networks = [fleet.network for fleet in formulation.fleets]
    size, fleets = formulation.size, len(networks)
    resources = range(len(networks[0].resources))
    loads = [r for r in resources if all(_is_load(network, r) for network in networks)]
    clocks = [r for r in resources if r not in loads]
    forbidden = 4 * max(_cost_bound(network) for network in networks) or 1.0
    arcs, profiles = _arcs(networks, clocks, forbidden)

    windows = np.zeros((fleets, len(resources), size + fleets, 2))
    shifts = np.zeros((fleets, size + fleets, 2))
    shifts[:, size:, LATEST_START] = np.inf
    for f, network in enumerate(networks):
        for k, r in enumerate(clocks + loads):
            resource = network.resources[r]
            if r in loads:
                windows[f, k, :size, DEMAND] = 2 * resource.lower
                windows[f, k, :size, CAPACITY] = resource.upper[0]
            else:
                windows[f, k, :size, LOWER] = resource.lower
                windows[f, k, :size, UPPER] = resource.upper
            windows[f, k, size + f] = windows[f, k, 0]
        if network.shifts is not None:
            shifts[f, 1:size, LATEST_START] = network.shifts.latest_start[1:]
            shifts[f, 1:size, LATEST_START] += network.resources[0].tolerance
            shifts[f, 1:size, COST_PER_DAY] = network.shifts.cost_per_day[1:]

    slots = [
        (f, profiles[f], max(fleet.minimum, 0))
        for rank in range(size - 1)
        for f, fleet in enumerate(formulation.fleets)
        if rank < fleet.maximum
    ]
    round_trips = np.array([net.cost[0] + net.cost[:, 0] for net in networks])
    return Data(
        customers=size - 1,
        clocks=len(clocks),
        has_shifts=networks[0].shifts is not None,
        forbidden=forbidden,
        arcs=arcs,
        windows=windows,
        tolerance=np.array([[n.resources[r].tolerance for r in clocks + loads] for n in networks]),
        shifts=shifts,
        day_length=np.array([float(n.shifts.day_length) if n.shifts else 1.0 for n in networks]),
        cheapest_route=np.nan_to_num(round_trips.min(axis=1), posinf=0.0),
        slots=np.array(slots, dtype=np.uint32).reshape(-1, 3),
        neighbours=_neighbours(arcs[:, COST, :size, :size].min(axis=0)),
        orders=_orders(networks[0], clocks, loads, round_trips.min(axis=0)),
    )


def _is_load(network: Network, index: int) -> bool:
    """Whether the resource says no more than that the visits' demands must fit a capacity."""
    if index == 0 and network.shifts is not None:
        return False
    resource = network.resources[index]
    half = resource.lower
    errors = (
        (resource.consumption - half[:, None] - half)[np.isfinite(network.cost)],
        resource.upper + half - resource.upper[0],
    )
    return half[0] == 0 and all((abs(e) <= 1e-3 * resource.tolerance).all() for e in errors)


def _cost_bound(network: Network) -> float:
    """A bound on the absolute cost of any set of feasible routes."""
    dearest = np.abs(network.cost[np.isfinite(network.cost)]).max(initial=0.0)
    bound = 2 * network.size * dearest
    if network.shifts is not None:
        clock, day = network.resources[0], network.shifts.day_length
        longest = clock.lower.max() + network.size * (clock.consumption.max() + day)
        bound += network.shifts.cost_per_day @ np.minimum(clock.upper, longest) / day
    return float(bound)


def _arcs(networks: list[Network], clocks: list[int], forbidden: float) -> tuple[Floats, list[int]]:
    """The matrices of each profile, and each network's profile."""
    size = networks[0].size
    layers = [[n.cost, n.cost.T, *(n.resources[r].consumption for r in clocks)] for n in networks]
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


def _orders(network: Network, clocks: list[int], loads: list[int], round_trip: Floats) -> Floats:
    """Sort keys. One is drawn at random, so a repeated key is likelier; a constant one shuffles."""
    keys = [np.zeros(network.size)] * 4 + [-round_trip] * 2 + [round_trip]
    for r in loads:
        keys += [-network.resources[r].lower] * (2 if clocks else 4)
    if network.shifts is not None:
        keys += [-network.shifts.cost_per_day] * 4 + [network.shifts.latest_start]
    for r in clocks[network.shifts is not None :]:
        clock = network.resources[r]
        keys += [clock.upper - clock.lower] * 2 + [clock.lower, -clock.upper]
    return np.array(keys)
