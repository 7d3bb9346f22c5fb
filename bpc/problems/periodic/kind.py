"""Periodic routing as a kind of problem."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from bpc.framework import Description, Kind, Report, Route, Source, Verdict
from bpc.framework.drawing import draw_days
from bpc.framework.files import Notation
from bpc.framework.options import MAX_DURATION, MAX_VEHICLES, ROUNDING
from bpc.problems.periodic import report
from bpc.problems.periodic.check import check_periodic
from bpc.problems.periodic.problem import PeriodicProblem
from bpc.problems.periodic.reading import PeriodicNotation, looks_like_pvrp, parse_pvrp

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from bpc.framework import Model


class Periodic(Kind[PeriodicProblem]):
    """Customers are visited on patterns of days."""

    name, problem, trusted = "periodic", PeriodicProblem, True
    formats, options = ("pvrp",), (MAX_VEHICLES, MAX_DURATION, ROUNDING)

    def recognise(self, source: Source) -> bool:
        return looks_like_pvrp(source.head)

    def read(self, source: Source, **options: Any) -> PeriodicProblem:
        return parse_pvrp(source.text, source.name, **options)

    def check(self, problem: PeriodicProblem, routes: Mapping[int, Route]) -> Verdict:
        return check_periodic(problem, routes)

    def model(self, problem: PeriodicProblem) -> "Model":
        from bpc.problems.periodic.model import PeriodicModel

        return PeriodicModel(problem)

    def reasons(self, problem: PeriodicProblem) -> Sequence[str]:
        return list(report.reasons(problem))

    def describe(self, problem: PeriodicProblem) -> Description:
        return report.describe(problem)

    def report(self, problem: PeriodicProblem, routes: Sequence[Route]) -> Report:
        return report.report(problem, routes)

    def notation(self, problem: PeriodicProblem) -> Notation:
        return PeriodicNotation(problem.days)

    def draw(self, problem: PeriodicProblem, routes: Sequence[Route], axes: "Axes") -> None:
        draw_days(axes, routes, problem.coordinates, problem.distance)
