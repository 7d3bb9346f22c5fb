"""`bpc check`: recompute a solution's cost, and name each rule that it breaks."""

import argparse
import json
import os
from contextlib import suppress

from bpc.cli import exit_status, summary
from bpc.cli.options import add_problem_arguments, read_problem
from bpc.cli.terminal import as_notes, show, tell_notes
from bpc.errors import InputError
from bpc.files.notation import StatedSolution
from bpc.inputs.rounding import ROUNDINGS
from bpc.kinds.registry import kind_of
from bpc.result import SCHEMA, plain
from bpc.solutions import check, read_stated_solution
from bpc.stated_cost import agrees, is_rounded, published_scale
from bpc.words import amount

HELP = "recompute a solution's cost, and name each rule that it breaks"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the arguments of the command."""
    add_problem_arguments(parser)
    parser.add_argument(
        "solution", metavar="SOLUTION", help="a .sol file, a JSON result or a plan's table"
    )
    parser.add_argument("--json", action="store_true", help="print the verdict as one JSON object")


def run(arguments: argparse.Namespace) -> int:
    """Run the command, and return its exit status."""
    problem = read_problem(arguments)
    solution = read_stated_solution(arguments.solution, problem)
    verdict = check(problem, solution.routes)
    faults = list(verdict.violations)
    notes = [*problem.notes, *solution.notes]
    if solution.cost is not None and not is_rounded(solution.cost, verdict.cost):
        costs = (
            f"the stated cost is {amount(solution.cost)}, "
            f"but the routes cost {amount(verdict.cost)}"
        )
        if agrees(solution.cost, problem, verdict):
            difference = abs(solution.cost - verdict.cost)
            notes.append(f"{costs}; the difference of {difference:.3g} is within the tolerance")
        elif scale := published_scale(solution.cost, problem, verdict):
            notes.append(f"{costs}; that is right on this family's published scale, {scale}")
        else:
            faults.append(costs + _rounding_hint(arguments, solution))
    if arguments.json:
        data = {
            "schema": SCHEMA,
            "instance": problem.name,
            "valid": not faults,
            "cost": plain(verdict.cost),
            "stated_cost": plain(solution.cost),
            "violations": faults,
            "routes": [route.to_dict() for route in verdict.routes],
            "notes": notes,
        }
        print(json.dumps(data | kind_of(problem).describe(problem).rules, allow_nan=False))
        tell_notes(notes)
    else:
        show(summary.problem_lines(problem))
        show([summary.cost_line(problem, verdict)])
        show([f"Verdict      {'not valid' if faults else 'valid'}"])
        show(f"  - {fault}" for fault in faults)
        show(as_notes(notes))
    return exit_status.NO_VALID_SOLUTION if faults else exit_status.SUCCESS


def _rounding_hint(arguments: argparse.Namespace, solution: StatedSolution) -> str:
    if solution.cost is None or not os.path.isfile(arguments.file):  # a pipe is read only once
        return ""
    for rounding in ROUNDINGS:
        with suppress(InputError):  # the problem may not take it
            problem = read_problem(arguments, rounding=rounding)
            if agrees(solution.cost, problem, check(problem, solution.routes)):
                return f" (it is right with --rounding {rounding})"
    return ""
