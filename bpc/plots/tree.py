"""The search tree."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from bpc.drawing.style import GREY, colour, new_axes, plain_frame
from bpc.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from bpc.result import TreeNode

_MAX_LABELLED_NODES = 60
_MARKS = {"branched": ("o", colour(0)), "closed": ("s", GREY), "open": ("^", colour(1))}


def plot_tree(result: Result, axes: "Axes | None" = None) -> "Axes":
    """Draw the search tree from the root down, and return the axes.

    In a small tree, each node shows its lower bound.

    Parameters
    ----------
    result
        What `solve` returned.
    axes
        The matplotlib axes to draw on. By default a new figure is made.
    """
    from matplotlib.collections import LineCollection
    from matplotlib.ticker import MaxNLocator

    from bpc.drawing.labels import label_points

    axes = axes or new_axes()
    nodes = result.tree
    if not nodes:
        axes.text(0.5, 0.5, "This run has no search tree", ha="center", transform=axes.transAxes)
        axes.set_axis_off()
        return axes
    places = _layout(nodes)
    edges = [(places[node.parent], places[node.number]) for node in nodes if node.parent in places]
    axes.add_collection(LineCollection(edges, colors="#bbbbbb", linewidths=0.8, zorder=1))
    area = float(np.clip(3000 / len(nodes), 4, 60))
    for outcome, (marker, fill) in _MARKS.items():
        if points := [places[node.number] for node in nodes if node.outcome == outcome]:
            label = f"{outcome} ({len(points):,})"
            x, y = np.transpose(points)
            axes.scatter(x, y, s=area, marker=marker, c=fill, label=label)
    if len(nodes) <= _MAX_LABELLED_NODES:
        label_points(axes, [(_caption(node.bound), places[node.number]) for node in nodes], 8)
    axes.margins(x=0.1)
    axes.set(xticks=[], ylabel="Depth", ylim=(max(y for _, y in places.values()) + 0.5, -0.5))
    axes.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    below: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "ncols": 3}
    axes.legend(frameon=False, markerscale=math.sqrt(50 / area), **below)
    plain_frame(axes)
    axes.spines["bottom"].set_visible(False)
    return axes


def _layout(nodes: Sequence["TreeNode"]) -> dict[int | None, tuple[float, int]]:
    """Return each node's place: the leaves side by side, and a parent above its children."""
    numbers = {node.number for node in nodes}
    children: dict[int | None, list[int]] = defaultdict(list)
    for node in nodes:
        children[node.parent if node.parent in numbers else None].append(node.number)
    order, stack = [], [(root, 0) for root in children[None]]
    while stack:  # no recursion, as a dive can be thousands of nodes deep
        number, depth = stack.pop()
        order.append((number, depth))
        stack += [(child, depth + 1) for child in children[number]]
    places: dict[int | None, tuple[float, int]] = {}
    leaves = 0
    for number, depth in reversed(order):
        below = [places[child][0] for child in children[number]]
        places[number] = (sum(below) / len(below) if below else leaves, depth)
        leaves += not below
    return places


def _caption(bound: float | None) -> str:
    if bound is None or not math.isfinite(bound):
        return "∞" if bound == math.inf else ""
    return f"{bound:,.1f}".removesuffix(".0")
