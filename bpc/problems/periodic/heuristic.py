"""How the annealer puts a customer back: on the pattern whose days take it most cheaply."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bpc.framework.days import Rota, add_visit, cheapest_visit, next_customer
from bpc.framework.kernels import hot_kernel, inlined
from bpc.framework.numbers import Floats
from bpc.problems.periodic.problem import PeriodicProblem

Ints = NDArray[np.int64]


class Patterns(NamedTuple):
    """Those of customer c are the rows from ``first[c]`` up to ``first[c + 1]``."""

    first: Ints
    has_day: NDArray[np.bool_]  # (patterns, days)
    prices: Floats  # (days,), scratch for the best visit on each day,
    places: Ints  # (days, 2) and its slot and position.


def pattern_table(problem: PeriodicProblem) -> Patterns:
    """Return the patterns as the kernel reads them."""
    days = np.arange(1, problem.days + 1)
    rows = [np.isin(days, pattern) for own in problem.patterns for pattern in own]
    return Patterns(
        np.cumsum([0, *map(len, problem.patterns)]),
        np.array(rows, np.bool_).reshape(-1, problem.days),
        np.zeros(problem.days),
        np.zeros((problem.days, 2), np.int64),
    )


@hot_kernel
def anneal(patterns: Patterns, demand: Floats, rota: Rota) -> None:
    """Make a batch of iterations."""
    while True:
        customer = next_customer(rota)
        if customer == 0:
            return
        _put_back(patterns, rota, customer, demand[customer])


@inlined
def _put_back(patterns: Patterns, rota: Rota, customer: int, demand: float) -> None:
    prices, places = patterns.prices, patterns.places
    prices[:] = np.nan
    least, chosen = np.inf, -1
    for pattern in range(patterns.first[customer], patterns.first[customer + 1]):
        total = 0.0
        for day in range(len(prices)):
            if patterns.has_day[pattern, day]:
                if np.isnan(prices[day]):
                    best = cheapest_visit(rota, day, customer, demand)
                    prices[day], places[day, 0], places[day, 1] = best
                total += prices[day]
        if total < least:
            least, chosen = total, pattern
    for day in range(len(prices)):
        if chosen >= 0 and patterns.has_day[chosen, day]:
            add_visit(rota, places[day, 0], places[day, 1], customer, demand)
