"""Electric vehicles with time windows (Schneider, Stenger and Goeke, 2014): fewest, then shortest.

A station is a vertex that serves no item, so a route may charge there as often as it likes.
Try it with ``python examples/electric.py examples/formats/electric.txt``.
"""

import math
import re
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bpc.framework import (
    Description,
    Fleet,
    Formulation,
    InputError,
    Kind,
    Load,
    Problem,
    Route,
    Verdict,
    run_command,
)
from bpc.framework.checks import allowance, check_cover, exceeds, total
from bpc.framework.drawing import RouteMap, Trail
from bpc.framework.files import euclidean
from bpc.framework.runs import run_fewest_first
from pricing import CustomResource, Network, Resource


class Place(NamedTuple):
    kind: str  # d for the depot, f for a station, c for a customer
    x: float
    y: float
    demand: float
    ready: float
    due: float
    service: float


@dataclass(frozen=True)
class Electric(Problem):
    name: str
    places: dict[str, Place]  # the depot comes first
    battery: float
    capacity: float
    use: float  # of charge, for a unit of distance
    charging: float  # time for a unit of charge
    speed: float


def drive(state, tail, head, data):
    """The state is the time at which a vehicle can leave, and the charge that it has used."""
    time, energy, ready, due, service, charging, battery = data
    start, used = max(state[0] + time[tail, head], ready[head]), state[1] + energy[tail, head]
    is_station = charging[head] >= 0
    state[0] = start + service[head] + (charging[head] * used if is_station else 0.0)
    state[1] = 0.0 if is_station else used
    return 0.0 if start <= due[head] and used <= battery else np.inf


class ElectricRouting(Kind):
    name, problem = "electric", Electric

    def recognise(self, source):
        return source.head[0].text.startswith("StringID")

    def read(self, source):
        places, settings = {}, {}
        for line in list(source.lines())[1:]:
            name, *words = line.text.split()
            if name in places or name in settings:
                raise line.error(f"{name} is given twice")
            if match := re.fullmatch(r"[QCrgv] .*/(.*)/", line.text):
                settings[name] = line.value(match[1], name)
            elif len(words) == 7 and words[0] in (("f", "c") if places else ("d",)):
                fields = zip(words[1:], Place._fields[1:], strict=True)
                numbers = (line.value(word, key, signed=key in "xy") for word, key in fields)
                places[name] = Place(words[0], *numbers)
            else:
                raise line.error("expected a name, d (only at first), f or c, and six numbers")
        if len(settings) < 5 or not settings["v"] or not places:
            raise InputError("a depot and all of Q, C, r, g and v are needed, and v is not 0")
        return Electric(source.name, places, *(settings[key] for key in "QCrgv"))

    def check(self, problem, routes):
        depot, *others = places = problem.places
        stations = {name for name in others if places[name].kind == "f"}
        stops = [Route("", [v for v in r.visits if v not in stations]) for r in routes.values()]
        faults = check_cover("customer", [n for n in others if n not in stations], stops)
        priced = []
        for number, route in routes.items():
            path = [depot, *(visit for visit in route.visits if visit in others), depot]
            time, used, length = places[depot].ready, 0.0, 0.0
            for tail, head in pairwise(path):
                place, leg = places[head], math.dist(places[tail][1:3], places[head][1:3])
                time, used = max(time + leg / problem.speed, place.ready), used + leg * problem.use
                if exceeds(time, place.due) or exceeds(used, problem.battery):
                    faults.append(f"route {number} reaches {head} too late, or with no charge")
                time, length = time + place.service, length + leg
                if head in stations:
                    time, used = time + used * problem.charging, 0.0
            if exceeds(total(places[name].demand for name in path[1:-1]), problem.capacity):
                faults.append(f"route {number} is overloaded")
            priced.append(Route(route.vehicle, route.visits, length))
        return Verdict.of(priced, faults)

    def formulate(self, problem):
        columns = zip(*problem.places.values(), strict=True)
        kind, x, y, demand, ready, due, service = map(np.array, columns)
        distance, items = euclidean(np.c_[x, y]), np.cumsum(kind == "c") * (kind == "c")
        due, battery, capacity = (
            limit + np.vectorize(allowance)(limit)
            for limit in (due, problem.battery, problem.capacity)
        )
        time, charging = distance / problem.speed, np.where(kind == "f", problem.charging, -1.0)
        data = time, distance * problem.use, ready, due, service, charging, battery
        resources = [
            Resource.time(time, np.c_[ready, due], service * (kind != "d")),  # it orders the labels
            Resource.load(demand, capacity),
            CustomResource(drive, [ready[0], 0], data),
        ]
        network = Network(distance, resources, names=list(problem.places), items=items)
        load = Load(np.append(0, demand[items > 0]), capacity)
        return Formulation([Fleet(network, 0, items.max())], loads=[load])

    def solve(self, problem, run):
        return run_fewest_first(run)

    def describe(self, problem):
        return Description([f"{len(problem.places)} places"], "as few vehicles as possible")

    def draw(self, problem, routes, axes):
        names, places = list(problem.places), list(problem.places.values())
        trails = [Trail([names.index(visit) for visit in route.visits]) for route in routes]
        stations = [k for k, place in enumerate(places) if place.kind == "f"]
        labels = {k: [name] for k, name in enumerate(names) if k}
        points = [(place.x, place.y) for place in places]
        RouteMap(trails, labels, marked=stations, mark="station").draw(axes, points)


if __name__ == "__main__":
    run_command(ElectricRouting)
