"""One route by itself: its cost, the rules that it breaks, and its stops as people read them."""

import math
from decimal import Decimal
from itertools import pairwise
from typing import Any, NamedTuple

from bpc.framework.checks import exceeds, missing_arcs, written
from bpc.framework.words import plain
from bpc.problems.routing.check.cargo import load_faults, loads_on_board, order_faults
from bpc.problems.routing.check.timing import Timetable, timetable
from bpc.problems.routing.problem import RoutingProblem
from bpc.problems.routing.vehicles import VehicleType


class Driven(NamedTuple):
    """A route as its vehicle drives it. One that lacks an arc has no timetable."""

    path: list[int]  # the nodes, with both ends
    legs: list[Decimal]  # their distances
    timetable: Timetable | None
    cost: float
    faults: list[str]


class Stop(NamedTuple):
    """What happens at a node of a route: "start", "visit", "break", "reload" or "end".

    `distance` is that from the stop before, and `load` what is on board afterwards.
    """

    activity: str
    node: int
    arrival: float
    waiting: float
    start: float
    departure: float
    distance: float
    load: tuple[float, ...]


def drive(problem: RoutingProblem, kind: VehicleType, visits: list[int]) -> Driven:
    """Price and test the route through some nodes."""
    path, distance = [kind.ends[0], *visits, kind.ends[1]], problem.distance_of(kind)
    faults = [*order_faults(problem, kind, path), *load_faults(problem, kind, path)]
    legs = [written(distance[arc]) for arc in pairwise(path)]
    if problem.open_routes:
        legs[-1] = Decimal(0)
    faults += missing_arcs(
        distance, path[: len(path) - problem.open_routes], "node", problem.called
    )
    if (length := sum(legs)) == math.inf:
        return Driven(path, legs, None, math.inf, faults)
    times = timetable(problem, kind, path)
    faults += times.faults
    if (limit := kind.max_distance) is not None and exceeds(length, limit):
        faults.append(f"distance {float(length):.15g} exceeds the limit {limit:.15g}")
    cost = written(kind.fixed_cost) + times.cost
    if problem.objective == "distance":
        cost += written(kind.distance_cost) * length
    if problem.load_cost:
        hauls = zip(legs, loads_on_board(problem, path, 0), strict=False)
        cost += written(problem.load_cost) * sum(leg * load for leg, load in hauls)
    return Driven(path, legs, times, float(cost), faults)


def stops(problem: RoutingProblem, kind: VehicleType, driven: Driven) -> list[Stop]:
    """Return the stops of a route that has all its arcs. An open one has no end."""
    assert driven.timetable is not None
    path, last = driven.path, len(driven.path) - 1
    loads = [loads_on_board(problem, path, own) for own in range(problem.kinds_of_load)]
    result, reached, served = [], 0, 0
    for event, ready, start, *_ in driven.timetable.times:
        node = path[event.stop]
        activity = "reload" if node in problem.depot_nodes else "visit"
        activity = {0: "start", last: "end"}.get(event.stop, activity)
        length = problem.service_time[node]
        if event.is_break and kind.rest:
            activity, length = "break", kind.rest.length
        else:
            served = event.stop
        distance = driven.legs[event.stop - 1] if event.stop > reached else 0
        reached = event.stop
        times = float(ready), float(start - ready), float(start), float(start + written(length))
        load = tuple(float(own[served]) for own in loads)
        if not (problem.open_routes and event.stop == last):
            result.append(Stop(activity, node, *times, float(distance), load))
    return result


def details(problem: RoutingProblem, kind: VehicleType, driven: Driven) -> dict[str, Any]:
    """Return the further keys of a route in a JSON result."""
    if driven.timetable is None:
        return {}
    keys = ("arrival", "waiting", "start", "departure") * problem.conventions.has_speed
    entries = []
    for stop in stops(problem, kind, driven):
        load = [plain(amount) for amount in stop.load]
        entries.append(
            {"activity": stop.activity, "stop": problem.called(stop.node)}
            | {key: plain(getattr(stop, key)) for key in keys}
            | {"load": load if len(load) > 1 else load[0]}
        )
    duration = {"duration": plain(float(driven.timetable.duration))} if keys else {}
    return {"distance": plain(float(sum(driven.legs))), **duration, "stops": entries}
