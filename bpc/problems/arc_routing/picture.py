"""The map of the streets, with each route along them."""

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from bpc.framework import Route, drawing
from bpc.problems.arc_routing.problem import ArcRoutingProblem

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LANE = 0.006  # of the map's extent
_MOST_LABELS = 150
_STYLES: dict[str, dict[str, Any]] = {
    "serve": {"linewidth": 2.4},
    "travel": {"linewidth": 0.9, "linestyle": "--"},
}


def draw(problem: ArcRoutingProblem, routes: Sequence[Route], axes: "Axes") -> None:
    """Draw service thick and deadheading dashed, each pass of a street in a lane of its own."""
    from matplotlib.collections import LineCollection
    from matplotlib.lines import Line2D

    points = _points(problem, axes)
    at = dict(zip(problem.junctions, points, strict=True))
    widths = np.where(problem.required, 1.6, 0.7)
    streets = [(at[start], at[end]) for start, end in problem.streets]
    axes.add_collection(LineCollection(streets, colors="#cccccc", linewidths=widths.tolist()))
    lane, passes = _LANE * float(np.ptp(points, axis=0).max()), Counter[tuple[Any, Any]]()
    legend: list[tuple[Any, str]] = []
    for number, route in enumerate(routes):
        shade = drawing.colour(number)
        for action, style in _STYLES.items():
            lines = []
            for step in (step for step in route.details["path"] if step["action"] == action):
                passes[ends := (step["from"], step["to"])] += 1
                lines.append(_to_the_right(at[ends[0]], at[ends[1]], lane * (passes[ends] - 0.4)))
            axes.add_collection(LineCollection(lines, colors=shade, **style))
            if action == "serve":
                middles, along = np.mean(lines, axis=1), np.diff(lines, axis=1)[:, 0]
                drawing.draw_arrows(axes, middles, along, shade)
        name = (
            f"{number + 1}: {route.vehicle}" if problem.vehicle_classes else f"route {number + 1}"
        )
        legend.append((Line2D([], [], color=shade, **_STYLES["serve"]), name))
    if len(legend) > drawing.MAX_LEGEND_ROUTES:
        legend = []
    if routes:
        legend.append((Line2D([], [], color=drawing.GREY, **_STYLES["travel"]), "deadheading"))
    for name, marker, places in (
        ("depot", "s", [problem.depot]),
        ("disposal site", "^", problem.disposal_sites),
    ):
        if places:
            x, y = np.transpose([at[place] for place in places])
            marks = axes.scatter(x, y, s=90, marker=marker, c="white", edgecolors="k", zorder=4)
            legend.append((marks, name))
    axes.scatter(points[:, 0], points[:, 1], s=6, c="black", zorder=3)
    if len(at) <= _MOST_LABELS:
        labels = [(drawing.shown(str(name), 12), tuple(point)) for name, point in at.items()]
        drawing.label_points(axes, labels, 8)
    drawing.legend_below(axes, legend)
    drawing.frame_map(axes)


def _points(problem: ArcRoutingProblem, axes: "Axes") -> NDArray[np.float64]:
    if problem.coordinates is not None:
        return np.array([problem.coordinates[junction] for junction in problem.junctions])
    import networkx as nx

    graph = nx.MultiGraph()
    for street, cost in zip(problem.streets, problem.cost.tolist(), strict=True):
        graph.add_edge(*street, weight=cost)
    distance = np.full((len(graph), len(graph)), np.inf)
    number = {junction: index for index, junction in enumerate(problem.junctions)}
    for start, lengths in nx.all_pairs_dijkstra_path_length(graph):
        distance[number[start], [number[end] for end in lengths]] = list(lengths.values())
    return drawing.map_points(axes, None, distance)


def _to_the_right(start: NDArray, end: NDArray, offset: float) -> NDArray[np.float64]:
    dx, dy = end - start
    return np.array([start, end]) + offset * np.array([dy, -dx]) / (np.hypot(dx, dy) or 1)
