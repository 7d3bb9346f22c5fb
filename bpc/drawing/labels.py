"""Labels that give way where there is no room. Room is only known once the figure is drawn."""

from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.text import Annotation, Text
from matplotlib.transforms import Bbox

from bpc.drawing.style import LITERAL, shown

_FITS = ((9, 0), (7.5, 0), (6, 0), (6, 90), (5, 0), (5, 90))  # font size and angle, best first
_CORNERS = ((1, 1), (-1, 1), (1, -1), (-1, -1))


class BarLabel(Text):
    """A name inside a box in data coordinates: shrunk, turned, shortened or left out, to fit."""

    def __init__(self, name: str, box: Bbox, color: str) -> None:
        x, y = box.get_points().mean(axis=0)
        super().__init__(x, y, shown(name), color=color, ha="center", va="center", **LITERAL)
        self._name = name
        self._box = box
        self.set_in_layout(False)

    def draw(self, renderer: RendererBase) -> None:
        room = self._box.transformed(self.get_transform())
        for text in dict.fromkeys(shown(self._name, limit) for limit in (30, 16, 9)):
            self.set_text(text)
            for size, angle in _FITS:
                self.set_fontsize(size)
                self.set_rotation(angle)
                extent = self.get_window_extent(renderer)
                if extent.width <= 0.95 * abs(room.width) and extent.height <= abs(room.height):
                    super().draw(renderer)
                    return


class _PointLabel(Annotation):
    """A name at the first corner of a point where it covers no earlier label."""

    taken: list[Bbox]
    is_first: bool

    def draw(self, renderer: RendererBase) -> None:
        if self.is_first:
            self.taken.clear()
        for right, up in _CORNERS:
            self.set_position((3.5 * right, 3.5 * up))
            self.set_horizontalalignment("left" if right > 0 else "right")
            self.set_verticalalignment("bottom" if up > 0 else "top")
            extent = self.get_window_extent(renderer)
            if not extent.count_overlaps(self.taken):
                self.taken.append(extent)
                super().draw(renderer)
                return


def label_points(axes: Axes, labels: Sequence[tuple[str, Any]], size: float) -> None:
    """Write each text beside its point. Where they crowd, the earlier ones stay."""
    taken: list[Bbox] = []
    halo = {"boxstyle": "square,pad=0.05", "facecolor": "white", "alpha": 0.7, "linewidth": 0}
    for index, (text, point) in enumerate(labels):
        label = _PointLabel(
            text, point, (0, 0), textcoords="offset points", size=size, bbox=halo, **LITERAL
        )
        label.taken, label.is_first = taken, index == 0
        label.set(in_layout=False, clip_on=False, zorder=5)
        axes.add_artist(label)
