"""A periodic problem and its solutions in words."""

from collections.abc import Iterator, Sequence

from bpc.framework import Description, Report, Route
from bpc.framework.checks import exceeds, total
from bpc.framework.words import amount, counted, vehicle_limit
from bpc.problems.periodic.problem import PeriodicProblem


def describe(problem: PeriodicProblem) -> Description:
    """Give the sizes, and the limits that are the same on all days."""
    facts = [counted(problem.customers, "customer"), counted(problem.days, "day")]
    for noun, limits in ("capacity", problem.capacity), ("duration at most", problem.max_duration):
        if len(set(limits)) > 1:
            facts.append(f"{noun} {' / '.join(map(amount, limits))} by day")
        elif limits[0] is not None:
            facts.append(f"{noun} {amount(limits[0])}")
    most, *others = set(problem.max_vehicles)
    fleet = "each day has its own number of vehicles" if others else vehicle_limit(most, " a day")
    return Description(facts, fleet, (), problem.rounding)


def report(problem: PeriodicProblem, routes: Sequence[Route]) -> Report:
    """List the routes with their days and loads."""
    lines = []
    for number, route in enumerate(routes, 1):
        load = amount(total(problem.demand[int(visit)] for visit in route.visits))
        facts = f"{route.vehicle}, cost {amount(route.cost)}, load {load}"
        lines.append(f"Route {number} ({facts}): {' '.join(map(str, route.visits))}")
    days = counted(len({route.day for route in routes}), "day")
    return Report(lines, f"{counted(len(routes), 'route')} on {days}")


def reasons(problem: PeriodicProblem) -> Iterator[str]:
    """Yield what the numbers and capacities of the vehicles rule out."""
    fleets = list(zip(problem.max_vehicles, problem.capacity, strict=True))
    for customer, patterns in enumerate(problem.patterns[1:], 1):
        demand = problem.demand[customer]
        closed = {
            day
            for day, (most, capacity) in enumerate(fleets, 1)
            if most == 0 or (capacity is not None and exceeds(demand, capacity))
        }
        if not any(closed.isdisjoint(pattern) for pattern in patterns):
            yield (
                f"each pattern of customer {customer} has a day on which no vehicle can carry "
                f"its demand of {amount(demand)}"
            )
    visits = [min(map(len, patterns), default=0) for patterns in problem.patterns]
    needed = float(problem.demand @ visits)
    if all(most is not None and capacity is not None for most, capacity in fleets):
        room = total((most or 0) * (capacity or 0) for most, capacity in fleets)
        if needed > room * (1 + 2e-9):
            yield f"the visits deliver {amount(needed)}, but all vehicles carry {amount(room)}"
