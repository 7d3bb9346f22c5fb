"""Describe problems and results in words."""

import json
import re
from collections.abc import Iterator, Sequence

from bpc.cli.plan import left_out, plan_lines
from bpc.cli.terminal import amount, percent
from bpc.problems import Problem, RoutingProblem, TampingProblem, TwoEchelonProblem, VehicleType
from bpc.problems.routing.report import counted, rules, vehicle_count
from bpc.problems.two_echelon import report as two_echelon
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


def headline(problem: Problem) -> str:
    """Say in one line what is about to be solved."""
    rule = rules(problem)
    return f"Solving {_description(problem)}; {rule['fleet']}; rounding {rule['rounding']}"


def problem_lines(problem: Problem) -> Iterator[str]:
    """Say what was read, and under which rounding and fleet rule."""
    rule = rules(problem)
    yield f"Instance     {_description(problem)}"
    yield f"Fleet        {rule['fleet']}"
    if isinstance(problem, RoutingProblem):
        kinds = [_vehicle_facts(kind) for kind in problem.fleet]
        if len(set(kinds)) > 1:
            for kind, facts in zip(problem.fleet, kinds, strict=True):
                yield f"               {kind.name}: {facts}"
    yield f"Rounding     {_ROUNDINGS[rule['rounding']]}"


def _description(problem: Problem) -> str:
    if isinstance(problem, TwoEchelonProblem):
        return f"{problem.name}: {', '.join(two_echelon.facts(problem))}"
    if isinstance(problem, TampingProblem):
        facts = [counted(len(problem.jobs), "job"), f"shifts of {amount(problem.shift_length)} min"]
        return f"{problem.name}: {', '.join(facts)}"
    limits = {", ".join(_limits(kind)) for kind in problem.fleet}
    weighted = "weighted " if problem.weight is not None else ""
    features = {
        counted(problem.customers, "customer"): True,
        counted(len(problem.backhauls), "backhaul") + " among them": problem.backhauls,
        counted(len(problem.requests), "request"): problem.requests,
        f"{len(problem.penalty)} optional": problem.penalty,
        min(limits): len(limits) == 1 and min(limits),
        "time windows": problem.time_windows is not None,
        "open routes": problem.open_routes,
        f"{weighted}cumulative objective": problem.objective == "cumulative",
    }
    return f"{problem.name}: {', '.join(fact for fact, holds in features.items() if holds)}"


def _limits(kind: VehicleType) -> list[str]:
    limits = {"capacity": kind.capacity, "duration at most": kind.max_duration}
    return [f"{noun} {amount(value)}" for noun, value in limits.items() if value is not None]


def _vehicle_facts(kind: VehicleType) -> str:
    facts = [vehicle_count(kind), *_limits(kind)]
    if kind.fixed_cost:
        facts.append(f"fixed cost {amount(kind.fixed_cost)}")
    if kind.distance_cost != 1:
        facts.append(f"cost per distance {amount(kind.distance_cost)}")
    return ", ".join(facts)


def final_lines(problem: Problem, result: Result) -> Iterator[str]:
    """Give the plan and then, where they stay on the screen, the status, cost and bound."""
    if result.objective is not None:
        yield from plan_lines(problem, result.routes)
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
    if isinstance(problem, TwoEchelonProblem):
        return f"Cost         {amount(cost)} ({two_echelon.cost_parts(problem, routes)})"
    if isinstance(problem, TampingProblem):
        travel = amount(sum(route.travel_cost or 0 for route in routes))
        customer = amount(sum(route.customer_cost or 0 for route in routes))
        return f"Cost         {amount(cost)} (travel {travel} + customer {customer})"
    parts = counted(len(routes), "route")
    fixed_costs = {kind.name: kind.fixed_cost for kind in problem.fleet}
    if fixed := sum(fixed_costs.get(route.vehicle, 0) for route in routes):
        parts += f", with fixed costs of {amount(fixed)}"
    if skipped := left_out(problem, routes):
        penalties = amount(sum(problem.penalty[customer] for customer in skipped))
        parts += f"; {counted(len(skipped), 'customer')} left out for {penalties}"
    return f"Cost         {amount(cost)} ({parts})"


def result_json(problem: Problem, result: Result) -> str:
    """Return a result as JSON, with the rules that it was solved under and any notes."""
    data = result.to_dict() | rules(problem) | {"notes": [*problem.notes, *notes(problem, result)]}
    if isinstance(problem, RoutingProblem) and problem.penalty and result.objective is not None:
        data["left_out"] = left_out(problem, result.routes)
    return json.dumps(data, allow_nan=False)


def notes(problem: Problem, result: Result) -> list[str]:
    """Explain a result that may surprise."""
    if result.status == "infeasible":
        reasons = list(result.reasons)
        more = len(reasons) - _MOST_REASONS
        return reasons[:_MOST_REASONS] + ([counted(more, "more reason")] if more > 0 else [])
    if not isinstance(problem, RoutingProblem) or not result.routes:
        return []
    if re.fullmatch(r"CMT\d+", problem.name, re.IGNORECASE) and problem.rounding != "none":
        return [f"the published values of {problem.name} need --rounding none"]
    match = _FIXED_FLEET_NAME.fullmatch(problem.name)
    as_published = not any(
        (problem.vehicles, problem.open_routes, problem.penalty, problem.multi_trip)
    )
    whole = match is not None and int(match[1]) == problem.customers + 1
    if match and whole and as_published and int(match[2]) != len(result.routes):
        return [
            f"this solution has {counted(len(result.routes), 'route')}, but the published "
            f"optimum of {problem.name} uses exactly {match[2]}; "
            f"to compare, pass --vehicles {match[2]}"
        ]
    return []
