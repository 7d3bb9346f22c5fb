"""Arc routing as a kind of problem."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from bpc.framework import Description, Kind, Report, Route, Source, Verdict
from bpc.framework.files import Notation
from bpc.framework.options import MAX_DURATION, MAX_VEHICLES, VEHICLES
from bpc.problems.arc_routing import picture, report
from bpc.problems.arc_routing.check import check_arc_routing
from bpc.problems.arc_routing.problem import ArcRoutingProblem
from bpc.problems.arc_routing.reading import looks_like_carp, parse_carp

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from bpc.framework import Model


class ArcRouting(Kind[ArcRoutingProblem]):
    """Vehicles serve streets."""

    name, problem, trusted = "arc-routing", ArcRoutingProblem, True
    formats, options = ("carp",), (VEHICLES, MAX_VEHICLES, MAX_DURATION)

    def recognise(self, source: Source) -> bool:
        return looks_like_carp(source.head)

    def read(self, source: Source, **options: Any) -> ArcRoutingProblem:
        return parse_carp(source.text, source.name, **options)

    def check(self, problem: ArcRoutingProblem, routes: Mapping[int, Route]) -> Verdict:
        return check_arc_routing(problem, routes)

    def model(self, problem: ArcRoutingProblem) -> "Model":
        from bpc.problems.arc_routing.model import ArcRoutingModel

        return ArcRoutingModel(problem)

    def reasons(self, problem: ArcRoutingProblem) -> Sequence[str]:
        return list(report.reasons(problem))

    def describe(self, problem: ArcRoutingProblem) -> Description:
        return report.describe(problem)

    def report(self, problem: ArcRoutingProblem, routes: Sequence[Route]) -> Report:
        return report.report(problem, routes)

    def notation(self, problem: ArcRoutingProblem) -> Notation:
        return Notation([kind.name for kind in problem.fleet], tuple)

    def draw(self, problem: ArcRoutingProblem, routes: Sequence[Route], axes: "Axes") -> None:
        picture.draw(problem, routes, axes)
