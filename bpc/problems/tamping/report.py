"""A tamping problem and its plans in words."""

from collections.abc import Iterator, Sequence

from bpc.framework import Description, Report, Route
from bpc.framework.documents import aligned
from bpc.framework.words import amount, counted
from bpc.problems.tamping.check import left_undone
from bpc.problems.tamping.plans.itinerary import Step, cost_parts, itineraries
from bpc.problems.tamping.problem import TampingProblem


def describe(problem: TampingProblem) -> Description:
    """Give the numbers of jobs and machines, the length of a shift, and the first day."""
    facts = [counted(len(problem.jobs), "job"), f"shifts of {amount(problem.shift_length)} min"]
    if problem.days.first_day is not None:
        facts.append(f"from {problem.days.spoken(1)}")
    bound = "at most" if problem.allow_idle else "exactly"
    return Description(facts, f"{bound} {counted(len(problem.machines), 'machine')}")


def report(problem: TampingProblem, routes: Sequence[Route]) -> Report:
    """List a plan machine by machine and day by day, and give the parts of its cost."""
    parts = cost_parts(problem, routes)
    undone = [job.name for job in left_undone(problem, routes)]
    return Report(
        list(_plan_lines(problem, routes))[:-1],
        " + ".join(f"{name} {amount(cost)}" for name, cost in parts.items()),
        fixed_costs=parts.get("penalties", 0.0),
        data={"not_done": undone} if "penalty" in problem.rules else {},
    )


def _plan_lines(problem: TampingProblem, routes: Sequence[Route]) -> Iterator[str]:
    steps_of = itineraries(problem, routes)
    tables = {machine.name: list(_rows(problem, steps)) for machine, steps in steps_of.items()}
    by_machine = {route.vehicle: route for route in routes}
    for (name, table), lines in zip(tables.items(), aligned([*tables.values()]), strict=True):
        if not table:
            yield from (f"Machine {name}: idle", "")
            continue
        route = by_machine[name]
        yield (
            f"Machine {name}: {counted(len(route.visits), 'job')}, "
            f"travel cost {amount(route.travel_cost)}, customer cost {amount(route.customer_cost)}"
        )
        yield from (*lines, "")
    if undone := left_undone(problem, routes):
        yield f"Left undone: {counted(len(undone), 'job')}"
        yield from (f"  {job.name}, at a penalty of {amount(job.penalty)}" for job in undone)
        yield ""


def _rows(problem: TampingProblem, steps: Sequence[Step]) -> Iterator[dict[str, str]]:
    previous = None
    for step, job in ((step, step.job) for step in steps if step.job):
        is_new, previous = step.day != previous, step.day
        yield {
            ">day": str(step.day) * is_new,
            "date": problem.days.spoken(step.date) if is_new and step.date else "",
            "job": job.name,
            "place": problem.place(step.location) if problem.railway else "",
            ">time" if problem.days.first_day else ">in shift": " - ".join(step.span).rjust(13),
            ">customer cost": amount(step.customer_cost),
            ">days late": str(step.days_late or ""),
        }
