"""Describe problems and results in words."""

import json
from collections.abc import Iterator

from bpc.checking.verdict import Verdict
from bpc.kinds.problem import Problem
from bpc.kinds.registry import kind_of
from bpc.kinds.report import Description, Report
from bpc.result import Result
from bpc.words import amount, counted, percent, spoken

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


def headline(problem: Problem) -> str:
    """Say in one line what is about to be solved."""
    about = kind_of(problem).describe(problem)
    return f"Solving {_instance(problem, about)}; {about.fleet}; rounding {about.rounding}"


def problem_lines(problem: Problem) -> Iterator[str]:
    """Say what was read, and under which rounding and fleet rule."""
    about = kind_of(problem).describe(problem)
    yield f"Instance     {_instance(problem, about)}"
    yield f"Fleet        {about.fleet}"
    yield from (f"               {line}" for line in about.vehicles)
    yield f"Rounding     {_ROUNDINGS.get(about.rounding, about.rounding)}"


def _instance(problem: Problem, about: Description) -> str:
    return f"{problem.name}: {', '.join(about.facts)}" if about.facts else problem.name


def final_lines(problem: Problem, result: Result) -> Iterator[str]:
    """Give the plan and then, where they stay on the screen, the status, cost and bound."""
    plan = _report(problem, result).plan
    if plan := list(_listed(result) if plan is None else plan):
        yield from (*plan, "")
    if result.changes:
        yield from ("Against the plan given:", *(f"  {line}" for line in result.changes), "")
    yield from problem_lines(problem)
    stop = f"; stopped by {result.stopped_by.replace('_', ' ')}" if result.stopped_by else ""
    yield f"Status       {result.status} ({_STATUSES[result.status]}{stop})"
    if result.objective is not None:
        yield cost_line(problem, Verdict(result.objective, (), tuple(result.routes)))
    if result.lower_bound is not None and result.status != "infeasible":
        gap = "" if result.gap is None else f" (gap {percent(result.gap)})"
        yield f"Lower bound  {amount(result.lower_bound)}{gap}"
    yield f"Search       {counted(result.nodes, 'node')} in {result.seconds:.2f} s"


def _listed(result: Result) -> Iterator[str]:
    for number, route in enumerate(result.routes, 1):
        vehicle = "" if route.vehicle == "default" else f"{route.vehicle}, "
        visits = " ".join(map(spoken, route.visits))
        yield f"Route {number} ({vehicle}cost {amount(route.cost)}): {visits}"


def cost_line(problem: Problem, verdict: Verdict) -> str:
    """Give a solution's cost, and what it is made of."""
    parts = kind_of(problem).report(problem, verdict.routes).cost_parts if verdict.valid else None
    return f"Cost         {amount(verdict.cost)} ({parts or counted(len(verdict.routes), 'route')})"


def result_json(problem: Problem, result: Result) -> str:
    """Return a result as JSON, with the rules that it was solved under and any notes."""
    data = result.to_dict() | kind_of(problem).describe(problem).rules
    data["notes"] = [*problem.notes, *notes(problem, result)]
    return json.dumps(data | dict(_report(problem, result).data), allow_nan=False)


def notes(problem: Problem, result: Result) -> list[str]:
    """Explain a result that may surprise."""
    if result.status != "infeasible":
        own = (note for note in result.notes if note not in problem.notes)
        return [*own, *_report(problem, result).notes]
    more = len(result.reasons) - _MOST_REASONS
    return [*result.reasons[:_MOST_REASONS], *([counted(more, "more reason")] if more > 0 else [])]


def _report(problem: Problem, result: Result) -> Report:
    solved = result.objective is not None
    return kind_of(problem).report(problem, result.routes) if solved else Report()
