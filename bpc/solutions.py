"""Check, read and write the solutions of any problem."""

import json
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from bpc.checking.given import GivenRoutes, as_routes
from bpc.checking.verdict import Verdict
from bpc.errors import InputError
from bpc.files.atomic import write_text
from bpc.files.notation import Notation, StatedSolution
from bpc.files.solution import read_routes, sol_text
from bpc.files.text import FilePath
from bpc.kinds.problem import Problem
from bpc.kinds.registry import kind_of
from bpc.result import Result, Route


def check(problem: Problem, routes: GivenRoutes) -> Verdict:
    """Recompute the cost of a solution, and name each rule that it breaks.

    Limits hold exactly for whole and decimal data. Real data may exceed a limit by 1e-9 of it, and
    by 1e-6 at most; a time counts from the opening of the depot. A route with no visits counts as
    no route.

    Parameters
    ----------
    problem
        The problem that the routes should solve.
    routes
        Only their `vehicle` and `visits` are read, and any `day` and `deliveries`. A plain list
        of visits is a route of the only kind of vehicle, or of the next machine in tamping. A
        dict from vehicles to their visits, or a `Result`, will do too.

    Raises
    ------
    InputError
        If `routes` are not routes, or do not say which vehicle drives them.
    """
    kind = kind_of(problem)
    return kind.verdict(problem, as_routes(kind.notation(problem), routes, "routes"))


def priced_routes(problem: Problem, result: Result) -> tuple[Route, ...]:
    """Return a result's routes as the check prices them, once they are known to fit the problem."""
    verdict = check(problem, result.routes)
    if result.routes and not verdict.valid:
        raise InputError(f"the routes are not a solution of this problem: {verdict.violations[0]}")
    return verdict.routes


def plan_rows(problem: Problem, result: Result) -> list[dict[str, Any]]:
    """Return a solution as rows for a DataFrame, with one for each visit at least.

    Parameters
    ----------
    problem
        The problem that was solved.
    result
        What `solve` returned for it.

    Raises
    ------
    InputError
        If the result's routes are not a solution of the problem.
    """
    if result.objective is None and not result.routes:
        return []
    return [dict(row) for row in kind_of(problem).rows(problem, priced_routes(problem, result))]


def read_solution(path: FilePath, problem: Problem) -> list[Route]:
    """Read routes for `check`, or to start `solve` from.

    Parameters
    ----------
    path
        A `.sol` file, a JSON result, a tour, or a plan as `.csv` or `.xlsx`.
    problem
        The problem that the routes belong to.

    Raises
    ------
    InputError
        If the file cannot be read. Routes that break the problem's rules are not an error.
    """
    return read_stated_solution(path, problem).routes


def read_stated_solution(path: FilePath, problem: Problem) -> StatedSolution:
    """Read a solution with the cost that it states."""
    notes: list[str] = []
    if isinstance(problem, Problem) and Path(path).suffix.lower() in kind_of(problem).outputs:
        routes = kind_of(problem).read_output(problem, Path(path), notes)
        if routes is not None:
            return StatedSolution(routes, None, tuple(notes))
    return read_routes(path, notation_of(problem))


def write_solution(path: FilePath, problem: Problem, result: Result) -> None:
    """Write a result to a file, which is replaced in one step.

    Parameters
    ----------
    path
        Its suffix gives the format: `.sol` or `.json`, or for a plan `.csv`, `.xlsx` or `.html`.
    problem
        The problem that was solved.
    result
        What `solve` returned for it.

    Raises
    ------
    InputError
        If the file cannot be written, or if the result has no solution and the format needs one.
    """
    suffix = solution_suffix(path, problem)
    text: str | bytes
    if suffix == ".json":
        notes = [*result.notes, *result.reasons]
        data = result.to_dict() | ({"notes": notes} if notes else {})
        text = json.dumps(data, allow_nan=False) + "\n"
    elif result.objective is None:
        raise InputError(f"{path}: there is no solution to write (the status is {result.status})")
    elif suffix == ".sol":
        text = sol_text(result, notation_of(problem))
    else:
        text = kind_of(problem).write(problem, result, suffix)
    write_text(path, text)


def solution_suffix(path: FilePath, problem: Problem) -> str:
    """Return the suffix that selects the format of an output file, if it suits the problem."""
    suffix = Path(path).suffix.lower()
    allowed = [".sol", ".json", *(kind_of(problem).outputs if isinstance(problem, Problem) else ())]
    if suffix not in allowed:
        raise InputError(f"{path}: for this problem the name must end in {' or '.join(allowed)}")
    if suffix == ".xlsx" and find_spec("openpyxl") is None:
        raise InputError(f"{path}: a workbook needs openpyxl: run pip install 'bpc-routing[excel]'")
    return suffix


def notation_of(problem: object) -> Notation:
    """Return how a problem's routes are written. Those of a user's model name their vehicles."""
    if isinstance(problem, Problem):
        return kind_of(problem).notation(problem)
    return _Unknown()


class _Unknown(Notation):
    def driver(self, index: int, place: str) -> str:
        raise InputError(f"{place} must be a bpc.Route, since a model's vehicles are not known")
