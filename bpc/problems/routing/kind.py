"""Vehicle routing as a kind of problem."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bpc.framework import (
    Description,
    InputError,
    Kind,
    Option,
    Problem,
    Report,
    Result,
    Route,
    Source,
    Verdict,
)
from bpc.framework.checks import priced_routes
from bpc.framework.drawing import map_points
from bpc.framework.files import Notation
from bpc.framework.options import CUSTOMERS, MAX_DURATION, MAX_VEHICLES, ROUNDING, VEHICLES
from bpc.problems.routing import report
from bpc.problems.routing.baselines import BASELINES
from bpc.problems.routing.check.verdict import routing_verdict
from bpc.problems.routing.formats.cvrplib import parse_cvrplib
from bpc.problems.routing.formats.data import Options
from bpc.problems.routing.formats.hfvrp import parse_hfvrp
from bpc.problems.routing.formats.mdvrp import parse_mdvrp
from bpc.problems.routing.formats.pdptw import parse_li_lim, parse_ropke_cordeau
from bpc.problems.routing.formats.recognition import recognise
from bpc.problems.routing.formats.solomon import parse_solomon
from bpc.problems.routing.formats.tsptw import parse_tsptw
from bpc.problems.routing.formats.vrpb import parse_vrpb, parse_vrpb_csv
from bpc.problems.routing.notation import RoutingNotation
from bpc.problems.routing.picture import route_map
from bpc.problems.routing.plans.listings import plan_rows
from bpc.problems.routing.problem import OBJECTIVES, RoutingProblem
from bpc.problems.routing.reasons import plain_reasons
from bpc.problems.routing.tables.layout import LAYOUTS, looks_like_stops

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from bpc.framework import Model
    from bpc.framework.runs import Run

# A new format needs a line here and a rule in `recognise`. A parser gets the text and a name.
_PARSERS = {
    "cvrplib": parse_cvrplib,
    "solomon": parse_solomon,
    "mdvrp": parse_mdvrp,
    "hfvrp": parse_hfvrp,
    "vrpb": parse_vrpb,
    "vrpb-csv": parse_vrpb_csv,
    "li-lim": parse_li_lim,
    "ropke-cordeau": parse_ropke_cordeau,
    "tsptw": parse_tsptw,
}
_WEIGHTS = "of the customers in the cumulative objective"


class Routing(Kind[RoutingProblem]):
    """Routing with features that combine."""

    name, problem, trusted = "routing", RoutingProblem, True
    formats, tables, table_format = (*_PARSERS, "stops", "stops-csv"), LAYOUTS, "stops"
    methods: Sequence[str] = BASELINES
    outputs: Sequence[str] = (".csv", ".xlsx", ".html")
    options = (
        VEHICLES,
        MAX_VEHICLES,
        Option("fewest_vehicles", "count routes first, and then the cost"),
        ROUNDING,
        CUSTOMERS,
        Option("objective", "cumulative: the sum of the customers' waits", str, choices=OBJECTIVES),
        Option("weights", _WEIGHTS, str, "demand|FILE", choices=("demand",), file=True),
        Option("ignore_capacity", "a vehicle may carry any load"),
        Option("open_routes", "a route ends at its last customer"),
        MAX_DURATION,
        Option("multi_trip", "a vehicle drives several routes, within T"),
        Option("penalty", "of leaving out any one customer", float, "COST"),
        Option("capacity", "of every vehicle, in place of its own", float, "LOAD"),
        Option("speed", "of vehicles that have none, for a table of stops", float, "KMH"),
    )

    def owns(self, problem: Problem) -> bool:
        return isinstance(problem, RoutingProblem) and not problem.multi_trip

    def recognise(self, source: Source) -> str | None:
        if source.holds_tables:
            return "stops"
        return "stops-csv" if looks_like_stops(source.text) else recognise(source.head)

    def read(self, source: Source, **options: Any) -> RoutingProblem:
        speed = options.pop("speed", None)
        if source.format not in _PARSERS:
            from bpc.problems.routing.tables.reading import read_tables

            return read_tables(source, speed, Options(**options))
        if speed is not None:
            raise InputError("--speed applies only to a table of stops")
        return _PARSERS[source.format](source.text, source.name).problem(Options(**options))

    def check(self, problem: RoutingProblem, routes: Mapping[int, Route]) -> Verdict:
        return routing_verdict(problem, routes)

    def model(self, problem: RoutingProblem) -> "Model":
        from bpc.problems.routing.model.model import RoutingModel

        return RoutingModel(problem)

    def reasons(self, problem: RoutingProblem) -> Sequence[str]:
        return plain_reasons(problem)

    def solve(self, problem: RoutingProblem, run: "Run") -> Result:
        from bpc.problems.routing.baselines.solving import run_baseline
        from bpc.problems.routing.fewest_vehicles import run_fewest_vehicles

        if run.method in BASELINES:
            return run_baseline(problem, run)
        if problem.fewest_vehicles and not problem.vehicles:
            return run_fewest_vehicles(problem, run)
        return super().solve(problem, run)

    def describe(self, problem: RoutingProblem) -> Description:
        return report.describe(problem)

    def report(self, problem: RoutingProblem, routes: Sequence[Route]) -> Report:
        return report.report(problem, routes)

    def notation(self, problem: RoutingProblem) -> Notation:
        return RoutingNotation(problem, [kind.name for kind in problem.fleet])

    def rows(self, problem: RoutingProblem, routes: Sequence[Route]) -> Iterable[Mapping[str, Any]]:
        return plan_rows(problem, routes)

    def write(self, problem: RoutingProblem, result: Result, suffix: str) -> str | bytes:
        from bpc.problems.routing.plans.writing import WRITERS

        return WRITERS[suffix](problem, result, priced_routes(problem, result))

    def read_output(
        self, problem: RoutingProblem, path: Path, notes: list[str]
    ) -> list[Route] | None:
        from bpc.problems.routing.plans.reading import read_plan

        return read_plan(problem, path, notes)

    def draw(self, problem: RoutingProblem, routes: Sequence[Route], axes: "Axes") -> None:
        points = map_points(axes, problem.coordinates, problem.distance)
        route_map(problem, routes).draw(axes, points)
