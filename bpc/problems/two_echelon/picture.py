"""The first level of a two-echelon solution, on the map of the second."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from bpc.framework import Route
from bpc.framework.drawing import map_points
from bpc.problems.routing.picture import route_map
from bpc.problems.two_echelon.problem import TRUCK, TwoEchelonProblem

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SHADE = "#999999"
_BEND, _MOST_LANES = 0.07, 5


def draw(problem: TwoEchelonProblem, routes: Sequence[Route], axes: "Axes") -> None:
    """Draw both levels."""
    points = map_points(axes, problem.coordinates, problem.distance)
    small = route_map(problem.second_level, [route for route in routes if route.vehicle != TRUCK])
    small = small._replace(depots=list(problem.satellite_nodes.values()), base="satellite")
    small.draw(axes, points, *_draw_trucks(axes, points, problem, routes))


def _draw_trucks(
    axes: "Axes", points: NDArray[np.float64], problem: TwoEchelonProblem, routes: Sequence[Route]
) -> list[tuple[Any, str]]:
    """Draw the depot, the trucks and what each satellite gets; return entries for the legend."""
    from matplotlib.lines import Line2D
    from matplotlib.patches import FancyArrowPatch

    nodes = problem.satellite_nodes
    trucks = [route for route in routes if route.vehicle == TRUCK]
    legs = Counter(
        leg for route in trucks for leg in pairwise([0, *map(nodes.__getitem__, route.visits), 0])
    )
    arrow: dict[str, Any] = {"arrowstyle": "-|>", "mutation_scale": 16, "shrinkA": 7, "shrinkB": 7}
    for (tail, head), count in legs.items():
        # Each truck on a leg bends further out, so that none covers another.
        for lane in range(1, min(count, _MOST_LANES) + 1):
            start, end, bend = tuple(points[tail]), tuple(points[head]), f"arc3,rad={_BEND * lane}"
            axes.add_patch(
                FancyArrowPatch(start, end, connectionstyle=bend, color=_SHADE, lw=2, **arrow)
            )
    axes.scatter(points[0, 0], points[0, 1], s=130, marker="D", c="black", zorder=3)

    box = {"boxstyle": "round,pad=0.2", "facecolor": "white", "edgecolor": _SHADE, "alpha": 0.85}
    for number, (name, node) in enumerate(nodes.items(), 1):
        goods = sum(
            amount
            for route in trucks
            for visit, amount in zip(route.visits, route.deliveries or (), strict=True)
            if visit == name
        )
        text = f"S{number}: {goods:,.6g}" if goods else f"S{number}"
        below: dict[str, Any] = {"textcoords": "offset points", "ha": "center", "va": "top"}
        axes.annotate(text, tuple(points[node]), (0, -10), size=9, bbox=box, zorder=6, **below)
    entries = [(Line2D([], [], marker="D", color="black", linestyle="none"), "depot")]
    return [*entries, (Line2D([], [], color=_SHADE, lw=2), "truck")] if trucks else entries
