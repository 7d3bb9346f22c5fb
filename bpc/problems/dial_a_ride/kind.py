"""Dial-a-ride as a kind of problem."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from bpc.framework import Description, Kind, Report, Route, Source, Verdict
from bpc.framework.drawing import RouteMap, Trail, map_points
from bpc.framework.files import Notation
from bpc.framework.options import MAX_DURATION, MAX_VEHICLES, ROUNDING
from bpc.problems.dial_a_ride import report
from bpc.problems.dial_a_ride.check import check_dial_a_ride
from bpc.problems.dial_a_ride.problem import DialARideProblem
from bpc.problems.dial_a_ride.reading import looks_like_darp, parse_darp

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from bpc.framework import Formulation


class DialARide(Kind[DialARideProblem]):
    """Pickup and delivery with limits on the rides."""

    name, problem, trusted = "dial-a-ride", DialARideProblem, True
    formats, options = ("darp",), (MAX_VEHICLES, MAX_DURATION, ROUNDING)

    def recognise(self, source: Source) -> bool:
        return looks_like_darp(source)

    def read(self, source: Source, **options: Any) -> DialARideProblem:
        return parse_darp(source.text, source.name, **options)

    def check(self, problem: DialARideProblem, routes: Mapping[int, Route]) -> Verdict:
        return check_dial_a_ride(problem, routes)

    def formulate(self, problem: DialARideProblem) -> "Formulation":
        from bpc.problems.dial_a_ride.model import formulate

        return formulate(problem)

    def reasons(self, problem: DialARideProblem) -> Sequence[str]:
        return list(report.reasons(problem))

    def describe(self, problem: DialARideProblem) -> Description:
        return report.describe(problem)

    def report(self, problem: DialARideProblem, routes: Sequence[Route]) -> Report:
        return report.report(routes)

    def notation(self, problem: DialARideProblem) -> Notation:
        return Notation(visit=int)

    def rows(
        self, problem: DialARideProblem, routes: Sequence[Route]
    ) -> Iterable[Mapping[str, Any]]:
        return report.rows(problem, routes)

    def draw(self, problem: DialARideProblem, routes: Sequence[Route], axes: "Axes") -> None:
        trails = [Trail(route.visits, 0, problem.end) for route in routes]
        names, pickups = (
            {stop: [str(stop)] for stop in problem.stops},
            problem.stops[: problem.requests],
        )
        scene = RouteMap(trails, names, sorted({0, problem.end}), "depot", pickups, "pickup")
        scene.draw(axes, map_points(axes, problem.coordinates, problem.distance))
