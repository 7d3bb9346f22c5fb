"""The picture that suits any problem: a row of boxes for each route."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from bpc.drawing.style import LITERAL, colour, plain_frame, shown
from bpc.result import Route
from bpc.words import spoken

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_LABELS = 400


def draw_sequences(axes: "Axes", routes: Sequence[Route]) -> None:
    """Draw each route's visits in their order."""
    from matplotlib.ticker import MaxNLocator
    from matplotlib.transforms import Bbox

    from bpc.drawing.labels import BarLabel

    labelled = sum(len(route.visits) for route in routes) <= _MOST_LABELS
    for row, route in enumerate(routes, 1):
        boxes = [(position + 0.55, 0.9) for position in range(len(route.visits))]
        axes.broken_barh(boxes, (row - 0.4, 0.8), color=colour(row - 1))
        for (left, width), visit in zip(boxes, route.visits if labelled else (), strict=False):
            box = Bbox.from_bounds(left, row - 0.4, width, 0.8)
            axes.add_artist(BarLabel(spoken(visit), box, "white"))
    axes.set(xlabel="Visit", ylabel="Route", ylim=(max(len(routes), 1) + 0.6, 0.4))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    if len({route.vehicle for route in routes}) > 1 and len(routes) <= 40:
        names = [f"{row}: {shown(route.vehicle, 20)}" for row, route in enumerate(routes, 1)]
        axes.set_yticks(range(1, len(routes) + 1), names, **LITERAL)
    plain_frame(axes)
