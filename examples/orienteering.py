"""Team orienteering: a few paths of limited length, from one point to another, collect scores.

bpc minimises, so the cost is the score that is left out. Each point is an item with its score as
the penalty. Try it with ``python examples/orienteering.py examples/formats/orienteering.txt``.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from bpc.framework import (
    Description,
    Fleet,
    Formulation,
    InputError,
    Kind,
    Problem,
    Report,
    Route,
    Verdict,
    run_command,
)
from bpc.framework.checks import allowance, check_cover, exceeds
from bpc.framework.drawing import RouteMap, Trail
from bpc.framework.files import Rows, euclidean, table
from bpc.framework.numbers import common_step
from bpc.framework.words import amount
from pricing import Network, Resource


@dataclass(frozen=True)
class Orienteering(Problem):
    """Paths go from the first point to the last. The others are numbered from 1."""

    name: str
    points: np.ndarray
    scores: dict[int, float]
    vehicles: int
    longest: float


class TeamOrienteering(Kind):
    name, problem = "orienteering", Orienteering

    def recognise(self, source):
        return [line.text.split()[0] for line in source.head[:3]] == ["n", "m", "tmax"]

    def read(self, source):
        rows, settings = Rows(source.text), {}
        for key in ("n", "m", "tmax"):
            line = rows.line(key)
            if not line.text.startswith(key):
                raise line.error(f"expected {key} and its value")
            read = line.value if key == "tmax" else line.whole
            settings[key] = read(line.text.removeprefix(key), key)
        if settings["n"] < 2:
            raise InputError("n must be at least 2, for the start and the end")
        places = [rows.take(f"point {k}", ("x", "y", "score")) for k in range(settings["n"])]
        rows.finish()
        for end in places[0], places[-1]:
            end.require_depot("score")
        scores = {k: place.values["score"] for k, place in enumerate(places[1:-1], 1)}
        points = table(places, "x", "y")
        return Orienteering(source.name, points, scores, settings["m"], settings["tmax"])

    def check(self, problem, routes):
        points, scores = problem.points, problem.scores
        faults = check_cover("point", scores, routes.values(), optional=scores)
        if len(routes) > problem.vehicles:
            faults.append(f"there are {len(routes)} paths for {problem.vehicles} vehicles")
        priced = []
        for number, route in routes.items():
            path = [0, *(visit for visit in route.visits if visit in scores), -1]
            length = sum(np.linalg.norm(points[i] - points[j]) for i, j in pairwise(path))
            if exceeds(length, problem.longest):
                faults.append(f"route {number} has length {length:.9g}, over {problem.longest}")
            priced.append(Route(route.vehicle, route.visits, 0.0))
        visited = {visit for route in priced for visit in route.visits}
        return Verdict.of(priced, faults, [scores[k] for k in scores.keys() - visited])

    def formulate(self, problem):
        # Row 0 of a matrix is the start of a path, and column 0 its end.
        size = len(problem.points) - 1
        length = euclidean(problem.points)[:size, [size, *range(1, size)]]
        limit = problem.longest + allowance(problem.longest)
        reach = Resource(length, lower=np.zeros(size), upper=np.full(size, limit))
        fleet = Fleet(Network(np.zeros((size, size)), [reach]), 0, problem.vehicles)
        step = common_step(list(problem.scores.values()))
        return Formulation([fleet], cost_step=step, penalties=problem.scores)

    def describe(self, problem):
        facts = [f"{len(problem.scores)} points", f"paths of at most {amount(problem.longest)}"]
        return Description(facts, f"at most {problem.vehicles} vehicles")

    def report(self, problem, routes):
        gains = [sum(problem.scores[visit] for visit in route.visits) for route in routes]
        plan = [
            f"Path {number} (score {amount(gain)}): {' '.join(map(str, route.visits))}"
            for number, (route, gain) in enumerate(zip(routes, gains, strict=True), 1)
        ]
        parts = f"the score left out; the score gained is {amount(sum(gains))}"
        return Report(plan, parts, data={"score": sum(gains)})

    def draw(self, problem, routes, axes):
        end = len(problem.points) - 1
        trails = [Trail(route.visits, 0, end) for route in routes]
        names = {point: [amount(score)] for point, score in problem.scores.items()}
        RouteMap(trails, names, [0, end], "start and end").draw(axes, problem.points)


if __name__ == "__main__":
    run_command(TeamOrienteering)
