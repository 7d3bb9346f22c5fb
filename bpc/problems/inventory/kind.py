"""Inventory routing as a kind of problem."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from bpc.framework import Description, Kind, Report, Route, Source, Verdict
from bpc.framework.drawing import draw_days
from bpc.framework.files import DayNotation, Notation
from bpc.framework.options import MAX_VEHICLES, ROUNDING
from bpc.problems.inventory import report
from bpc.problems.inventory.check import check_inventory
from bpc.problems.inventory.problem import InventoryProblem
from bpc.problems.inventory.reading import looks_like_irp, parse_irp

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from bpc.framework import Model


class Inventory(Kind[InventoryProblem]):
    """The days and the amounts of deliveries are decisions too."""

    name, problem, trusted = "inventory", InventoryProblem, True
    formats, options = ("irp",), (MAX_VEHICLES, ROUNDING)

    def recognise(self, source: Source) -> bool:
        return looks_like_irp(source.head)

    def read(self, source: Source, **options: Any) -> InventoryProblem:
        return parse_irp(source.text, source.name, **options)

    def check(self, problem: InventoryProblem, routes: Mapping[int, Route]) -> Verdict:
        return check_inventory(problem, routes)

    def model(self, problem: InventoryProblem) -> "Model":
        from bpc.problems.inventory.model import InventoryModel

        return InventoryModel(problem)

    def reasons(self, problem: InventoryProblem) -> Sequence[str]:
        return list(report.reasons(problem))

    def describe(self, problem: InventoryProblem) -> Description:
        return report.describe(problem)

    def report(self, problem: InventoryProblem, routes: Sequence[Route]) -> Report:
        return report.report(problem, routes)

    def notation(self, problem: InventoryProblem) -> Notation:
        return DayNotation(problem.days, deliveries=True)

    def draw(self, problem: InventoryProblem, routes: Sequence[Route], axes: "Axes") -> None:
        draw_days(axes, routes, problem.coordinates, problem.distance)
