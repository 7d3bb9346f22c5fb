"""The picture of a solution's routes."""

from typing import TYPE_CHECKING

from bpc.drawing.style import new_axes
from bpc.kinds.problem import Problem
from bpc.kinds.registry import kind_of
from bpc.result import Result
from bpc.solutions import priced_routes

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_routes(problem: Problem, result: Result, axes: "Axes | None" = None) -> "Axes":
    """Draw the routes on a map, and return the axes.

    Legs are straight lines; those from and to a depot are dashed. A problem without coordinates
    gets a schematic map, laid out from its travel costs.

    Parameters
    ----------
    problem
        The problem that was solved.
    result
        What `solve` returned for it.
    axes
        The matplotlib axes to draw on. By default a new figure is made.

    Raises
    ------
    InputError
        If the routes are not a valid solution of the problem.
    """
    routes = priced_routes(problem, result)
    axes = axes or new_axes()
    kind_of(problem).draw(problem, routes, axes)
    return axes
