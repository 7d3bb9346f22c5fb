"""Hold the cost that a solution file states against the cost of its routes."""

import math
from decimal import Decimal

from bpc.checking.verdict import Verdict
from bpc.kinds.problem import Problem
from bpc.kinds.registry import kind_of

_TOLERANCE = 1e-6  # published solutions with real costs are stated up to this far off
_MOST_WIDENING = 100  # of that tolerance, by fixed costs and penalties
_EXACT_DECIMALS = 3
_HALF_STEP = 10.0**-_EXACT_DECIMALS / 2


def is_rounded(stated: float, cost: float) -> bool:
    """Whether a cost, written to as many decimals as the stated one (at least one), equals it."""
    if float(stated).is_integer() and cost.is_integer():
        return stated == cost
    last_digit = 10.0 ** int(Decimal(repr(float(stated))).as_tuple().exponent)
    summing_error = max(min(1e-8 * cost, _HALF_STEP), 2 * math.ulp(cost))
    return abs(stated - cost) <= last_digit / 2 + summing_error


def agrees(stated: float, problem: Problem, verdict: Verdict) -> bool:
    """Whether a stated cost is that of the routes: rounded or, unless that is whole, nearly."""
    cost = verdict.cost
    if is_rounded(stated, cost):
        return True
    if cost.is_integer():
        return False
    # Fixed costs and penalties carry no error, however large they are.
    fixed = kind_of(problem).report(problem, verdict.routes).fixed_costs if verdict.valid else 0
    variable = cost - fixed
    slack = _TOLERANCE * min(cost, _MOST_WIDENING * variable)
    if abs(cost - round(cost, _EXACT_DECIMALS)) <= 4 * math.ulp(cost):
        slack = min(slack, _HALF_STEP)  # further off, it would be the cost of other routes
    return abs(stated - cost) <= slack


def published_scale(stated: float, problem: Problem, verdict: Verdict) -> str | None:
    """Name the scale of the problem's family, if a valid solution's cost is stated on that."""
    notation = kind_of(problem).notation(problem)
    published = notation.published_cost(verdict.cost, verdict.routes) if verdict.valid else None
    return published[1] if published and is_rounded(stated, published[0]) else None
