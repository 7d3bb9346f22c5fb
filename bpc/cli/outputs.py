"""The files that `bpc solve` writes: vetted before the solve, and saved during and after it."""

import argparse
from dataclasses import replace
from pathlib import Path

from bpc.cli.summary import result_json
from bpc.errors import InputError
from bpc.files.atomic import require_writable, write_text
from bpc.files.tables.names import assign_tables
from bpc.kinds.problem import Problem
from bpc.kinds.registry import kind_of
from bpc.plots.figure import check_plot_path, save_plot
from bpc.result import Result
from bpc.solutions import solution_suffix, write_solution


def require_outputs(arguments: argparse.Namespace, problem: Problem) -> None:
    """Refuse an output that could not be saved, before any time is spent on the solve."""
    if arguments.output is not None:
        require_writable(arguments.output)
        solution_suffix(arguments.output, problem)
        if _is_input(Path(arguments.output), Path(arguments.file), problem):
            raise InputError(f"{arguments.output}: the output would replace the problem's own data")
    if arguments.plot is not None:
        check_plot_path(arguments.plot, problem, arguments.plot_kind)
        require_writable(arguments.plot)


def save_result(path: str, problem: Problem, result: Result) -> bool:
    """Replace a file by the result. Without a solution, only JSON can be written."""
    if solution_suffix(path, problem) == ".json":
        write_text(path, result_json(problem, result) + "\n")
    elif result.objective is not None:
        write_solution(path, problem, result)
    else:
        return False
    return True


def save_outputs(arguments: argparse.Namespace, problem: Problem, result: Result) -> list[str]:
    """Save the files that were asked for, and return a note for each that is left out."""
    solved, skipped = result.objective is not None, []
    if arguments.output is not None and not save_result(arguments.output, problem, result):
        skipped.append(arguments.output)
    if arguments.plot is not None:
        if solved or arguments.plot_kind in ("bounds", "tree"):
            save_plot(problem, result, arguments.plot, arguments.plot_kind)
        else:
            skipped.append(arguments.plot)
    return [f"there is no solution, so {path} was not written" for path in skipped]


def _is_input(output: Path, source: Path, problem: Problem) -> bool:
    if not source.is_dir():
        return output.exists() and output.samefile(source)
    if output.suffix.lower() != ".csv" or not output.resolve().parent.samefile(source):
        return False
    optional = [replace(layout, required=False) for layout in kind_of(problem).tables]
    return bool(assign_tables({output.name: output.stem}, optional, str(source), "CSV file"))
