"""A small map for each day."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from bpc.drawing.route_map import RouteMap, Trail, map_points
from bpc.result import Route
from bpc.words import amount, counted, day_name

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MARGIN, _TITLE = 0.01, 0.035  # of the whole picture
_MOST_NAMED = 25  # customers in one panel


def draw_days(
    axes: "Axes",
    routes: Sequence[Route],
    coordinates: NDArray[np.float64] | None,
    cost: NDArray[np.float64],
) -> None:
    """Draw a panel for each day that has routes, in which the other customers are pale dots.

    Parameters
    ----------
    axes
        The matplotlib axes that the panels fill.
    routes
        Each has its `day`, and nodes as its visits. A delivery stands beside its customer's number.
    coordinates
        Shape (N, 2), with the depot first; or None for a schematic map.
    cost
        The matrix from which a schematic map is laid out.
    """
    points = map_points(axes, coordinates, cost)
    days = sorted({route.day or 0 for route in routes})
    if not days:
        RouteMap([], {node: [str(node)] for node in range(1, len(points))}).draw(axes, points)
        return
    axes.set(xticks=[], yticks=[], frame_on=False)
    columns = math.ceil(math.sqrt(len(days)))
    width, height = 1 / columns, 1 / math.ceil(len(days) / columns)
    for index, day in enumerate(days):
        row, column = divmod(index, columns)
        corner = column * width + _MARGIN, 1 - (row + 1) * height + _MARGIN
        panel = axes.inset_axes((*corner, width - 2 * _MARGIN, height - _MARGIN - _TITLE))
        _draw_day(panel, day, [route for route in routes if route.day == day], points)


def _draw_day(axes: "Axes", day: int, routes: list[Route], points: NDArray[np.float64]) -> None:
    names = {visit: [str(visit)] for route in routes for visit in route.visits}
    for route in routes:
        for visit, goods in zip(route.visits, route.deliveries or (), strict=False):
            names[visit] = [f"{visit}: {goods:.4g}"]
    axes.scatter(points[1:, 0], points[1:, 1], s=8, c="#cccccc", zorder=0)
    scene = RouteMap([Trail(route.visits) for route in routes], names)
    scene.draw(axes, points, key=False, named=len(names) <= _MOST_NAMED)
    cost = amount(round(sum(route.cost or 0 for route in routes), 2))
    axes.set_title(
        f"{day_name(day)}: {counted(len(routes), 'route')}, travel {cost}", size=9, pad=3
    )
    axes.set(xticks=[], yticks=[])
