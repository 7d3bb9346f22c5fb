"""The rules and the expected costs of routes with stochastic service times."""

import math
from collections import defaultdict
from collections.abc import Mapping
from decimal import Decimal
from itertools import accumulate, pairwise

from bpc.framework import InputError, Route, Verdict
from bpc.framework.checks import allowance, check_cover, missing_arcs, total, written
from bpc.framework.words import counted, plain
from bpc.problems.stochastic.problem import StochasticProblem

MOST_VALUES = 200_000  # of the time left


def check_stochastic(problem: StochasticProblem, routes: Mapping[int, Route]) -> Verdict:
    """Price and validate numbered routes."""
    customers, cost, priced = range(1, problem.customers + 1), problem.travel_cost, []
    violations = check_cover("customer", customers, routes.values())
    if len(routes) != problem.vehicles:
        count = counted(len(routes), "route")
        violations.append(f"the solution has {count}, but needs exactly {problem.vehicles}")
    for number, route in routes.items():
        visits = [int(visit) for visit in route.visits if visit in customers]
        faults = missing_arcs(cost, [0, *visits, 0], "node")
        travel = total(cost[arc] for arc in pairwise([0, *visits, 0]))
        chances = [Decimal(0)] * len(visits) if faults else failure_chances(problem, visits)
        trips = (written(cost[visit, 0]) + written(cost[0, visit]) for visit in visits)
        recourse = sum(chance * trip for chance, trip in zip(chances, trips, strict=True))
        if route.vehicle != "default":
            faults.append(f"there is no vehicle {route.vehicle!r}")
        violations += (f"route {number}: {fault}" for fault in faults)
        details = {
            "travel_cost": plain(travel),
            "recourse_cost": plain(float(recourse)),
            "failure_probabilities": [plain(float(chance)) for chance in chances],
        }
        expected = float(written(travel) + recourse) if travel < math.inf else travel
        priced.append(Route(route.vehicle, route.visits, expected, details=details))
    return Verdict.of(priced, violations)


def failure_chances(problem: StochasticProblem, visits: list[int]) -> list[Decimal]:
    """Return, for each visit, the probability that its service does not fit."""
    full, forgiven = written(problem.working_time), written(allowance(problem.working_time))
    legs = [written(problem.travel_time[arc]) for arc in pairwise([0, *visits])]
    services = (problem.service_times[visit - 1] for visit in visits)
    outcomes = [[(written(time), written(chance)) for time, chance in own] for own in services]
    slowest = [leg + own[-1][0] for leg, own in zip(legs, outcomes, strict=True)]
    enough = list(accumulate(reversed(slowest)))[::-1]
    left, chances = {full: Decimal(1)}, []
    for visit, leg, own, safe in zip(visits, legs, outcomes, enough, strict=True):
        fresh, failing = full - written(problem.travel_time[0, visit]), Decimal(0)
        after: dict[Decimal, Decimal] = defaultdict(Decimal)
        for before, weight in left.items():
            if before >= safe:  # it can no longer fail, so it need not be followed
                continue
            arrival = max(before - leg, Decimal(0))
            for time, chance in own:
                fails = time > arrival + forgiven
                after[max((fresh if fails else arrival) - time, Decimal(0))] += weight * chance
                failing += weight * chance * fails
        if len(left := after) > MOST_VALUES:
            raise InputError(
                f"after customer {visit}, the time left can have more than {MOST_VALUES:,} values; "
                "round the service times"
            )
        chances.append(failing)
    return chances
