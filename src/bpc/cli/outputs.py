"""The files that `bpc solve` writes: vetted before the solve, and saved after it."""

import argparse
from dataclasses import replace
from pathlib import Path

from bpc.errors import InputError
from bpc.formats.atomic import require_writable, write_text
from bpc.formats.solution import solution_suffix, write_solution
from bpc.problems import Problem
from bpc.result import Result


def require_outputs(arguments: argparse.Namespace, problem: Problem) -> None:
    """Refuse an output that could not be saved, before any time is spent on the solve."""
    if arguments.output is not None:
        require_writable(arguments.output)
        solution_suffix(arguments.output, problem)
        if _is_input(Path(arguments.output), Path(arguments.file)):
            raise InputError(f"{arguments.output}: the output would replace the problem's own data")
    if arguments.plot is not None:
        from bpc.plots import check_plot_path

        check_plot_path(arguments.plot)
        require_writable(arguments.plot)


def save_outputs(
    arguments: argparse.Namespace, problem: Problem, result: Result, result_json: str
) -> list[str]:
    """Save the files that were asked for, and return a note for each that is left out."""
    solved, skipped = result.objective is not None, []
    if arguments.output is not None:
        if solution_suffix(arguments.output, problem) == ".json":
            write_text(arguments.output, result_json + "\n")
        elif solved:
            write_solution(arguments.output, problem, result)
        else:
            skipped.append(arguments.output)
    if arguments.plot is not None:
        if solved:
            from bpc.plots import save_plot

            save_plot(problem, result, arguments.plot)
        else:
            skipped.append(arguments.plot)
    return [f"there is no solution, so {path} was not written" for path in skipped]


def _is_input(output: Path, source: Path) -> bool:
    if not source.is_dir():
        return output.exists() and output.samefile(source)
    if output.suffix.lower() != ".csv" or not output.resolve().parent.samefile(source):
        return False
    from bpc.formats.planner_layout import LAYOUTS
    from bpc.formats.tables_names import assign_tables

    optional = [replace(layout, required=False) for layout in LAYOUTS]
    return bool(assign_tables({output.name: output.stem}, optional, str(source), "CSV file"))
