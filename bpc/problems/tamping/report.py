"""A tamping problem and its plans in words."""

from collections.abc import Iterator, Sequence

from bpc.framework import Description, Report, Route
from bpc.framework.words import amount, counted
from bpc.problems.tamping.problem import TampingProblem


def describe(problem: TampingProblem) -> Description:
    """Give the numbers of jobs and machines, and the length of a shift."""
    facts = [counted(len(problem.jobs), "job"), f"shifts of {amount(problem.shift_length)} min"]
    bound = "at most" if problem.allow_idle else "exactly"
    return Description(facts, f"{bound} {counted(len(problem.machines), 'machine')}")


def report(problem: TampingProblem, routes: Sequence[Route]) -> Report:
    """List a plan machine by machine and day by day, and give the two parts of its cost."""
    travel = amount(sum(route.travel_cost or 0 for route in routes))
    customer = amount(sum(route.customer_cost or 0 for route in routes))
    return Report(list(_plan_lines(problem, routes))[:-1], f"travel {travel} + customer {customer}")


def _plan_lines(problem: TampingProblem, routes: Sequence[Route]) -> Iterator[str]:
    durations = {job.name: job.duration for job in problem.jobs}
    width = min(40, max(map(len, ["job", *durations])))
    by_machine = {route.vehicle: route for route in routes}
    for machine in problem.machines:
        route = by_machine.get(machine.name)
        if route is None:
            yield from (f"Machine {machine.name}: idle", "")
            continue
        yield (
            f"Machine {machine.name}: {counted(len(route.visits), 'job')}, "
            f"travel cost {amount(route.travel_cost)}, customer cost {amount(route.customer_cost)}"
        )
        yield f"  {'day':>3}  {'job':<{width}}  {'in shift':>13}  {'customer cost':>13}"
        previous = None
        for entry in route.schedule or ():
            day = "" if entry.day == previous else entry.day
            hours = f"{_clock(entry.minute)} - {_clock(entry.minute + durations[entry.job])}"
            cost = amount(entry.customer_cost)
            yield f"  {day:>3}  {entry.job:<{width}}  {hours:>13}  {cost:>13}"
            previous = entry.day
        yield ""


def _clock(minute: float) -> str:
    hours, minutes = divmod(round(minute), 60)
    return f"{hours}:{minutes:02}"
