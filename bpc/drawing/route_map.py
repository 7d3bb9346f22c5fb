"""The map of the routes."""

from collections.abc import Collection, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bpc.drawing.positions import positions_from_costs
from bpc.drawing.style import GREY, colour, literal_legend, shown

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MAX_LABELLED_STOPS = 150
MAX_LEGEND_ROUTES = 12


class Trail(NamedTuple):
    """A route on a map, by the numbers of its points.

    Attributes
    ----------
    stops
        The points that it serves.
    start, end
        Its depots. An open route has no `end`.
    label, shade
        Its label, and the number of its colour. By default they follow from its place among the
        trails.
    """

    stops: Sequence[int]
    start: int = 0
    end: int | None = 0
    label: str | None = None
    shade: int | None = None


class RouteMap(NamedTuple):
    """Routes with straight legs, of which those from and to a depot are dashed.

    Attributes
    ----------
    trails
        The routes.
    names
        The names of what is to be served at each point.
    depots, base
        The points that are drawn as squares, and what they are called.
    marked, mark
        The points that are drawn with a ring, and what that means.
    """

    trails: Sequence[Trail]
    names: Mapping[int, Sequence[str]]
    depots: Sequence[int] = (0,)
    base: str = "depot"
    marked: Collection[int] = ()
    mark: str = ""

    def draw(
        self,
        axes: "Axes",
        points: ArrayLike,
        *legend: tuple[Any, str],
        key: bool = True,
        named: bool = True,
    ) -> None:
        """Draw the map.

        Parameters
        ----------
        axes
            The matplotlib axes to draw on.
        points
            Shape (N, 2).
        *legend
            Further pairs of a handle and a label for the legend.
        key, named
            Whether there is a legend, and whether the stops are named. A small map does without.
        """
        points = np.asarray(points, np.float64)
        trails = [
            trail._replace(
                stops=list(trail.stops),
                label=f"route {number + 1}" if trail.label is None else trail.label,
                shade=number if trail.shade is None else trail.shade,
            )
            for number, trail in enumerate(self.trails)
        ]
        scene = self._replace(trails=trails)
        for trail in trails:
            _draw_trail(axes, points, trail, detailed=len(self.names) <= _MAX_LABELLED_STOPS)
        _draw_stops(axes, points, scene, named)
        if key:
            _draw_legend(axes, scene, *legend)
        frame_map(axes)


def map_points(
    axes: "Axes", coordinates: NDArray[np.float64] | None, cost: NDArray[np.float64]
) -> NDArray[np.float64]:
    """Return the coordinates or, if there are none, lay the map out from the costs and say so."""
    if coordinates is not None:
        return coordinates
    axes.set(xticks=[], yticks=[], xlabel="Schematic: positions estimated from travel costs")
    return positions_from_costs(cost)


def frame_map(axes: "Axes") -> None:
    """Give a map its margins, and one scale in both directions."""
    axes.margins(0.08)
    axes.set_aspect("equal", adjustable="datalim")
    axes.tick_params(labelsize=8, colors=GREY)
    axes.spines[:].set_color("#cccccc")


def legend_below(axes: "Axes", entries: Sequence[tuple[Any, str]]) -> None:
    """Put a legend of handles and labels below a map."""
    below = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "borderaxespad": 2.5}
    literal_legend(axes, entries, 20, ncols=len(entries) if len(entries) <= 6 else 5, **below)


def draw_arrows(axes: "Axes", points: NDArray[Any], steps: NDArray[Any], shade: str) -> None:
    """Draw a small arrow at each point, in the direction of its step."""
    lengths = np.hypot(*steps.T)
    axes.quiver(
        *points[lengths > 0].T,
        *(steps[lengths > 0] / lengths[lengths > 0, None]).T,
        color=shade,
        angles="xy",
        pivot="mid",
        units="inches",
        scale_units="inches",
        scale=10,
        width=0.02,
        headwidth=4,
        headlength=5,
        headaxislength=4,
    )


def _skipped(scene: RouteMap) -> set[int]:
    served = {stop for trail in scene.trails for stop in trail.stops}
    return scene.names.keys() - served if scene.trails else set()


def _colour(trail: Trail) -> str:
    return colour(trail.shade or 0)


def _draw_trail(axes: "Axes", points: NDArray[np.float64], trail: Trail, *, detailed: bool) -> None:
    path = points[[trail.start, *trail.stops, *([] if trail.end is None else [trail.end])]]
    axes.plot(
        *points[list(trail.stops)].T, color=_colour(trail), linewidth=1.4 if detailed else 0.8
    )
    for leg in [path[:2]] if trail.end is None else [path[:2], path[-2:]]:
        axes.plot(*leg.T, "--", color=_colour(trail), linewidth=1 if detailed else 0.4, alpha=0.7)
    steps = np.diff(path, axis=0)
    lengths = np.hypot(*steps.T)
    long = lengths > 0.08 * np.ptp(path, axis=0).max()  # an arrow would bury a short leg
    if detailed and long.any():
        # Off the middle, so that the arrows of a trip out and back do not cover each other.
        draw_arrows(axes, (path[:-1] + 0.6 * steps)[long], steps[long], _colour(trail))


def _draw_stops(axes: "Axes", points: NDArray[np.float64], scene: RouteMap, named: bool) -> None:
    from bpc.drawing.labels import label_points

    count = len(scene.names)
    colours = {stop: _colour(trail) for trail in scene.trails for stop in trail.stops}
    area = float(np.clip(1500 / max(count, 1), 5, 30))
    skipped = _skipped(scene)
    dots = [stop for stop in scene.names if stop not in skipped]
    depots, stops = points[list(scene.depots)], points[dots]
    if skipped:
        x, y = points[sorted(skipped)].T
        axes.scatter(x, y, s=area + 10, marker="x", c="black", zorder=4)
    axes.scatter(depots[:, 0], depots[:, 1], s=90, marker="s", c="white", edgecolors="k", zorder=3)
    axes.scatter(
        stops[:, 0],
        stops[:, 1],
        s=[2 * area if stop in scene.marked else area for stop in dots],
        c=[colours.get(stop, GREY) for stop in dots],
        edgecolors=["black" if stop in scene.marked else "none" for stop in dots],
        zorder=4,
    )
    if named and count <= _MAX_LABELLED_STOPS:
        limit = 16 if count <= 30 else 9
        labels = [
            (_caption(names, limit), tuple(points[stop])) for stop, names in scene.names.items()
        ]
        label_points(axes, labels, 9 if count <= 30 else 7)


def _caption(names: Sequence[str], limit: int) -> str:
    if len(names) > 2:
        return f"{shown(names[0], limit)} +{len(names) - 1}"
    return ", ".join(shown(name, limit) for name in names)


def _draw_legend(axes: "Axes", scene: RouteMap, *further: tuple[Any, str]) -> None:
    from matplotlib.lines import Line2D

    marker: dict[str, Any] = {"linestyle": "none", "markeredgecolor": "black"}
    lines = {str(trail.label): _colour(trail) for trail in scene.trails}
    lines = lines if len(lines) <= MAX_LEGEND_ROUTES else {}
    entries = [(Line2D([], [], color=shade), label) for label, shade in lines.items()]
    entries.append((Line2D([], [], marker="s", color="white", **marker), scene.base))
    entries += further
    if scene.marked:
        entries.append((Line2D([], [], marker="o", color="#999999", **marker), scene.mark))
    if _skipped(scene):
        entries.append((Line2D([], [], marker="x", **marker), "not served"))
    legend_below(axes, entries)
