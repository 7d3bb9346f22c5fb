"""The tables that the workbook and the page share."""

from collections.abc import Sequence

from bpc.framework import Result, Route
from bpc.framework.checks import total
from bpc.framework.documents import Listing, Value, standing
from bpc.problems.tamping.check import left_undone
from bpc.problems.tamping.plans.itinerary import TO_END, Step, cost_parts, itineraries
from bpc.problems.tamping.problem import TampingProblem

_PARTS = {"travel": "Travel cost", "customer": "Customer cost", "penalties": "Penalties"}


def figures(problem: TampingProblem, result: Result, routes: Sequence[Route]) -> Listing:
    """Return the plan's cost, its parts, and how good it is known to be."""
    parts = cost_parts(problem, routes)
    rows: list[list[Value]] = [["Total cost", total(parts.values())]]
    rows += ([_PARTS[name], cost] for name, cost in parts.items())
    rows += standing(result)
    if problem.days.first_day is not None:
        rows.append(["First day", problem.days.first_day])
    return Listing("Costs", (), rows)


def machines(problem: TampingProblem, routes: Sequence[Route]) -> Listing:
    """Return a row for each machine."""
    rows: list[list[Value]] = []
    for machine, steps in itineraries(problem, routes).items():
        days: list[Value] = [step.date or step.day for step in steps] if steps else [None]
        travel = total(step.travel_cost for step in steps)
        customer = total(step.customer_cost for step in steps)
        rows.append([machine.name, max(len(steps) - 1, 0), days[0], days[-1], travel, customer])
    header = "machine", "jobs", "first day", "last day", "travel cost", "customer cost"
    return Listing("Machines", header, rows)


def remarks(problem: TampingProblem, result: Result, routes: Sequence[Route]) -> list[Listing]:
    """Return the jobs that are left undone, the changes and the notes, where there are any."""
    undone: list[list[Value]] = [
        [job.name, problem.place(job.location), job.penalty] for job in left_undone(problem, routes)
    ]
    listings = [
        Listing("Left undone", ("job", "place", "penalty"), undone),
        Listing("Against the plan given", (), [[line] for line in result.changes]),
        Listing("Notes", (), [[note] for note in problem.notes]),
    ]
    return [listing for listing in listings if listing.rows]


def timetable(problem: TampingProblem, name: str, steps: Sequence[Step]) -> Listing:
    """Return a machine's steps, without the columns that the problem has no use for."""
    columns: dict[str, list[Value]] = {
        "day": [step.day for step in steps],
        "date": [step.date for step in steps],
        "start": [_time(step, 0) for step in steps],
        "end": [_time(step, 1) for step in steps],
        "activity": ["job" if step.job else TO_END for step in steps],
        "job": [step.job.name if step.job else None for step in steps],
        "place": [problem.place(step.location) for step in steps],
        "days late": [step.days_late or None for step in steps],
        "travel minutes": [step.travel_minutes for step in steps],
        "travel cost": [step.travel_cost for step in steps],
        "customer cost": [step.customer_cost for step in steps],
        "cost": [step.cost for step in steps],
    }
    if problem.days.first_day is None:
        del columns["date"]
    if "late_cost_per_day" not in problem.rules:
        del columns["days late"]
    return Listing(name, list(columns), list(zip(*columns.values(), strict=True)))


def _time(step: Step, side: int) -> Value:
    return step.times[side].time() if step.times else step.span[side]
