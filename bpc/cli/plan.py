"""List the routes of a solution."""

from collections.abc import Iterator, Sequence

from bpc.cli.terminal import amount
from bpc.problems import Problem, RoutingProblem, TampingProblem, TwoEchelonProblem
from bpc.problems.routing.report import counted
from bpc.problems.two_echelon import report as two_echelon
from bpc.result import Route


def plan_lines(problem: Problem, routes: Sequence[Route]) -> Iterator[str]:
    """List priced routes: for tamping, machine by machine and day by day."""
    if isinstance(problem, TampingProblem):
        yield from _tamping_lines(problem, routes)
        return
    if isinstance(problem, TwoEchelonProblem):
        yield from two_echelon.route_lines(problem, routes)
        return
    for number, route in enumerate(routes, 1):
        facts = [route.vehicle] if len(problem.fleet) > 1 or problem.multi_trip else []
        facts += [f"cost {amount(route.cost)}", *_loads(problem, route)]
        yield f"Route {number} ({', '.join(facts)}): {' '.join(map(str, route.visits))}"
    if skipped := left_out(problem, routes):
        yield f"Left out: {' '.join(map(str, skipped))}"
    if routes or skipped:
        yield ""


def left_out(problem: RoutingProblem, routes: Sequence[Route]) -> list[int]:
    """Return the optional customers that no route serves."""
    return sorted(problem.penalty.keys() - {visit for route in routes for visit in route.visits})


def _loads(problem: RoutingProblem, route: Route) -> list[str]:
    if all(kind.capacity is None for kind in problem.fleet):
        return []
    visits = set(route.visits)
    if problem.requests:
        return [counted(sum(r.pickup in visits for r in problem.requests), "request")]
    delivered = amount(problem.demand[sorted(visits - problem.backhauls)].sum())
    if not problem.backhauls:
        return [f"load {delivered}"]
    collected = amount(problem.demand[sorted(visits & problem.backhauls)].sum())
    return [f"delivers {delivered}", f"collects {collected}"]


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
