"""Describe problems, routes and results in words."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from bpc.cli.terminal import amount, counted, percent
from bpc.infeasibility import plain_reasons
from bpc.problems import Problem, RoutingProblem, TampingProblem
from bpc.result import Result, Route

_MOST_REASONS = 10
_ROUNDINGS = {
    "nearest": "nearest (distances are rounded to integers)",
    "trunc1": "trunc1 (distances are truncated to one decimal)",
    "none": "none (distances are used as they are)",
}
_STATUSES = {
    "optimal": "nothing is cheaper",
    "feasible": "not proven optimal",
    "infeasible": "no solution exists",
    "unknown": "no solution was found, but one may exist",
}
# The sets whose published optima use exactly the number of vehicles in the name.
_FIXED_FLEET_NAME = re.compile(r"[ABEFMP]-n(\d{1,9})-k(\d{1,9})(\.vrp)?", re.IGNORECASE)


def rules(problem: Problem) -> dict[str, Any]:
    """Return the rounding and the fleet rule of a problem, as keys of a JSON result."""
    if isinstance(problem, TampingProblem):
        bound = "at most" if problem.allow_idle else "exactly"
        return {"rounding": "none", "fleet": f"{bound} {counted(len(problem.machines), 'machine')}"}
    if problem.vehicles is not None:
        fleet = f"exactly {counted(problem.vehicles, 'vehicle')}"
    elif problem.max_vehicles is not None:
        fleet = f"at most {counted(problem.max_vehicles, 'vehicle')}"
    else:
        fleet = "any number of vehicles"
    return {"rounding": problem.rounding, "fleet": fleet}


def headline(problem: Problem) -> str:
    """Say in one line what is about to be solved."""
    rule = rules(problem)
    return f"Solving {_description(problem)}; {rule['fleet']}; rounding {rule['rounding']}"


def problem_lines(problem: Problem) -> list[str]:
    """Say what was read, and under which rounding and fleet rule."""
    rule = rules(problem)
    return [
        f"Instance     {_description(problem)}",
        f"Fleet        {rule['fleet']}",
        f"Rounding     {_ROUNDINGS[rule['rounding']]}",
    ]


def _description(problem: Problem) -> str:
    if isinstance(problem, TampingProblem):
        facts = [counted(len(problem.jobs), "job"), f"shifts of {amount(problem.shift_length)} min"]
    else:
        facts = [counted(problem.customers, "customer")]
        if problem.capacity is not None:
            facts.append(f"capacity {amount(problem.capacity)}")
        if problem.time_windows is not None:
            facts.append("time windows")
    return f"{problem.name}: {', '.join(facts)}"


def final_lines(problem: Problem, result: Result) -> Iterator[str]:
    """Give the plan and then, where they stay on the screen, the status, cost and bound."""
    if result.objective is not None:
        yield from _plan_lines(problem, result.routes)
    yield from problem_lines(problem)
    stop = f"; stopped by {result.stopped_by.replace('_', ' ')}" if result.stopped_by else ""
    yield f"Status       {result.status} ({_STATUSES[result.status]}{stop})"
    if result.objective is not None:
        yield cost_line(problem, result.objective, result.routes)
    if result.lower_bound is not None and result.status != "infeasible":
        gap = "" if result.gap is None else f" (gap {percent(result.gap)})"
        yield f"Lower bound  {amount(result.lower_bound)}{gap}"
    yield f"Search       {counted(result.nodes, 'node')} in {result.seconds:.2f} s"


def cost_line(problem: Problem, cost: float, routes: Sequence[Route]) -> str:
    """Give a solution's cost, and what it is made of."""
    if isinstance(problem, TampingProblem):
        travel = amount(sum(route.travel_cost or 0 for route in routes))
        customer = amount(sum(route.customer_cost or 0 for route in routes))
        return f"Cost         {amount(cost)} (travel {travel} + customer {customer})"
    return f"Cost         {amount(cost)} ({counted(len(routes), 'route')})"


def notes(problem: Problem, result: Result) -> list[str]:
    """Explain a result that may surprise."""
    if result.status == "infeasible":
        reasons = plain_reasons(problem)
        more = len(reasons) - _MOST_REASONS
        return reasons[:_MOST_REASONS] + ([counted(more, "more reason")] if more > 0 else [])
    if isinstance(problem, RoutingProblem) and problem.vehicles is None and result.routes:
        match = _FIXED_FLEET_NAME.fullmatch(problem.name)
        whole = match is not None and int(match[1]) == problem.customers + 1
        if match and whole and int(match[2]) != len(result.routes):
            return [
                f"this solution has {counted(len(result.routes), 'route')}, but the published "
                f"optimum of {problem.name} uses exactly {match[2]}; "
                f"to compare, pass --vehicles {match[2]}"
            ]
    return []


def _plan_lines(problem: Problem, routes: Sequence[Route]) -> Iterator[str]:
    """List priced routes: for tamping, machine by machine and day by day."""
    if isinstance(problem, TampingProblem):
        yield from _tamping_lines(problem, routes)
        return
    for number, route in enumerate(routes, 1):
        facts = f"cost {amount(route.cost)}"
        if problem.capacity is not None:
            facts += f", load {amount(problem.demand[list(route.visits)].sum())}"
        yield f"Route {number} ({facts}): {' '.join(map(str, route.visits))}"
    if routes:
        yield ""


def _tamping_lines(problem: TampingProblem, routes: Sequence[Route]) -> Iterator[str]:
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
