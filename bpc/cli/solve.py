"""`bpc solve`: read a problem, solve it, and show and save the result."""

import argparse

from bpc.cli import exit_status, summary
from bpc.cli.checkpoint import Checkpoint
from bpc.cli.options import add_problem_arguments, add_search_options, read_problem, search_options
from bpc.cli.outputs import require_outputs, save_outputs
from bpc.cli.process import sigterm_as_interrupt, stdout_reserved
from bpc.cli.progress import ProgressDisplay
from bpc.cli.terminal import as_notes, show, tell, tell_notes
from bpc.errors import InputError
from bpc.kinds.problem import Problem
from bpc.kinds.registry import kind_of
from bpc.plots.figure import plot_kinds
from bpc.result import Progress, Result, Route
from bpc.solutions import check, read_stated_solution

HELP = "find the cheapest routes, and prove that nothing is cheaper"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the arguments of the command."""
    add_problem_arguments(parser)
    add = add_search_options(parser).add_argument
    add("--initial", metavar="SOLUTION", help="start from this solution, or from an earlier plan")
    add("--scheduler", metavar="ADDRESS", help="spread the tree over this Dask scheduler's workers")
    add("--debug-solution", metavar="SOLUTION", help="fail if any step excludes this optimum")
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print the result as one JSON object")
    add(
        "--output", metavar="PATH", help="keep the best so far as .sol, .json, .csv, .xlsx or .html"
    )
    add("--plot", metavar="PATH", help="draw the solution as .png, .svg or .pdf")
    add("--plot-kind", choices=plot_kinds(), default="solution", help="default: solution")
    add("--quiet", action="store_true", help="show no progress")


def run(arguments: argparse.Namespace) -> int:
    """Run the command, and return its exit status."""
    with sigterm_as_interrupt():
        problem = read_problem(arguments)
        require_outputs(arguments, problem)
        result = _solve(arguments, problem)
        notes = summary.notes(problem, result)
        try:
            skipped = save_outputs(arguments, problem, result)
        finally:  # a disk that filled up during the solve must not cost the solution
            if arguments.json:
                print(summary.result_json(problem, result))
            else:
                show(summary.final_lines(problem, result))
                show(as_notes([*problem.notes, *notes]))
    tell_notes([*notes, *skipped] if arguments.json else skipped)
    return exit_status.NO_VALID_SOLUTION if result.objective is None else exit_status.SUCCESS


def _solve(arguments: argparse.Namespace, problem: Problem) -> Result:
    initial = _given_routes(arguments.initial, problem, may_be_old=True)
    debug_solution = _given_routes(arguments.debug_solution, problem)
    options = search_options(arguments)
    display, checkpoint = ProgressDisplay(), Checkpoint(problem, arguments.output)

    def progress(event: Progress) -> None:
        checkpoint(event)
        if not arguments.quiet:
            display(event)

    try:
        with stdout_reserved():
            if initial is not None and check(problem, initial).valid:
                checkpoint.keep(initial)
            if not arguments.quiet:
                tell(summary.headline(problem))
            if arguments.json or not arguments.quiet:  # now, before a long solve of the wrong data
                tell_notes(problem.notes)
            from bpc.solver import solve  # only now, since it is slow to import

            result = solve(
                problem,
                initial=initial,
                progress=progress,
                scheduler=arguments.scheduler,
                debug_solution=debug_solution,
                **options,
            )
        display.conclude(result)
        return result
    except KeyboardInterrupt:  # it came before or after the part of the solver that handles it
        return checkpoint.interrupted()
    finally:
        display.close()
        if not arguments.quiet and not arguments.json:
            tell("")


def _given_routes(
    path: str | None, problem: Problem, may_be_old: bool = False
) -> list[Route] | None:
    if path is None:
        return None
    solution = read_stated_solution(path, problem)
    verdict = check(problem, solution.routes)
    is_old = may_be_old and kind_of(problem).draft(problem, solution.routes) is not None
    if not (verdict.valid or is_old):
        more = "; `bpc check` lists the other faults" if len(verdict.violations) > 1 else ""
        raise InputError(f"{path}: not a valid solution: {verdict.violations[0]}{more}")
    tell_notes(solution.notes)
    return solution.routes
