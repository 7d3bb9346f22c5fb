"""The map on a page, as SVG."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from bpc.files.documents.text import markup_text

_WIDTH, _HEIGHT, _MARGIN = 1100, 760, 70
_LETTER, _LINE = 6.2, 12  # about the size of a label's letter


class PageMap:
    """Shapes, of which the later cover the earlier.

    Attributes
    ----------
    points
        The given positions, in the picture.
    """

    def __init__(self, positions: Mapping[int, Sequence[float]]) -> None:
        values = np.array(list(positions.values())) * (1.0, -1.0)
        values -= (values.min(axis=0) + values.max(axis=0)) / 2
        values /= (np.ptp(values, axis=0) / (_WIDTH - 2 * _MARGIN, _HEIGHT - _MARGIN)).max() or 1
        self._height = float(np.ptp(values[:, 1])) + _MARGIN
        values += _WIDTH / 2, self._height / 2
        self.points = {key: complex(*value) for key, value in zip(positions, values, strict=True)}
        self._shapes: list[str] = []
        self._labels: list[tuple[complex, float]] = []

    def line(self, points: Iterable[complex], shade: str, width: float) -> None:
        """Draw through points of the picture."""
        path = " ".join(f"{point.real:.1f},{point.imag:.1f}" for point in points)
        self._shapes.append(f'<polyline points="{path}" stroke="{shade}" stroke-width="{width}"/>')

    def arrow(self, tail: complex, head: complex, shade: str) -> None:
        """Show the direction of a line, unless it is too short."""
        if abs(step := head - tail) > 30:
            tip, back = tail + 0.6 * step, 9 * step / abs(step)
            self.line([tip - back * (1 + 0.6j), tip, tip - back * (1 - 0.6j)], shade, 2.5)

    def square(self, key: int) -> None:
        """Mark a depot."""
        corner = f'x="{self.points[key].real - 7:.1f}" y="{self.points[key].imag - 7:.1f}"'
        self._shapes.append(f'<rect {corner} width="14" height="14" fill="white" stroke="black"/>')

    def dot(self, key: int, shade: str | None, title: str) -> None:
        """Mark a place that is served; or, without a shade, cross it out."""
        at = self.points[key]
        if shade is None:
            for arm in (5 + 5j, 5 - 5j):
                self.line([at - arm, at + arm], "black", 2)
            return
        self._shapes.append(
            f'<circle cx="{at.real:.1f}" cy="{at.imag:.1f}" r="5.5" fill="{shade}" '
            f'stroke="white"><title>{markup_text(title)}</title></circle>'
        )

    def label(self, key: int, text: str) -> None:
        """Put a text at the first corner of a point where it covers no other, or leave it out."""
        width = _LETTER * len(text)
        for corner in (9 - 8j, 9 + 17j, -9 - width - 8j, -9 - width + 17j):
            at = self.points[key] + corner
            is_free = all(
                abs((at - other).imag) > _LINE or not -width < (at - other).real < length
                for other, length in self._labels
            )
            if is_free and 0 <= at.real <= _WIDTH - width:
                self._labels.append((at, width))
                place = f'x="{at.real:.1f}" y="{at.imag:.1f}"'
                self._shapes.append(f"<text {place}>{markup_text(text)}</text>")
                return

    def section(self, key: Iterable[tuple[str, str]], remark: str) -> str:
        """Return the map under its title, with a key of names and their colours."""
        names = (f'<span style="color:{shade}">━ {markup_text(own)}</span> ' for own, shade in key)
        picture = f'<svg viewBox="0 0 {_WIDTH} {self._height:.0f}" role="img">\n'
        picture += "\n".join(self._shapes) + "</svg>"
        legend = f'<p class="key">{"".join(names)}{remark}</p>'
        return f'<section class="whole"><h2>Map</h2>{legend}{picture}</section>'
