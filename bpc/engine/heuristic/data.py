"""A formulation, laid out for the kernels.

Vertices have the V common numbers of `numbering`. Fleet f's vertex 0 becomes vertex V + f, so that
fleets which differ only in where they start and end share their matrices. Each vehicle has a *slot*
that holds its route. Resources are reordered: first the *clocks*, whose violation depends on the
order of visits, then the *loads*, whose violation does not.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from bpc.engine.formulation import Formulation
from bpc.engine.heuristic.durations import duration_limits
from bpc.engine.heuristic.numbering import Numbering
from pricing.network import Floats, Network, Resource
from pricing.ng import least_between
from pricing.shifts import Skips

Ints = NDArray[np.int64]
Vertices = NDArray[np.uint32]  # Unsigned, which spares numba's test for negative indices.

# A helper is compiled once for each type of argument, so callers keep to these two.
as_index = cast(Callable[[Any], int], np.int64)
as_vertex = cast(Callable[[Any], int], np.uint32)

COST, COST_INTO, CONSUMPTION = range(3)  # Layers of `arcs`; clock k is at CONSUMPTION + k.
LOWER, UPPER = range(2)  # Columns of `windows` for a clock,
DEMAND, CAPACITY = range(2)  # and for a load.
LATEST_START, COST_PER_DAY, DUE, LATE_COST = range(4)  # Columns of `shifts`.
ID, PROFILE, MINIMUM = range(3)  # Columns of `slots`: the fleet's index, matrices and minimum.
# Columns of a roster's `clocks`: the value at a visit and the violation so far; then the latest
# value that adds no violation to the rest of the route, and the violation which that has anyway.
TIME, WARP_BEFORE, LATEST, WARP_AFTER = range(4)

NEIGHBOURS = 200


class Data(NamedTuple):
    """What the kernels read. W counts the vertices, F the fleets and R the resources."""

    items: int
    size: int  # V
    first_free: int  # The vertices from this one to V serve no item.
    positions: int  # The room for a route, with its two ends.
    may_omit: bool
    has_shortcuts: bool  # Whether a free vertex can make a route cheaper.
    chooses_ways: bool  # Whether the cheapest vertices for a route's items are the best ones.
    item: Vertices  # (W,)
    next_way: Vertices  # (W,), the next vertex of the same item, or 0.
    own: Ints  # (F, W), the number of each vertex in the fleet's own network.
    mate: Vertices  # (items + 1,), the other item of a pair, or else the item itself.
    leads: NDArray[np.bool_]  # (items + 1,), false for the second of a pair.
    penalty: Floats  # (items + 1,), of an item with its mate; infinite if it is required.
    resets: NDArray[np.bool_]  # (F, R, W)
    is_walked: bool  # Whether routes are followed arc by arc, as no summary can price them.
    clocks: int
    durations: Floats  # (F, 3), the limits on the first clock; no rows unless summaries hold them.
    has_shifts: bool
    latency: int  # The layer of `arcs` that holds the latency's times; 0 if there is none.
    forbidden: float  # The cost of a missing arc; over twice that of any feasible solution.
    arcs: Floats  # (profiles, layers, W, W)
    windows: Floats  # (F, R, W, 2)
    tolerance: Floats  # (F, R)
    shifts: Floats  # (F, W, 4)
    period: int  # Of the calendars; 0 if all shifts are regular.
    skips: Skips  # (F, W, D), the days until an open one.
    day_length: Floats  # (F,)
    urgency: Floats  # (F, W), the latency's weights.
    cheapest_route: Floats  # (F,), the least cost of a route with one visit.
    slots: Vertices  # (slots, 3). Fleets take turns, so the slots in use are the first few.
    neighbours: Vertices  # (items + 1, at most NEIGHBOURS), nearest first, from the item itself.
    orders: Floats  # (orders, V), keys by which items may be sorted for insertion.


def lay_out(formulation: Formulation, numbering: Numbering) -> Data:
    """Build the kernels' view of a formulation."""
    networks = [numbering.renumbered(f.network, k) for k, f in enumerate(formulation.fleets)]
    items, size, fleets = formulation.items, len(numbering.item), len(networks)
    has_shifts, has_free = any(n.shifts for n in networks), numbering.first_free < size
    ordinary = _ordinary_resources(networks)
    resources = range(len(ordinary[0]))
    loads = [
        r
        for r in resources[has_shifts:]
        if all(_is_load(own[r], net) for own, net in zip(ordinary, networks, strict=True))
    ]
    clocks = [r for r in resources if r not in loads]
    dearest = max(map(_cost_bound, networks, ordinary)) * (3 if has_free else 1)
    forbidden = 4 * (dearest + sum(map(abs, formulation.penalties.values()))) or 1.0
    arcs, profiles = _arcs(networks, [[own[r] for r in clocks] for own in ordinary], forbidden)

    windows = np.zeros((fleets, len(resources), size + fleets, 2))
    shifts = np.zeros((fleets, size + fleets, 4))
    shifts[:, :, LATEST_START] = np.inf
    resets = np.zeros(windows.shape[:3], np.bool_)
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
            resets[f, k, :size] = resource.restarts
            windows[f, k, size + f] = windows[f, k, 0]
        if network.shifts is not None:
            shifts[f, 1:size, LATEST_START] = network.shifts.latest_start[1:]
            shifts[f, 1:size, LATEST_START] += ordinary[f][0].tolerance
            shifts[f, 1:size, COST_PER_DAY] = network.shifts.cost_per_day[1:]
            shifts[f, 1:size, DUE] = network.shifts.due[1:]
            shifts[f, 1:size, LATE_COST] = network.shifts.late_cost[1:]

    slots = [
        (f, profiles[f], max(fleet.minimum, 0))
        for rank in range(items)
        for f, fleet in enumerate(formulation.fleets)
        if rank < fleet.maximum
    ]
    round_trips = np.array([cost[0] + cost[:, 0] for cost in map(_arc_costs, networks)])
    distance = arcs[:, COST, :size, :size]
    latency = CONSUMPTION + len(clocks) if arcs.shape[1] > CONSUMPTION + len(clocks) else 0
    if latency:
        round_trips += urgency[:, :size] * arcs[profiles, latency, size + np.arange(fleets), :size]
        distance = distance + urgency.sum() / len(slots or [0]) * arcs[:, latency, :size, :size]
    if all(network.nearness is not network.proximity for network in networks):
        distance = np.array([network.nearness for network in networks])
    item = np.pad(numbering.item, (0, fleets)).astype(np.uint32)
    demands = windows[:, len(clocks) :, : numbering.first_free, DEMAND]
    equal_ways = np.array_equal(demands, demands[:, :, item[: numbering.first_free]])
    period, skips = _calendars(networks)
    durations, is_walked = duration_limits(formulation), has_free or bool(resets.any())
    if is_walked or has_shifts or 0 not in clocks:
        durations = durations[:0]
    is_walked |= _has_custom_resources(formulation) and not len(durations)
    mate, leads, penalty = _pairs(formulation, is_walked and _has_custom_resources(formulation))
    return Data(
        items=items,
        size=size,
        first_free=numbering.first_free,
        positions=3 * items + 8 if has_free else items + 2,
        may_omit=bool(formulation.penalties),
        has_shortcuts=any(_has_shortcuts(n.cost, numbering.first_free) for n in networks),
        chooses_ways=bool(numbering.next_way.any() and equal_ways and not (clocks or latency)),
        item=item,
        next_way=np.pad(numbering.next_way, (0, fleets)).astype(np.uint32),
        own=np.pad(numbering.own, ((0, 0), (0, fleets))),
        mate=mate,
        leads=leads,
        penalty=penalty,
        resets=resets,
        is_walked=is_walked,
        clocks=len(clocks),
        durations=durations,
        has_shifts=has_shifts,
        latency=latency,
        forbidden=forbidden,
        arcs=arcs,
        windows=windows,
        tolerance=np.array([[own[r].tolerance for r in clocks + loads] for own in ordinary]),
        shifts=shifts,
        period=period,
        skips=skips,
        day_length=np.array([float(n.shifts.day_length) if n.shifts else 1.0 for n in networks]),
        urgency=urgency,
        cheapest_route=np.nan_to_num(round_trips.min(axis=1), posinf=0.0),
        slots=np.array(slots, dtype=np.uint32).reshape(-1, 3),
        neighbours=_neighbours(least_between(distance.min(axis=0), numbering.item, items + 1)),
        orders=_orders(networks[0], ordinary[0], clocks, loads, round_trips.min(axis=0)),
    )


def _calendars(networks: list[Network]) -> tuple[int, Skips]:
    """Return a period and a length that suit all fleets' calendars, and the tables for those."""
    own = {f: n.shifts for f, n in enumerate(networks) if n.shifts and not n.shifts.is_regular}
    period = math.lcm(*(shifts.period for shifts in own.values())) if own else 0
    days = period + max((shifts.closed.shape[1] for shifts in own.values()), default=0)
    size = networks[0].size
    skips = np.zeros((len(networks), size + len(networks), days), np.uint16)
    for fleet, shifts in own.items():
        skips[fleet, :size] = shifts.skips(days)
    return period, skips


def _has_shortcuts(cost: Floats, first_free: int) -> bool:
    direct = np.where(np.isfinite(cost), cost - 1e-9 * np.abs(cost.clip(max=1e300)), -np.inf)
    return any((cost[:, [v]] + cost[v] < direct).any() for v in range(first_free, len(cost)))


def _has_custom_resources(formulation: Formulation) -> bool:
    resources = (resource for fleet in formulation.fleets for resource in fleet.network.resources)
    return not all(isinstance(resource, Resource) for resource in resources)


def _pairs(formulation: Formulation, tied: bool) -> tuple[Vertices, NDArray[np.bool_], Floats]:
    """Return `mate`, `leads` and `penalty`. Only a custom resource can tie two items together."""
    count = formulation.items + 1
    mate, leads = np.arange(count, dtype=np.uint32), np.ones(count, np.bool_)
    penalty = np.full(count, np.inf)
    penalty[list(formulation.penalties)] = list(formulation.penalties.values())
    for first, second in formulation.pairs if tied else ():
        if first != second and mate[first] == first and mate[second] == second:
            mate[first], mate[second], leads[second] = second, first, False
            penalty[first] += penalty[second]
    return mate, leads, penalty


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
    plain = half[0] == 0 and not resource.resets
    return plain and all((abs(e) <= resource.tolerance / 4).all() for e in errors)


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
        latest = np.minimum(clock.upper, longest) if network.shifts.is_regular else clock.upper
        bound += network.shifts.cost_on(latest / day).sum()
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
        if np.ptp(resources[0].upper):
            keys += [resources[0].upper] * 3
    if network.latency is not None and len(set(network.latency.weight[1:])) > 1:
        keys += [-network.latency.weight] * 2
    for r in clocks[network.shifts is not None :]:
        clock = resources[r]
        keys += [clock.upper - clock.lower] * 2 + [clock.lower, -clock.upper]
    return np.array(keys)
