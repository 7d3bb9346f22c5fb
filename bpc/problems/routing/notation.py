"""Routes in solution files, as the publishers of each family of instances write them."""

import re
from collections.abc import Iterable, Sequence
from decimal import ROUND_HALF_EVEN

from bpc.framework import InputError, Route
from bpc.framework.checks import written
from bpc.framework.files import Line, Notation, StatedSolution, spelling, split_entries
from bpc.framework.words import amount, counted
from bpc.problems.routing.check.route import drive
from bpc.problems.routing.check.verdict import nodes_of
from bpc.problems.routing.problem import RoutingProblem

_TOUR_KEYWORDS = ("NAME", "COMMENT", "TYPE", "DIMENSION", "TOUR_SECTION")
# LKH puts a penalty before the cost.
_TOUR_COST = re.compile(r"^\s*COMMENT\s*:\s*(?:Cost|Length)\s*=\s*(?:\d+_)?(\d{1,18})\s*$", re.M)


class RoutingNotation(Notation):
    """Visits are the problem's names or numbers."""

    def __init__(self, problem: RoutingProblem, vehicles: Sequence[str]) -> None:
        super().__init__(vehicles, type(problem.called(0)))
        self._problem, self._numbered = problem, problem.conventions.vehicles

    def sol_lines(self, routes: Sequence[Route]) -> Iterable[tuple[str | None, Iterable[str]]]:
        waiting, lines = list(routes), list[tuple[str | None, Iterable[str]]]()
        for vehicle in self._numbered:
            if waiting:
                index = next((k for k, own in enumerate(waiting) if own.vehicle == vehicle), None)
                lines.append((None, () if index is None else self.words(waiting.pop(index))))
        return [*lines, *super().sol_lines(waiting)]

    def sol_route(self, line: Line, number: int, vehicle: str | None) -> Route:
        if vehicle is None and self._numbered:
            if not 1 <= number <= len(self._numbered):
                count = counted(len(self._numbered), "vehicle")
                raise line.error(f"route {number} needs vehicle {number}, but there are {count}")
            vehicle = self._numbered[number - 1]
        return super().sol_route(line, number, vehicle)

    def respelt(self, routes: Sequence[Route]) -> list[Route]:
        spelt = spelling(self._problem.nodes if self.visit is str else ())
        return [Route(r.vehicle, [*map(spelt, r.visits)]) for r in super().respelt(routes)]

    def other_form(self, text: str) -> StatedSolution | None:
        if not re.search(r"^\s*TOUR_SECTION", text, re.M | re.I):
            return None
        problem, nodes = self._problem, self._tour(text)
        start = nodes.index(0) if 0 in nodes else 0
        trips: list[list[int]] = [[]]
        for node in nodes[start:] + nodes[:start]:
            trips[-1].append(node) if node else trips.append([])
        routes, turned, kind = [], 0, problem.fleet[0]
        for trip in filter(None, trips):
            forward, backward = drive(problem, kind, trip), drive(problem, kind, trip[::-1])
            if forward.faults and not backward.faults and sum(forward.legs) == sum(backward.legs):
                trip, turned = trip[::-1], turned + 1
            routes.append(Route(kind.name, [*map(problem.called, trip)]))
        notes = [f"{counted(turned, 'route')} of the tour had to be read in reverse"] * (turned > 0)
        cost = _TOUR_COST.search(text)
        return StatedSolution(routes, float(cost[1]) if cost else None, tuple(notes))

    def published_cost(self, cost: float, routes: Sequence[Route]) -> tuple[float, str] | None:
        problem, conventions = self._problem, self._problem.conventions
        if conventions.cost_scale == 1:
            return None
        scale, kinds = written(conventions.cost_scale), {kind.name: kind for kind in problem.fleet}
        scaled, words = written(cost) * scale, f"{amount(float(scale))} times the cost"
        if not conventions.rounds_legs or problem.multi_trip:
            return float(scaled), words
        for route in routes:
            for leg in drive(problem, kinds[route.vehicle], nodes_of(problem, route)).legs:
                scaled += (leg * scale).to_integral_value(ROUND_HALF_EVEN) - leg * scale
        return round(float(scaled), 4), f"{words}, with each leg rounded"

    def _tour(self, text: str) -> list[int]:
        """Return the nodes of a tour, in which each id beyond the file's last is the depot too."""
        problem = self._problem
        if len(self.vehicles) > 1 or problem.multi_trip:
            raise InputError("a tour does not say which vehicle drives a route; use a .sol file")
        ids = problem.conventions.ids or range(1, len(problem.distance) + 1)
        known, last, nodes = {own: node for node, own in enumerate(ids)}, max(ids), list[int]()
        is_over = False
        for line in split_entries(text, _TOUR_KEYWORDS, {})["TOUR_SECTION"].rows:
            for own in (line.whole(word, "a node id", least=-1) for word in line.text.split()):
                if own >= 0 and (is_over or (own not in known and own < last)):
                    raise line.error(
                        "a second tour begins" if is_over else f"there is no node {own}"
                    )
                is_over = own < 0
                nodes += [] if is_over else [known.get(own, 0)]
        return nodes
