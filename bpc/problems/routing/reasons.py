"""Plain reasons why a problem has no solution. The solver takes each one as a proof.

Travel times may break the triangle inequality, so a trip that is too long proves nothing until
every detour is too long as well.
"""

import math
from collections import Counter
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from bpc.framework.checks import exceeds
from bpc.framework.inputs import Array
from bpc.framework.words import counted
from bpc.problems.routing.check.cargo import load_faults, load_name
from bpc.problems.routing.check.route import drive
from bpc.problems.routing.problem import RoutingProblem
from bpc.problems.routing.vehicles import VehicleType


def plain_reasons(problem: RoutingProblem) -> list[str]:
    """Return reasons that each rule out every solution. An infeasible problem may have none."""
    if problem.multi_trip:
        return [*_customer_reasons(problem), *_working_time_reasons(problem)]
    parts = _fleet_reasons, _lock_reasons, _customer_reasons, _load_reasons
    return [reason for part in parts for reason in part(problem)]


def _fleet_reasons(problem: RoutingProblem) -> Iterator[str]:
    fewest = sum(kind.min_count for kind in problem.fleet)
    most = sum(math.inf if kind.max_count is None else kind.max_count for kind in problem.fleet)
    limit = problem.vehicles or problem.max_vehicles
    if limit is not None and fewest > limit:
        yield f"the vehicle types must drive at least {fewest} routes, but the limit is {limit}"
    if problem.vehicles is not None and most < problem.vehicles:
        yield f"exactly {problem.vehicles} routes are wanted, but there are only {most} vehicles"
    if most == 0 and problem.required:
        yield "there are customers to serve, but no vehicles"

    routes = max(fewest, problem.vehicles or 0)
    starts = problem.customers - len(problem.backhauls) - len(problem.requests)
    if routes > starts:
        who = "customers" if starts == problem.customers else "the customers that can start one"
        count = f"{routes} to {starts}"
        yield f"every route must serve a customer, but routes outnumber {who} ({count})"
    elif starts == 0 and problem.required:
        yield "a backhaul must follow a delivery, but all customers are backhauls"


def _load_reasons(problem: RoutingProblem) -> Iterator[str]:
    if any(kind.reload_at for kind in problem.fleet):
        return
    for load in range(problem.kinds_of_load):
        largest = _largest_vehicles(problem, load)
        room = sum(count * capacity for count, capacity in largest)
        for noun, goods in _demands(problem, load):
            total = float(goods[list(problem.required)].sum())
            if largest and exceeds(total, room):
                fleet = " + ".join(f"{count} x {capacity:.12g}" for count, capacity in largest)
                yield f"the total {noun} is {total:.12g}, but the fleet carries {fleet}"


def _largest_vehicles(problem: RoutingProblem, load: int) -> list[tuple[float, float]]:
    """Return the counts and capacities of all that may drive; nothing if they have no limit."""
    left = problem.vehicles or problem.max_vehicles or math.inf
    largest = []
    for kind in sorted(problem.fleet, key=lambda kind: -problem.capacity_of(kind)[load]):
        count = left if kind.max_count is None else min(left, kind.max_count)
        if math.isinf(count):
            return []
        if count:
            largest.append((count, problem.capacity_of(kind)[load]))
            left -= count
    return largest


def _demands(problem: RoutingProblem, load: int) -> list[tuple[str, Array]]:
    """Return the goods from the depots and those for them, each with its name."""
    name = f" ({name})" if (name := load_name(problem, load)) else ""
    nouns = "demand", "backhaul demand" if problem.pickup is None else "pickup"
    return [(noun + name, part[:, load]) for noun, part in zip(nouns, problem.goods, strict=False)]


def _lock_reasons(problem: RoutingProblem) -> Iterator[str]:
    counts = Counter(lock.vehicle for lock in problem.locked)
    limits = [("the number of routes", counts.total(), problem.vehicles or problem.max_vehicles)]
    limits += ((f"vehicle type {k.name!r}", counts[k.name], k.max_count) for k in problem.fleet)
    for what, count, limit in limits:
        if limit is not None and count > limit:
            yield f"{what} is limited to {limit}, but has {counted(count, 'locked route')}"
    locked = {visit for lock in problem.locked for visit in lock.visits}
    for group in problem.groups:
        if len(both := [name for name in map(problem.called, group) if name in locked]) > 1:
            yield f"the customers {both[0]!r} and {both[1]!r} are locked, but are of one group"
    kinds = {kind.name: kind for kind in problem.fleet}
    for index, lock in enumerate(problem.locked):
        nodes, kind = [problem.nodes[visit] for visit in lock.visits], kinds[lock.vehicle]
        route = drive(problem, kind, nodes)
        # A route that goes on may get home sooner, but is no lighter and no earlier until then.
        faults = route.faults if lock.complete else [*load_faults(problem, kind, route.path)]
        if (table := route.timetable) and any(own.is_missed for own in table.times[:-1]):
            faults = [*faults, *table.faults]
        yield from (f"locked[{index}] breaks a rule: {fault}" for fault in faults[:1])


def _working_time_reasons(problem: RoutingProblem) -> Iterator[str]:
    assert problem.max_vehicles is not None and problem.max_duration is not None
    legs = problem.travel_time + np.diag(np.full(problem.customers + 1, np.inf))
    least = float(legs[1:].min(axis=1).sum() + problem.service_time.sum())
    if exceeds(least, problem.max_vehicles * problem.max_duration):
        yield (
            f"serving each customer and leaving it takes at least {least:.12g}, "
            f"but the fleet works {problem.max_vehicles} x {problem.max_duration:.12g}"
        )


def _customer_reasons(problem: RoutingProblem) -> Iterator[str]:
    kinds = [kind for kind in problem.fleet if kind.max_count != 0]
    trips = {kind.name: _Trips(problem, kind) for kind in kinds}
    requests = {request.delivery: request.pickup for request in problem.requests}
    demands = [_demands(problem, load) for load in range(problem.kinds_of_load)]
    capacities = {kind.name: problem.capacity_of(kind) for kind in kinds}

    def obstacle(kind: VehicleType, customer: int) -> str | None:
        who, own = f"customer {problem.called(customer)!r}", trips[kind.name]
        if not kind.serves(customer):
            return f"{who} is not among those that it may serve"
        for parts, capacity in zip(demands, capacities[kind.name], strict=True):
            for noun, goods in parts:
                if goods[customer] > capacity and exceeds(amount := goods[customer], capacity):
                    noun = noun.removeprefix("backhaul ")
                    return f"{who} has {noun} {amount:.12g}, over the capacity {capacity:.12g}"
        if pickup := requests.get(customer):
            name = f"the request from customer {problem.called(pickup)!r} to {who}"
            if not kind.serves(pickup):
                return f"it may not pick up {name}"
            for load, capacity in zip(problem.goods[2][pickup], capacities[kind.name], strict=True):
                if exceeds(load, capacity):
                    return f"{name} has load {load:.12g}, over the capacity {capacity:.12g}"
            if late := own.too_late_after(pickup, customer):
                return f"{name} {late}"
        return own.too_late(customer) or own.too_long(customer) or own.too_far(customer)

    for customer in problem.required if kinds else ():
        if all(obstacle(kind, customer) for kind in kinds):
            if len(problem.fleet) == 1:
                yield str(obstacle(kinds[0], customer))
            else:
                each = "; ".join(f"{kind.name!r}: {obstacle(kind, customer)}" for kind in kinds)
                yield f"no vehicle type can serve customer {problem.called(customer)!r} ({each})"


class _Trips:
    """How soon a type's routes can be anywhere. Detours are sought only when needed."""

    def __init__(self, problem: RoutingProblem, kind: VehicleType) -> None:
        self._problem, self._kind = problem, kind
        self._nodes = [kind.ends[0], *range(1, problem.customers + 1), *kind.reload_at]
        self._opens = np.zeros(len(self._nodes))
        self._closes = np.full(len(self._nodes), np.inf)
        if problem.time_windows is not None:
            self._opens, self._closes = problem.time_windows[self._nodes].T
            self._closes[list(problem.lateness_cost)] = np.inf
        if problem.release is not None:
            self._opens = np.maximum(self._opens, problem.release[self._nodes])
        (self._opens[0], _), (_, self._closes[0]) = problem.hours_of(kind)

    def too_late(self, customer: int) -> str | None:
        if not self._problem.has_clock:
            return None
        closes, depot_closes = self._closes[customer], self._closes[0]
        direct = max(self._opens[customer], self._opens[0] + self._legs[0, customer])
        if direct <= closes and direct + self._legs[customer, 0] <= depot_closes:
            return None
        start = self._earliest[customer]
        if exceeds(start, closes):
            return (
                f"{self._name(customer)} cannot be reached before {start:.12g}, "
                f"and its window closes at {closes:.12g}"
            )
        if exceeds(end := start + self._way_back[customer], depot_closes):
            done = "done" if self._problem.open_routes else "back"
            by_shift = self._kind.shift and self._kind.shift[1] == depot_closes
            return (
                f"a vehicle that serves {self._name(customer)} is not {done} before {end:.12g}, "
                f"and {'its shift ends' if by_shift else 'the depot closes'} at {depot_closes:.12g}"
            )
        return None

    def too_late_after(self, pickup: int, delivery: int) -> str | None:
        closes = self._closes[delivery]
        if math.isinf(closes) or self._earliest[pickup] + self._legs[pickup, delivery] <= closes:
            return None
        start = _earliest_times(self._legs, self._opens, pickup, self._earliest[pickup])[delivery]
        if exceeds(start, closes):
            return f"cannot arrive before {start:.12g}, and the window closes at {closes:.12g}"
        return None

    def too_long(self, customer: int) -> str | None:
        limit = self._kind.max_duration
        if limit is None or self._legs[0, customer] + self._legs[customer, 0] <= limit:
            return None
        if exceeds(least := self._way_out[customer] + self._way_back[customer], limit):
            return (
                f"a route that serves {self._name(customer)} takes at least {least:.12g}, "
                f"over the duration limit {limit:.12g}"
            )
        return None

    def too_far(self, customer: int) -> str | None:
        limit = self._kind.max_distance
        if limit is None or not exceeds(least := self._round_trips[customer], limit):
            return None
        return (
            f"a route that serves {self._name(customer)} has a distance of at least {least:.12g}, "
            f"over the limit {limit:.12g}"
        )

    def _name(self, customer: int) -> str:
        return f"customer {self._problem.called(customer)!r}"

    def _arcs(self, matrix: Array) -> Array:
        return self._problem.arcs_of(self._kind, matrix, self._nodes)

    @cached_property
    def _legs(self) -> Array:
        travel = self._arcs(self._problem.travel_time_of(self._kind))
        return self._problem.service_time[self._nodes, None] + travel

    @cached_property
    def _round_trips(self) -> Array:
        legs, never = self._arcs(self._problem.distance_of(self._kind)), np.zeros(len(self._nodes))
        return _earliest_times(legs, never, 0, 0) + _earliest_times(legs.T, never, 0, 0)

    @cached_property
    def _earliest(self) -> Array:
        return _earliest_times(self._legs, self._opens, 0, self._opens[0])

    @cached_property
    def _way_out(self) -> Array:
        return _earliest_times(self._legs, np.zeros(len(self._nodes)), 0, 0)

    @cached_property
    def _way_back(self) -> Array:
        return _earliest_times(self._legs.T, np.zeros(len(self._nodes)), 0, 0)


def _earliest_times(legs: Array, opens: Array, source: int, start: float) -> Array:
    """Dijkstra's algorithm, with waiting until each node opens."""
    times = np.full(len(legs), np.inf)
    times[source] = start
    settled = np.zeros(len(legs), dtype=bool)
    for _ in range(len(legs)):
        node = np.where(settled, np.inf, times).argmin()
        settled[node] = True
        times = np.minimum(times, np.maximum(opens, times[node] + legs[node]))
    return times
