"""Solutions in files: CVRPLIB's `.sol` format and the JSON result."""

import json
import re
import reprlib
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from bpc.errors import InputError
from bpc.files.atomic import write_text
from bpc.files.json_text import (
    items,
    looks_like_json,
    parse_json,
    record,
    refuse_misspelt,
    require_schema,
)
from bpc.files.tables.table import tidy
from bpc.files.text import FilePath, content_lines, naming, read_text
from bpc.inputs.validation import label, whole_number
from bpc.problems import Problem, RoutingProblem, TampingProblem, TwoEchelonProblem
from bpc.problems.two_echelon.notation import json_truck, sol_truck, truck_words
from bpc.problems.two_echelon.problem import TRUCK
from bpc.result import SCHEMA, Result, Route, plain

_ROUTE = re.compile(r'route[\s#]*(\d{1,9})\s*("(?:[^"\\]|\\.)*")?\s*:(.*)', re.IGNORECASE)
_COST = re.compile(r"cost\b[\s:=]*(.*)", re.IGNORECASE)
# Words and then numbers: perhaps a route or a cost under another name.
_LIKE_DATA = re.compile(r"(?!date|time)\D*[\s:=#][\d\s:.,]+", re.IGNORECASE)
_MAX_COST = 1e300  # a sum is not bound by the limit on the numbers of a problem


@dataclass(frozen=True)
class StatedSolution:
    """The routes in a file, the cost that it claims for them, if any, and notes on the rest."""

    routes: list[Route]
    cost: float | None
    notes: tuple[str, ...] = ()


def read_solution(path: FilePath, problem: Problem) -> list[Route]:
    """Read the routes of a `.sol` file or a JSON result, for `check` or to start `solve` from.

    Raises
    ------
    InputError
        If the file cannot be read. Routes that break the problem's rules are not an error.
    """
    return read_stated_solution(path, problem).routes


def read_stated_solution(path: FilePath, problem: Problem) -> StatedSolution:
    """Read a solution with the cost that it states. The format is recognised from the content."""
    text = read_text(path, holds_names=looks_like_json)
    with naming(path):
        stated = (_parse_result if looks_like_json(text) else _parse_sol)(text, problem)
    return replace(stated, routes=_respelt(stated.routes, problem))


def write_solution(path: FilePath, problem: Problem, result: Result) -> None:
    """Write a result atomically, as `.sol`, as `.json` or, for tamping, as a `.csv` plan.

    Raises
    ------
    InputError
        If the file cannot be written, or if the result has no solution and the format needs one.
    """
    suffix = solution_suffix(path, problem)
    if suffix == ".json":
        notes = [*result.notes, *result.reasons]
        data = result.to_dict() | ({"notes": notes} if notes else {})
        text = json.dumps(data, allow_nan=False) + "\n"
    elif result.objective is None:
        raise InputError(f"{path}: there is no solution to write (the status is {result.status})")
    elif suffix == ".csv" and isinstance(problem, TampingProblem):
        from bpc.problems.tamping.plan_csv import plan_csv

        text = plan_csv(problem, result)
        if not text.isascii():
            text = "\ufeff" + text  # Excel shows accents only after a byte-order mark
    else:
        text = _sol_text(problem, result)
    write_text(path, text)


def solution_suffix(path: FilePath, problem: Problem) -> str:
    """Return the suffix that selects the format of an output file, if it suits the problem."""
    suffix = Path(path).suffix.lower()
    allowed = [".sol", ".json", *([".csv"] if isinstance(problem, TampingProblem) else [])]
    if suffix not in allowed:
        raise InputError(f"{path}: for this problem the name must end in {' or '.join(allowed)}")
    return suffix


def _respelt(routes: list[Route], problem: Problem) -> list[Route]:
    """Spell names as the problem does, where they differ only in spacing or the form of accents."""
    if isinstance(problem, TampingProblem):
        vehicles, jobs = _spelling(problem.machines), _spelling(problem.jobs)
        return [Route(vehicles(r.vehicle), [jobs(visit) for visit in r.visits]) for r in routes]
    if isinstance(problem, RoutingProblem):
        vehicles = _spelling(problem.fleet)
        return [replace(route, vehicle=vehicles(route.vehicle)) for route in routes]
    return routes


def _spelling(named: Sequence[Any]) -> Callable[[Any], Any]:
    names = {item.name for item in named}
    counts = Counter(map(tidy, names))
    known = {tidy(name): name for name in names if counts[tidy(name)] == 1}
    return lambda name: known.get(tidy(name), name) if isinstance(name, str) else name


def _sol_text(problem: Problem, result: Result) -> str:
    rows = [list(route.visits) for route in result.routes]
    if isinstance(problem, TampingProblem):
        # The format has only numbers: route k is machine k, and jobs count from 1.
        numbers = {job.name: number for number, job in enumerate(problem.jobs, 1)}
        work = {route.vehicle: route.visits for route in result.routes}
        rows = [[numbers[job] for job in work.get(m.name, ())] for m in problem.machines]
    if isinstance(problem, TwoEchelonProblem):
        rows = [truck_words(r) if r.vehicle == TRUCK else list(r.visits) for r in result.routes]
    heads = [f"Route #{k}" for k in range(1, len(rows) + 1)]
    if len(_vehicle_names(problem)) > 1:
        heads = [f"{h} {json.dumps(r.vehicle)}" for h, r in zip(heads, result.routes, strict=True)]
    lines = [" ".join([f"{h}:", *map(str, row)]) for h, row in zip(heads, rows, strict=True)]
    return "\n".join([*lines, f"Cost {plain(result.objective)}", ""])


def _parse_sol(text: str, problem: Problem) -> StatedSolution:
    routes, cost, notes = [], None, []
    for line in content_lines(text):
        match = _ROUTE.match(line.text)
        if match and _is_truck(problem, (match[2] or "").strip('"')):
            routes.append(sol_truck(line, match[3]))
        elif match:
            visits = [line.whole(word, "a visit") for word in match[3].split()]
            with naming(f"line {line.number}"):
                vehicle = match[2] and label(_unquoted(match[2]), "the vehicle")
                routes.append(_numbered_route(problem, int(match[1]), vehicle, visits))
        elif match := _COST.match(line.text):
            if cost is not None:
                raise line.error("the cost is given twice")
            cost = line.value(match[1], "the cost", limit=_MAX_COST)
        elif not line.text[0].isalpha() or re.match(r"route\b", line.text, re.IGNORECASE):
            # Other lines of words are remarks, such as the time that a solver took.
            raise line.error(f"expected 'Route #1: 5 2 7', but found {reprlib.repr(line.text)}")
        elif _LIKE_DATA.fullmatch(line.text[:200]):
            notes.append(f"line {line.number} of the solution was not read: {line.text[:60]!r}")
    if not routes and cost is None:
        raise InputError("this is no solution: it has no line such as 'Route #1: 5 2 7'")
    return StatedSolution(routes, cost, tuple(notes))


def _unquoted(text: str) -> str:
    try:
        return str(json.loads(text))
    except ValueError:
        raise InputError(f"the vehicle {reprlib.repr(text)} is not a JSON string") from None


def _is_truck(problem: Problem, vehicle: object) -> bool:
    return isinstance(problem, TwoEchelonProblem) and vehicle == TRUCK


def _vehicle_names(problem: Problem) -> list[str]:
    if isinstance(problem, RoutingProblem) and problem.multi_trip:
        useful = min(problem.max_vehicles or 1, problem.customers + 1)
        return [f"vehicle {number + 1}" for number in range(useful)]
    if isinstance(problem, TwoEchelonProblem):
        return [*problem.satellite_nodes, TRUCK]
    return [kind.name for kind in problem.fleet] if isinstance(problem, RoutingProblem) else []


def _only_vehicle(problem: Problem) -> str:
    names = _vehicle_names(problem)
    if len(names) > 1:
        raise InputError(
            f"the route must name its vehicle, one of {reprlib.repr(names)}: in a .sol file, "
            f"as in 'Route #1 {json.dumps(names[0])}: 5 2 7'"
        )
    return names[0] if names else "default"


def _numbered_route(problem: Problem, number: int, vehicle: str | None, visits: list[int]) -> Route:
    if not isinstance(problem, TampingProblem):
        return Route(vehicle or _only_vehicle(problem), visits)
    if not 1 <= number <= len(problem.machines):
        raise InputError(f"route k is machine k, and there is no machine {number}")
    jobs = problem.jobs
    # A number that is no job's stays a number, for the check to report.
    names = [jobs[visit - 1].name if 1 <= visit <= len(jobs) else visit for visit in visits]
    return Route(vehicle or problem.machines[number - 1].name, names)


def _parse_result(text: str, problem: Problem) -> StatedSolution:
    data = record(parse_json(text), "a JSON solution", ("routes",), None)
    require_schema(data, SCHEMA)
    refuse_misspelt(data, "objective", "a JSON solution")
    routes = [
        _json_route(value, f"routes[{index}]", problem)
        for index, value in enumerate(items(data["routes"], "routes"))
    ]
    cost = data.get("objective")
    if cost is not None and (type(cost) not in (int, float) or not abs(cost) < _MAX_COST):
        raise InputError(f"objective must be a finite number or null, not {reprlib.repr(cost)}")
    return StatedSolution(routes, cost)


def _json_route(value: Any, place: str, problem: Problem) -> Route:
    named = isinstance(problem, TampingProblem)
    data = record(value, place, ("vehicle", "visits") if named else ("visits",), None)
    if _is_truck(problem, data.get("vehicle")):
        return json_truck(data, place)
    visits = [
        (label if named else whole_number)(visit, f"{place}.visits[{index}]")
        for index, visit in enumerate(items(data["visits"], f"{place}.visits"))
    ]
    refuse_misspelt(data, "vehicle", place)
    with naming(place):
        vehicle = data["vehicle"] if "vehicle" in data else _only_vehicle(problem)
    return Route(label(vehicle, f"{place}.vehicle"), visits)
