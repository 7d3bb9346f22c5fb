"""Plain reasons why a problem has no solution. The solver takes each one as a proof.

Travel times may break the triangle inequality, so a trip that is too long proves nothing until
every detour is too long as well.
"""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from bpc.framework.checks import exceeds
from bpc.framework.inputs import Array
from bpc.problems.routing.problem import RoutingProblem
from bpc.problems.routing.vehicles import VehicleType


def plain_reasons(problem: RoutingProblem) -> list[str]:
    """Return reasons that each rule out every solution. An infeasible problem may have none."""
    if problem.multi_trip:
        return [*_customer_reasons(problem), *_working_time_reasons(problem)]
    return [*_fleet_reasons(problem), *_customer_reasons(problem), *_load_reasons(problem)]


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
    left = problem.vehicles or problem.max_vehicles or math.inf
    largest = []
    capacities = [math.inf if kind.capacity is None else kind.capacity for kind in problem.fleet]
    for capacity, kind in sorted(zip(capacities, problem.fleet, strict=True), key=lambda x: -x[0]):
        count = left if kind.max_count is None else min(left, kind.max_count)
        if math.isinf(count):
            return
        if count:
            largest.append((count, capacity))
            left -= count
    room = sum(count * capacity for count, capacity in largest)
    for noun, backhaul in (("demand", False), ("backhaul demand", True)):
        wanted = [c for c in problem.required if (c in problem.backhauls) == backhaul]
        total = float(problem.demand[wanted].sum())
        if largest and exceeds(total, room):
            fleet = " + ".join(f"{count} x {capacity:.12g}" for count, capacity in largest)
            yield f"the total {noun} is {total:.12g}, but the fleet carries {fleet}"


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
    trips = {kind.depot: _Trips(problem, kind.depot) for kind in kinds}
    requests = {request.delivery: request for request in problem.requests}

    def obstacle(kind: VehicleType, customer: int) -> str | None:
        capacity = math.inf if kind.capacity is None else kind.capacity
        if not kind.serves(customer):
            return f"customer {customer} is not among those that it may serve"
        if exceeds(demand := problem.demand[customer], capacity):
            return (
                f"customer {customer} has demand {demand:.12g}, over the capacity {capacity:.12g}"
            )
        if request := requests.get(customer):
            name = f"the request from customer {request.pickup} to customer {customer}"
            if not kind.serves(request.pickup):
                return f"it may not pick up {name}"
            if exceeds(request.load, capacity):
                return f"{name} has load {request.load:.12g}, over the capacity {capacity:.12g}"
            if late := trips[kind.depot].too_late_after(request.pickup, customer):
                return f"{name} {late}"
        return trips[kind.depot].too_late(customer) or trips[kind.depot].too_long(customer, kind)

    for customer in problem.required if kinds else ():
        if all(obstacle(kind, customer) for kind in kinds):
            if len(problem.fleet) == 1:
                yield str(obstacle(kinds[0], customer))
            else:
                each = "; ".join(f"{kind.name!r}: {obstacle(kind, customer)}" for kind in kinds)
                yield f"no vehicle type can serve customer {customer} ({each})"


class _Trips:
    """How soon routes from one depot can be anywhere. Detours are sought only when needed."""

    def __init__(self, problem: RoutingProblem, depot: int) -> None:
        self._problem = problem
        self._nodes = [depot, *range(1, problem.customers + 1)]
        self._opens = np.zeros(len(self._nodes))
        self._closes = np.full(len(self._nodes), np.inf)
        if problem.time_windows is not None:
            self._opens, self._closes = problem.time_windows[self._nodes].T
            self._closes[list(problem.lateness_cost)] = np.inf

    def too_late(self, customer: int) -> str | None:
        if self._problem.time_windows is None:
            return None
        closes, depot_closes = self._closes[customer], self._closes[0]
        direct = max(self._opens[customer], self._opens[0] + self._legs[0, customer])
        if direct <= closes and direct + self._legs[customer, 0] <= depot_closes:
            return None
        start = self._earliest[customer]
        if exceeds(start, closes):
            return (
                f"customer {customer} cannot be reached before {start:.12g}, "
                f"and its window closes at {closes:.12g}"
            )
        if exceeds(end := start + self._way_back[customer], depot_closes):
            done = "done" if self._problem.open_routes else "back"
            return (
                f"a vehicle that serves customer {customer} is not {done} before {end:.12g}, "
                f"and the depot closes at {depot_closes:.12g}"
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

    def too_long(self, customer: int, kind: VehicleType) -> str | None:
        limit = kind.max_duration
        if limit is None or self._legs[0, customer] + self._legs[customer, 0] <= limit:
            return None
        if exceeds(least := self._way_out[customer] + self._way_back[customer], limit):
            return (
                f"a route that serves customer {customer} takes at least {least:.12g}, "
                f"over the duration limit {limit:.12g}"
            )
        return None

    @cached_property
    def _legs(self) -> Array:
        travel = self._problem.travel_time[np.ix_(self._nodes, self._nodes)]
        if self._problem.open_routes:
            travel[:, 0] = 0
        return self._problem.service_time[self._nodes, None] + travel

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
