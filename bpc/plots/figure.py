"""The whole picture of a result, saved to a file."""

import io
import os
import warnings
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bpc.drawing.style import LITERAL, require_matplotlib, shown
from bpc.errors import InputError
from bpc.files.text import FilePath
from bpc.kinds.problem import Problem
from bpc.kinds.registry import kind_of, kinds
from bpc.plots.bounds import plot_bounds
from bpc.plots.profile import plot_profile
from bpc.plots.routes import plot_routes
from bpc.plots.tree import plot_tree
from bpc.result import Result
from bpc.solutions import priced_routes
from bpc.words import written_cost

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SUFFIXES = (".png", ".svg", ".pdf", ".jpg", ".jpeg")


def plot_kinds() -> list[str]:
    """Return what `save_plot` can draw, for one problem or another."""
    charts = dict.fromkeys(chart for kind in kinds() for chart in kind.charts)
    return ["solution", "routes", *charts, "bounds", "tree"]


def check_plot_path(path: FilePath, problem: Problem | None = None, kind: str = "solution") -> None:
    """Raise `InputError` if `save_plot` is bound to fail, so that no solve is spent first.

    Parameters
    ----------
    path, problem, kind
        As for `save_plot`.
    """
    require_matplotlib()
    if kind not in (known := plot_kinds()):
        raise InputError(f"the kind of plot must be one of {', '.join(known)}, not {kind!r}")
    owners = [other.name for other in kinds() if kind in other.charts]
    if owners and problem is not None and kind not in kind_of(problem).charts:
        raise InputError(f"only a {' or '.join(owners)} plan has the chart {kind!r}")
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
        "routes", "bounds", "tree", or a chart of the problem's own, such as "schedule"; or
        "solution", for the map of the routes with the first such chart beside it.

    Raises
    ------
    InputError
        If matplotlib is missing, the file cannot be written or the routes are not valid.
    """
    check_plot_path(path, problem, kind)
    _save(lambda: _figure(problem, result, kind), path)


def save_profile(records: Iterable[dict[str, Any]], path: FilePath) -> None:
    """Save the performance profile of a campaign.

    Parameters
    ----------
    records
        What `run_campaign` or `read_results` returned.
    path
        A file whose name ends in `.png`, `.svg`, `.pdf` or `.jpg`.
    """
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
    elif kind == "routes" or (kind == "solution" and not (result.routes and _charts(problem))):
        figure = _blank(9, 8.5)
        plot_routes(problem, result, figure.subplots())
    else:
        figure = _with_chart(problem, result, kind)
    figure.suptitle(_title(result), **LITERAL)
    return figure


def _charts(problem: Problem) -> Sequence[str]:
    return kind_of(problem).charts


def _with_chart(problem: Problem, result: Result, kind: str) -> "Figure":
    with_map, figure = kind == "solution", _blank(1, 1)
    grid = figure.add_gridspec(1, 1 + with_map)
    routes, name = priced_routes(problem, result), _charts(problem)[0] if with_map else kind
    width, height = kind_of(problem).chart(problem, routes, figure.add_subplot(grid[0]), name)
    widths = [width, height + 1] if with_map else [width]
    grid.set_width_ratios(widths)
    figure.set_size_inches(sum(widths), height)
    if with_map:
        plot_routes(problem, result, figure.add_subplot(grid[1]))
    return figure


def _title(result: Result) -> str:
    if result.objective is None:
        outcome = f"no solution ({result.status})"
    else:
        outcome = f"cost {written_cost(result.objective)}, {result.status}"
        if result.status != "optimal" and result.gap is not None:
            outcome += f", gap {result.gap:.2%}"
    return f"{shown(result.instance, 50)}: {outcome}" if result.instance else outcome
