"""Tamping as a kind of problem."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bpc.framework import (
    Description,
    InputError,
    Kind,
    Option,
    Report,
    Result,
    Route,
    Source,
    Verdict,
)
from bpc.framework.checks import priced_routes
from bpc.framework.documents import csv_file
from bpc.framework.drawing import map_points
from bpc.framework.files import Notation, looks_like_json
from bpc.framework.options import CUSTOMERS, ROUNDING
from bpc.problems.tamping import replanning, report
from bpc.problems.tamping.baselines import BASELINES
from bpc.problems.tamping.chart import draw_schedule
from bpc.problems.tamping.check import check_tamping
from bpc.problems.tamping.json_file import parse_tamping, tamping_json
from bpc.problems.tamping.notation import MachineNotation
from bpc.problems.tamping.picture import route_map
from bpc.problems.tamping.planner.layout import LAYOUTS
from bpc.problems.tamping.plans.csv_file import plan_csv
from bpc.problems.tamping.plans.itinerary import itineraries
from bpc.problems.tamping.plans.page import plan_page
from bpc.problems.tamping.plans.summary import timetable
from bpc.problems.tamping.plans.workbook import plan_workbook
from bpc.problems.tamping.problem import TampingProblem
from bpc.problems.tamping.reasons import plain_reasons

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from bpc.framework import Model
    from bpc.framework.runs import Run

_SHARE = "of the jobs that have a customer cost"


class Tamping(Kind[TampingProblem]):
    """Machines work night shifts, and each job costs money for every day that it waits."""

    name, problem, trusted = "tamping", TampingProblem, True
    formats, tables, table_format = ("tamping", "planner"), LAYOUTS, "planner"
    options = (ROUNDING, CUSTOMERS, Option("allow_idle", "a tamping machine may do no job"))
    generator_options = (
        Option("jobs", "on a random rail network", int, "N", least=1, default=12),
        Option("machines", "to do them", int, "M", least=1, default=3),
        Option("seed", "of the random choices", int, "N", default=0),
        Option("cost_share", _SHARE, float, "FRACTION", most=1, default=0.5),
        Option("max_cost", "greatest cost per day", int, "COST", least=1, default=1000),
        Option("calendar", "add dates, days off, deadlines, closures and paces", default=False),
    )
    methods, outputs, charts = BASELINES, (".csv", ".xlsx", ".html"), ("schedule",)

    def recognise(self, source: Source) -> bool | str:
        return "planner" if source.holds_tables else looks_like_json(source.head[0].text)

    def read(self, source: Source, **options: Any) -> TampingProblem:
        if options.get("rounding", "none") != "none":
            raise InputError("a tamping problem is solved as given, so rounding does not apply")
        if source.holds_tables:
            from bpc.problems.tamping.planner.reading import read_planner

            problem = read_planner(source.path, encoding=source.encoding)
        else:
            problem = parse_tamping(source.text, source.name)
        count = options.get("customers", len(problem.jobs))
        if count > len(problem.jobs):
            raise InputError(f"cannot keep {count} jobs: the file has {len(problem.jobs)}")
        allow_idle = options.get("allow_idle", problem.allow_idle)
        changes = {"jobs": problem.jobs[:count], "allow_idle": allow_idle}
        return replace(problem, **changes) if options else problem

    def check(self, problem: TampingProblem, routes: Mapping[int, Route]) -> Verdict:
        return check_tamping(problem, routes)

    def model(self, problem: TampingProblem) -> "Model":
        from bpc.problems.tamping.model import TampingModel

        return TampingModel(problem)

    def reasons(self, problem: TampingProblem) -> Sequence[str]:
        return list(plain_reasons(problem))

    def solve(self, problem: TampingProblem, run: "Run") -> Result:
        if run.method not in BASELINES:
            from bpc.problems.tamping.conflicts import solve_or_explain

            return solve_or_explain(problem, run)
        from bpc.problems.tamping.baselines.solving import run_baseline

        return run_baseline(problem, run)

    def draft(self, problem: TampingProblem, routes: Sequence[Route]) -> Sequence[Route] | None:
        return replanning.draft(problem, routes)

    def changes(
        self, problem: TampingProblem, given: Sequence[Route], result: Result
    ) -> Sequence[str]:
        return list(replanning.changes(problem, given, result))

    def describe(self, problem: TampingProblem) -> Description:
        return report.describe(problem)

    def report(self, problem: TampingProblem, routes: Sequence[Route]) -> Report:
        return report.report(problem, routes)

    def notation(self, problem: TampingProblem) -> Notation:
        return MachineNotation(problem)

    def rows(self, problem: TampingProblem, routes: Sequence[Route]) -> list[dict[str, Any]]:
        return [
            {"machine": machine.name, **dict(zip(table.header, row, strict=True))}
            for machine, steps in itineraries(problem, routes).items()
            for table in [timetable(problem, machine.name, steps)]
            for row in table.rows
        ]

    def write(self, problem: TampingProblem, result: Result, suffix: str) -> str | bytes:
        if suffix != ".csv":
            writer = plan_workbook if suffix == ".xlsx" else plan_page
            return writer(problem, result, priced_routes(problem, result))
        return csv_file(plan_csv(problem, result))

    def read_output(
        self, problem: TampingProblem, path: Path, notes: list[str]
    ) -> list[Route] | None:
        from bpc.problems.tamping.plans.reading import read_plan

        return read_plan(problem, path, notes)

    def draw(self, problem: TampingProblem, routes: Sequence[Route], axes: "Axes") -> None:
        points = map_points(axes, problem.coordinates, problem.travel_cost)
        route_map(problem, routes).draw(axes, points)

    def chart(
        self, problem: TampingProblem, routes: Sequence[Route], axes: "Axes", name: str
    ) -> tuple[float, float]:
        return draw_schedule(problem, routes, axes)

    def generate(self, **options: Any) -> str:
        from bpc.problems.tamping.generator import generate_tamping  # networkx is slow to import

        return tamping_json(generate_tamping(**options))
