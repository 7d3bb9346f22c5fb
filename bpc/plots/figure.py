"""The whole picture of a result, saved to a file."""

import io
import os
import warnings
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bpc.errors import InputError
from bpc.files.text import FilePath
from bpc.plots.bounds import plot_bounds
from bpc.plots.profile import plot_profile
from bpc.plots.route_map import plot_routes
from bpc.plots.style import LITERAL, priced_routes, require_matplotlib, shown, written_cost
from bpc.plots.tree import plot_tree
from bpc.problems import Problem, TampingProblem
from bpc.problems.tamping.chart import plot_schedule, require_tamping
from bpc.result import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure

KINDS = ("solution", "routes", "schedule", "bounds", "tree")
_SUFFIXES = (".png", ".svg", ".pdf", ".jpg", ".jpeg")


def check_plot_path(path: FilePath, problem: Problem | None = None, kind: str = "solution") -> None:
    """Raise `InputError` if `save_plot` is bound to fail, so that no solve is spent first."""
    require_matplotlib()
    if kind not in KINDS:
        raise InputError(f"the kind of plot must be one of {', '.join(KINDS)}, not {kind!r}")
    if kind == "schedule" and problem is not None:
        require_tamping(problem)
    path = Path(path)
    if path.suffix.lower() not in _SUFFIXES:
        raise InputError(f"{path}: the name of a plot must end in one of {', '.join(_SUFFIXES)}")
    if not os.path.isdir(path.parent):
        raise InputError(f"{path}: cannot write the plot: there is no folder {path.parent}")
    if os.path.isdir(path) or not os.access(path if os.path.exists(path) else path.parent, os.W_OK):
        raise InputError(f"{path}: cannot write the plot: it is a folder, or read-only")


def save_plot(problem: Problem, result: Result, path: FilePath, kind: str = "solution") -> None:
    """Save a picture of a result.

    Parameters
    ----------
    problem, result
        What to draw. For a result without routes, the map shows the places alone.
    path
        A .png, .svg, .pdf or .jpg file.
    kind
        "routes", "schedule", "bounds" or "tree"; or "solution", for the map of the routes with,
        for tamping, the day-by-day chart beside it.

    Raises
    ------
    InputError
        If matplotlib is missing, the file cannot be written or the routes are not valid.
    """
    check_plot_path(path, problem, kind)
    _save(lambda: _figure(problem, result, kind), path)


def save_profile(records: Iterable[dict[str, Any]], path: FilePath) -> None:
    """Save the performance profile of a campaign's records as .png, .svg, .pdf or .jpg."""
    check_plot_path(path)

    def draw() -> "Figure":
        figure = _blank(6.5, 4.2)
        plot_profile(records, figure.subplots())
        return figure

    _save(draw, path)


def _save(draw: Callable[[], "Figure"], path: FilePath) -> None:
    import matplotlib

    path, picture = Path(path), io.BytesIO()
    # Names stay searchable text in SVG, where the viewer also supplies glyphs that our font lacks.
    with matplotlib.rc_context({"svg.fonttype": "none"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not")
        draw().savefig(picture, format=path.suffix[1:].lower(), dpi=130)
    try:
        path.write_bytes(picture.getvalue())
    except OSError as error:
        raise InputError(f"{path}: cannot write the plot: {error.strerror}") from error


def _blank(width: float, height: float) -> "Figure":
    from matplotlib.figure import Figure  # not pyplot, which looks for a display and keeps figures

    return Figure(figsize=(width, height), layout="constrained")


def _figure(problem: Problem, result: Result, kind: str) -> "Figure":
    if kind in ("bounds", "tree"):
        figure = _blank(8, 5)
        (plot_bounds if kind == "bounds" else plot_tree)(result, figure.subplots())
    elif (
        isinstance(problem, TampingProblem)
        and kind != "routes"
        and (result.routes or kind == "schedule")
    ):
        routes = priced_routes(problem, result)
        days = max((entry.day for route in routes for entry in route.schedule or ()), default=1)
        chart = min(max(3.0 * len(problem.machines), 6.0), 14.0)
        height = min(max(2 + 0.3 * days, 6.0 if len(problem.jobs) <= 30 else 8.0), 12.0)
        if kind == "schedule":
            figure = _blank(chart, height)
            plot_schedule(problem, result, figure.subplots())
        else:
            figure = _blank(chart + height + 1, height)
            left, right = figure.subplots(1, 2, width_ratios=(chart, height + 1))
            plot_schedule(problem, result, left)
            plot_routes(problem, result, right)
    else:
        figure = _blank(9, 8.5)
        plot_routes(problem, result, figure.subplots())
    figure.suptitle(_title(result), **LITERAL)
    return figure


def _title(result: Result) -> str:
    if result.objective is None:
        outcome = f"no solution ({result.status})"
    else:
        outcome = f"cost {written_cost(result.objective)}, {result.status}"
        if result.status != "optimal" and result.gap is not None:
            outcome += f", gap {result.gap:.2%}"
    return f"{shown(result.instance, 50)}: {outcome}" if result.instance else outcome
