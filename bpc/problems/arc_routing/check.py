"""The rules and costs of arc routing."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from bpc.framework import Route, Verdict
from bpc.framework.checks import exceeds, written
from bpc.framework.words import plain
from bpc.problems.arc_routing.problem import ArcRoutingProblem
from bpc.problems.arc_routing.vehicles import VehicleClass
from bpc.problems.arc_routing.ways import Junction, Step


def check_arc_routing(problem: ArcRoutingProblem, routes: Mapping[int, Route]) -> Verdict:
    """Validate numbered routes, and follow each street by street."""
    kinds = {kind.name: kind for kind in problem.fleet}
    services = problem.services | {step: step for step in problem.services.values()}
    served = Counter(services[v][2] for r in routes.values() for v in r.visits if v in services)
    violations = [
        f"street {_named(problem, street)} is "
        + (f"served {served[street]} times" if served[street] else "not served")
        for street, required in enumerate(problem.required)
        if required and served[street] != 1
    ]
    violations += _fleet_faults(problem, routes)
    priced = []
    for number, route in routes.items():
        if route.vehicle not in kinds:
            violations.append(f"route {number}: there is no vehicle {route.vehicle!r}")
            continue
        drive = _Drive(problem, kinds[route.vehicle])
        for visit in route.visits:
            if visit in services:
                drive.serve(services[visit])
            elif visit in [(site,) for site in problem.disposal_sites]:
                drive.dispose(visit[0])
            else:
                drive.faults.append(_unknown(problem, visit))
        priced.append(drive.finished(route))
        violations += (f"route {number}: {fault}" for fault in drive.faults)
    return Verdict.of(priced, violations)


class _Drive:
    """A vehicle on its way."""

    def __init__(self, problem: ArcRoutingProblem, kind: VehicleClass) -> None:
        self._problem, self._kind, self._here = problem, kind, problem.depot
        self._cost, self._time = written(kind.fixed_cost), Decimal(0)
        self._load: Decimal | None = None  # until a trip has served a street
        self._loads: list[Decimal] = []
        self._path: list[dict[str, Any]] = []
        self.faults: list[str] = []

    def serve(self, step: Step) -> None:
        problem, (start, _, street) = self._problem, step
        if not self._kind.may_serve(street):
            name = self._kind.name
            self.faults.append(f"class {name!r} may not serve street {_named(problem, street)}")
        self._go_to(start)
        self._follow(step, "serve", problem.service_cost[street], problem.service_time[street])
        self._load = (self._load or 0) + written(problem.demand[street])

    def dispose(self, site: Junction) -> None:
        if self._load is None:
            self.faults.append(f"it unloads at {site!r}, but has served no street on this trip")
        self._go_to(site)
        self._time += written(self._problem.disposal_time)
        self._path.append({"action": "unload", "from": site, "to": site, "street": None})
        self._end_trip()

    def finished(self, route: Route) -> Route:
        if self._load is not None:
            if self._problem.disposal_sites:
                self.faults.append("it goes home without unloading at a disposal site")
            self._end_trip()
        self._go_to(self._problem.depot)
        time, limit = float(self._time), self._kind.max_duration
        if limit is not None and exceeds(self._time, limit):
            self.faults.append(f"duration {time:.15g} exceeds the limit {limit:.15g}")
        loads = [plain(float(load)) for load in self._loads]
        details = {"loads": loads, "duration": plain(time), "path": self._path}
        return Route(route.vehicle, route.visits, float(self._cost), details=details)

    def _end_trip(self) -> None:
        load, capacity = self._load or Decimal(0), self._kind.capacity
        if capacity is not None and exceeds(load, capacity):
            self.faults.append(f"load {float(load):.15g} exceeds the capacity {capacity:.15g}")
        self._loads.append(load)
        self._load = None

    def _go_to(self, junction: Junction) -> None:
        problem = self._problem
        steps = problem.ways[self._kind.name].steps(self._here, junction)
        if steps is None:
            self.faults.append(f"there is no way from {self._here!r} to {junction!r}")
            self._cost, self._here = Decimal(math.inf), junction
        for step in steps or ():
            self._follow(step, "travel", problem.cost[step[2]], problem.time[step[2]])

    def _follow(self, step: Step, action: str, cost: float, time: float) -> None:
        start, self._here, street = step
        self._cost, self._time = self._cost + written(cost), self._time + written(time)
        self._path.append({"action": action, "from": start, "to": self._here, "street": street})


def _fleet_faults(problem: ArcRoutingProblem, routes: Mapping[int, Route]) -> Iterator[str]:
    counts = Counter(route.vehicle for route in routes.values())
    for kind in problem.fleet:
        whose = f" of class {kind.name!r}" if problem.vehicle_classes else ""
        has = f"the number of routes{whose} is {counts[kind.name]}"
        if counts[kind.name] < kind.min_count:
            yield f"{has}, but must be at least {kind.min_count}"
        if kind.max_count is not None and counts[kind.name] > kind.max_count:
            yield f"{has}, but the limit is {kind.max_count}"


def _named(problem: ArcRoutingProblem, street: int) -> str:
    return f"{street} {list(problem.streets[street])}"


def _unknown(problem: ArcRoutingProblem, visit: Any) -> str:
    if not isinstance(visit, tuple) or not 1 <= len(visit) <= 3:
        return f"a visit is a street as [from, to], or a disposal site as [site], not {visit!r}"
    if len(visit) == 1:
        return f"there is no disposal site {visit[0]!r}"
    if alike := [step for step in problem.services.values() if step[:2] == visit]:
        return f"{list(visit)} may be several streets; name one, as in {list(alike[0])}"
    return f"no required street can be served as {list(visit)}"
