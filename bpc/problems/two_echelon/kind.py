"""Two-echelon routing as a kind of problem."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from bpc.framework import Description, Kind, Report, Route, Source, Verdict
from bpc.framework.files import Notation
from bpc.framework.options import CUSTOMERS, MAX_VEHICLES, ROUNDING
from bpc.problems.routing.reasons import plain_reasons
from bpc.problems.two_echelon import picture, reading, report
from bpc.problems.two_echelon.check import check_two_echelon
from bpc.problems.two_echelon.notation import TruckNotation
from bpc.problems.two_echelon.problem import TRUCK, TwoEchelonProblem
from bpc.problems.two_echelon.reasons import supply_reasons

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from bpc.framework import Model


class TwoEchelon(Kind[TwoEchelonProblem]):
    """Trucks supply satellites, from which small vehicles serve the customers."""

    name, problem, trusted = "two-echelon", TwoEchelonProblem, True
    options = (MAX_VEHICLES, ROUNDING, CUSTOMERS)

    def recognise(self, source: Source) -> bool:
        return reading.looks_like_two_echelon(source.lines())

    def read(self, source: Source, **options: Any) -> TwoEchelonProblem:
        return reading.with_options(reading.parse_two_echelon(source.text, source.name), **options)

    def check(self, problem: TwoEchelonProblem, routes: Mapping[int, Route]) -> Verdict:
        return check_two_echelon(problem, routes)

    def model(self, problem: TwoEchelonProblem) -> "Model":
        from bpc.problems.two_echelon.model import TwoEchelonModel

        return TwoEchelonModel(problem)

    def reasons(self, problem: TwoEchelonProblem) -> Sequence[str]:
        return [*plain_reasons(problem.second_level), *supply_reasons(problem)]

    def describe(self, problem: TwoEchelonProblem) -> Description:
        return report.describe(problem)

    def report(self, problem: TwoEchelonProblem, routes: Sequence[Route]) -> Report:
        return report.report(problem, routes)

    def notation(self, problem: TwoEchelonProblem) -> Notation:
        return TruckNotation([*problem.satellite_nodes, TRUCK], int)

    def draw(self, problem: TwoEchelonProblem, routes: Sequence[Route], axes: "Axes") -> None:
        picture.draw(problem, routes, axes)
