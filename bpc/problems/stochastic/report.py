"""A problem with stochastic service times and its solutions in words."""

from collections.abc import Iterator, Sequence

from bpc.framework import Description, Report, Route
from bpc.framework.checks import total
from bpc.framework.words import amount, counted
from bpc.problems.stochastic.problem import StochasticProblem


def describe(problem: StochasticProblem) -> Description:
    """Put an instance into words."""
    values = max(map(len, problem.service_times), default=0)
    facts = [
        counted(problem.customers, "customer"),
        f"up to {counted(values, 'service time')} each",
        f"working time {amount(problem.working_time)}",
    ]
    return Description(facts, f"exactly {counted(problem.vehicles, 'vehicle')}")


def report(routes: Sequence[Route]) -> Report:
    """Say what the cost of a solution is made of."""
    travel = amount(total(route.details["travel_cost"] for route in routes))
    trips = amount(total(route.details["recourse_cost"] for route in routes))
    return Report(None, f"{counted(len(routes), 'route')} {travel} + expected trips home {trips}")


def reasons(problem: StochasticProblem) -> Iterator[str]:
    """Yield that there are too few customers for the routes, if so."""
    if problem.vehicles > problem.customers:
        needed = counted(problem.vehicles, "route")
        customers = counted(problem.customers, "customer")
        yield f"each of exactly {needed} needs a customer, but the problem has {customers}"
