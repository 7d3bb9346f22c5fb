"""The rules and costs of inventory routing."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise

from bpc.framework import Route, Verdict
from bpc.framework.checks import dated, exceeds, missing_arcs, total, written
from bpc.problems.inventory.problem import InventoryProblem


def check_inventory(problem: InventoryProblem, routes: Mapping[int, Route]) -> Verdict:
    """Price and validate numbered routes. A route's cost is its travel; the stock's is apart."""
    violations: list[str] = []
    customers, priced = range(1, problem.customers + 1), []
    for number, route in dated(routes, [problem.max_vehicles] * problem.days, violations).items():
        path = [0, *(int(visit) for visit in route.visits if visit in customers), 0]
        faults = [f"there is no customer {v!r}" for v in route.visits if v not in customers]
        faults += [*missing_arcs(problem.distance, path, "node"), *_load_faults(problem, route)]
        violations += (f"route {number}: {fault}" for fault in faults)
        priced.append(replace(route, cost=total(problem.distance[arc] for arc in pairwise(path))))
    stocks = follow_stocks(problem, priced, violations)
    return Verdict.of(priced, violations, [holding_cost(problem, stocks)])


def follow_stocks(
    problem: InventoryProblem, routes: Iterable[Route], violations: list[str]
) -> list[list[Decimal]]:
    """Return each node's stock at the end of each day, and add what is wrong to `violations`.

    What has come in is compared with what has gone out, as rounding errors are relative to those.
    """
    received = defaultdict(list)
    for route in routes:
        for visit, amount in zip(route.visits, route.deliveries or (), strict=False):
            received[route.day, visit].append(written(amount) if 0 <= amount < math.inf else 0)
    gained, lost = list(map(written, problem.stock)), [Decimal(0)] * len(problem.stock)
    stocks = []
    for day in range(1, problem.days + 1):
        gained[0] += written(problem.production[day - 1])
        for customer in range(1, problem.customers + 1):
            amounts, who = received[day, customer], f"customer {customer}"
            if len(amounts) > 1:
                violations.append(f"{who} is visited {len(amounts)} times on day {day}")
            gained[customer] += sum(amounts)
            lost[0] += sum(amounts)
            most, least = problem.max_stock[customer], problem.min_stock[customer]
            if amounts and exceeds(gained[customer], lost[customer] + written(most)):
                holds = f"would hold {float(gained[customer] - lost[customer]):.15g}"
                violations.append(f"{who} {holds} on day {day}, but its tank takes {most:.15g}")
            lost[customer] += written(problem.use[customer, day - 1])
            if exceeds(lost[customer] + written(least), gained[customer]):
                holds = f"ends day {day} with {float(gained[customer] - lost[customer]):.15g}"
                violations.append(f"{who} {holds}, but needs at least {least:.15g}")
        if exceeds(lost[0], gained[0]):
            violations.append(f"the depot is {float(lost[0] - gained[0]):.15g} short on day {day}")
        stocks.append([came - went for came, went in zip(gained, lost, strict=True)])
    return stocks


def holding_cost(problem: InventoryProblem, stocks: list[list[Decimal]]) -> float:
    """Return the cost of the stocks at the ends of all days."""
    rates = list(map(written, problem.holding_cost))
    return float(sum(rate * held for day in stocks for rate, held in zip(rates, day, strict=True)))


def _load_faults(problem: InventoryProblem, route: Route) -> Iterator[str]:
    amounts, capacity = route.deliveries or (), problem.capacity
    if len(amounts) != len(route.visits):
        yield f"it needs a delivery for each visit, but has {len(amounts)} for {len(route.visits)}"
    if wrong := [amount for amount in amounts if not 0 <= amount < math.inf]:
        yield f"a delivery must be finite and not negative, but is {wrong[0]:.15g}"
    elif capacity is not None and exceeds(load := total(amounts), capacity):
        yield f"load {load:.15g} exceeds the capacity {capacity:.15g}"
