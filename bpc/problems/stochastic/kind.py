"""Routing with stochastic service times as a kind of problem."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from bpc.framework import Description, Kind, Option, Report, Route, Source, Verdict
from bpc.framework.drawing import RouteMap, Trail, map_points
from bpc.framework.files import Notation
from bpc.framework.options import VEHICLES
from bpc.problems.stochastic import report
from bpc.problems.stochastic.check import check_stochastic
from bpc.problems.stochastic.generator import generate_stochastic
from bpc.problems.stochastic.problem import StochasticProblem
from bpc.problems.stochastic.reading import TYPE, looks_like_vrpsst, parse_vrpsst, vrpsst_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from bpc.framework import Model

RISKY = 0.05  # a visit that fails as often is marked on the map


class Stochastic(Kind[StochasticProblem]):
    """Fixed routes, whose vehicles go home and come back if a service does not fit."""

    name, problem, trusted = TYPE, StochasticProblem, True
    options = (VEHICLES,)
    generator_options = (
        Option("customers", "in a square around the depot", int, "N", least=1, default=20),
        Option("vehicles", "each with one route", int, "K", least=1, default=3),
        Option("values", "that each service time may take", int, "N", least=1, default=2),
        Option(
            "load", "expected work, as a share of the working time", float, "SHARE", default=1.0
        ),
        Option("seed", "of the random choices", int, "N", default=0),
    )

    def recognise(self, source: Source) -> bool:
        return looks_like_vrpsst(source.text)

    def read(self, source: Source, **options: Any) -> StochasticProblem:
        return parse_vrpsst(source.text, source.name, **options)

    def check(self, problem: StochasticProblem, routes: Mapping[int, Route]) -> Verdict:
        return check_stochastic(problem, routes)

    def model(self, problem: StochasticProblem) -> "Model":
        from bpc.problems.stochastic.model import StochasticModel

        return StochasticModel(problem)

    def reasons(self, problem: StochasticProblem) -> Sequence[str]:
        return list(report.reasons(problem))

    def describe(self, problem: StochasticProblem) -> Description:
        return report.describe(problem)

    def report(self, problem: StochasticProblem, routes: Sequence[Route]) -> Report:
        return report.report(routes)

    def notation(self, problem: StochasticProblem) -> Notation:
        return Notation(visit=int)

    def draw(self, problem: StochasticProblem, routes: Sequence[Route], axes: "Axes") -> None:
        names, risky = {node: [str(node)] for node in range(1, problem.customers + 1)}, set()
        for route in routes:
            for visit, chance in zip(
                route.visits, route.details["failure_probabilities"], strict=True
            ):
                if chance >= RISKY:
                    names[visit] = [f"{visit}: {chance:.0%}"]
                    risky.add(visit)
        scene = RouteMap(
            [Trail(route.visits) for route in routes], names, marked=risky, mark="may fail"
        )
        scene.draw(axes, map_points(axes, problem.coordinates, problem.travel_cost))

    def generate(self, **options: Any) -> str:
        return vrpsst_text(generate_stochastic(**options))
