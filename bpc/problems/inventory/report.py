"""An inventory problem and its solutions in words."""

from collections.abc import Iterator, Sequence

import numpy as np

from bpc.framework import Description, Report, Route
from bpc.framework.checks import total
from bpc.framework.words import amount, counted, plain, vehicle_limit
from bpc.problems.inventory.check import follow_stocks, holding_cost
from bpc.problems.inventory.problem import InventoryProblem

MARGIN = 1 + 1e-8  # above all that the check forgives, so that a reason is a proof


def describe(problem: InventoryProblem) -> Description:
    """Give the sizes and the vehicles."""
    facts = [counted(problem.customers, "customer"), counted(problem.days, "day")]
    facts += [] if problem.capacity is None else [f"capacity {amount(problem.capacity)}"]
    fleet = vehicle_limit(problem.max_vehicles, " a day")
    return Description(facts, fleet, (), problem.rounding)


def report(problem: InventoryProblem, routes: Sequence[Route]) -> Report:
    """List the routes with their deliveries, and say what travel and stock cost."""
    lines = []
    for number, route in enumerate(routes, 1):
        stops = zip(route.visits, route.deliveries or (), strict=True)
        visits = ", ".join(f"{amount(goods)} to {customer}" for customer, goods in stops)
        cost, load = amount(route.cost), amount(total(route.deliveries or ()))
        lines.append(f"Route {number} ({route.vehicle}, cost {cost}, load {load}): {visits}")
    stocks = follow_stocks(problem, routes, [])
    travel, holding = total(route.cost or 0 for route in routes), holding_cost(problem, stocks)
    parts = f"{counted(len(routes), 'route')} {amount(travel)} + stock {amount(holding)}"
    table = [[plain(float(held)) for held in day] for day in stocks]
    return Report(lines, parts, data={"holding_cost": plain(holding), "stock": table})


def reasons(problem: InventoryProblem) -> Iterator[str]:
    """Yield the first day on which a tank, a vehicle, the fleet or the depot is too small."""
    days, capacity = np.arange(1, problem.days + 1), problem.capacity
    loads = days * (np.inf if capacity is None else capacity)
    due = problem.use.cumsum(axis=1) + problem.min_stock[:, None]
    for customer in range(1, problem.customers + 1):
        tank, first = problem.max_stock[customer], problem.stock[customer]
        earlier = due[customer] - problem.use[customer] - problem.min_stock[customer]
        for day in days[due[customer] > (tank + earlier) * MARGIN][:1]:
            yield f"the tank of customer {customer} cannot hold what it needs for day {day}"
        for day in days[due[customer] > (first + loads) * MARGIN][:1]:
            yield f"by day {day}, customer {customer} needs more than one vehicle a day can bring"
    needed = np.maximum(due[1:] / MARGIN - problem.stock[1:, None], 0).sum(axis=0)
    limits = {
        "the depot has": problem.stock[0] + np.cumsum(problem.production),
        "the vehicles carry": loads * (problem.max_vehicles or problem.customers or 1),
    }
    for who, most in limits.items():
        for day in days[needed > most * MARGIN][:1]:
            wanted = np.maximum(due[1:, day - 1] - problem.stock[1:], 0).sum()
            there = f"{who} {amount(most[day - 1])}"
            yield f"by day {day} the customers need {amount(wanted)}, but {there}"
