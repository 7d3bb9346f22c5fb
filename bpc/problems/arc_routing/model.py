"""Formulation of arc routing: a fleet for each class, and an item for each required street."""

import math
from functools import partial

import numpy as np

from bpc.framework import Fleet, Formulation, Load, NamedModel, check
from bpc.framework.checks import total
from bpc.framework.numbers import Floats, Units, common_step
from bpc.problems.arc_routing.borders import Borders
from bpc.problems.arc_routing.deadheading import Deadheading
from bpc.problems.arc_routing.problem import ArcRoutingProblem
from bpc.problems.arc_routing.stops import Stops
from bpc.problems.arc_routing.vehicles import VehicleClass
from pricing import Network, Resource


class ArcRoutingModel(NamedModel):
    """Arcs cost their deadheading alone, since every solution pays the same for service."""

    def __init__(self, problem: ArcRoutingProblem) -> None:
        stops, fleet = Stops(problem), problem.fleet
        units = Units(problem.demand, [kind.capacity or 0 for kind in fleet])
        demand = units(problem.demand * problem.required)
        rooms = [min(units.limit(kind.capacity), float(demand.sum())) for kind in fleet]
        load = Load(np.append(0, demand[stops.tasks]), max(rooms))
        tasks = len(stops.tasks)
        needed = min(tasks, 1)
        if 0 < load.capacity < demand.sum() and not problem.disposal_sites:
            needed = math.ceil(demand.sum() / load.capacity - 1e-9)
        fleets = [
            Fleet(
                _network(stops, kind, stops.on_stops(demand), room),
                max(kind.min_count, needed * (len(fleet) == 1)),
                tasks if kind.max_count is None else min(kind.max_count, tasks),
                kind.name,
            )
            for kind, room in zip(fleet, rooms, strict=True)
        ]
        if load.capacity >= demand.sum():  # its cuts then only forbid subtours
            load = Load(np.minimum(np.arange(tasks + 1.0), 1), max(tasks, 1))
        service, fixed = problem.service_cost[stops.tasks], [kind.fixed_cost for kind in fleet]
        step = common_step(problem.cost, service, fixed)
        formulation = Formulation(fleets, step, [load], items=tasks, base_cost=total(service))
        plugins = [Deadheading(stops, Borders(stops, load))]
        super().__init__(problem.name, formulation, partial(check, problem), plugins)
        self._fixed = np.array(fixed), tasks
        paid = np.concatenate([problem.cost, service, fixed])
        self._least = max(formulation.base_cost, paid.min(initial=np.inf, where=paid > 0))

    def least_travel(self, cost: float) -> float:
        """Return the least part of a solution's cost that is not fixed."""
        fixed, routes = self._fixed
        return min(max(cost - routes * fixed[fixed <= cost].max(initial=0), self._least), abs(cost))


def _network(stops: Stops, kind: VehicleClass, demand: Floats, room: float) -> Network:
    cost, time = map(stops.on_legs, stops.lengths[kind.name])
    # By halves, so that a route and its reverse stay alike.
    cost[0] += kind.fixed_cost / 2
    cost[:, 0] += kind.fixed_cost / 2
    barred = np.array([s >= 0 and not kind.may_serve(s) for s in stops.streets]) | (demand > room)
    cost[barred] = cost[:, barred] = np.inf
    if len(sites := stops.sites):
        cost[stops.items > 0, 0] = cost[np.ix_(np.append(0, sites), sites)] = np.inf
    resources = [Resource.load(np.minimum(demand, room), room, sites.tolist())]
    if kind.max_duration is not None:
        day = _working_day(stops, kind.max_duration, time)
        cost[day.consumption > day.upper[0] + day.tolerance] = np.inf
        # Labels are ordered by the first resource, which should be tight and is never reset.
        resources.insert(0 if len(sites) or room >= demand.sum() / 2 else 1, day)
    return Network(cost, resources, names=stops.names, items=stops.items)


def _working_day(stops: Stops, length: float, legs: Floats) -> Resource:
    problem = stops.problem
    units = Units(problem.time, problem.service_time, [problem.disposal_time, length])
    half = units(stops.on_stops(problem.service_time)) / 2
    half[stops.sites] = units(problem.disposal_time) / 2
    consumption = units(legs) + (half[:, None] + half)
    longest = consumption.max(axis=1, initial=0, where=np.isfinite(consumption))
    # A route may unload after each street.
    limit = min(units.limit(length), longest.sum() + len(stops.tasks) * longest[stops.sites].sum())
    size = len(half)
    return Resource(np.minimum(consumption, 2 * limit + 1), np.zeros(size), np.full(size, limit))
