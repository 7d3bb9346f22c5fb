"""What the plots share: colours, names as plain text, and the routes to draw."""

import colorsys
import importlib.util
import unicodedata
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from bpc.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# For every text with a user's name in it: otherwise "$x$" would be typeset, or run through TeX.
LITERAL: dict[str, Any] = {"parse_math": False, "usetex": False}
GREY = "#555555"

_PALETTE = ("#0072b2", "#d55e00", "#009e73", "#b0508a", "#b8860b", "#5e3c99", "#3a9fd8", "#7f4f24")


def require_matplotlib() -> None:
    """Raise an error that says how to install matplotlib, if it is missing."""
    if importlib.util.find_spec("matplotlib") is None:
        raise InputError("plots need matplotlib: run pip install 'bpc-routing[plot]'")


def new_axes() -> "Axes":
    """Return the axes of a new pyplot figure, which a notebook or ``pyplot.show()`` displays."""
    require_matplotlib()
    from matplotlib import pyplot

    return pyplot.subplots(figsize=(9, 7), layout="constrained")[1]


def colour(index: int) -> str:
    """Return the colour of a machine or route; the same one in every plot."""
    if index < len(_PALETTE):
        return _PALETTE[index]
    # Steps of the golden ratio keep any number of hues spread out.
    channels = colorsys.hsv_to_rgb(index * 0.618034 % 1, 0.75, 0.55 + 0.15 * (index % 3))
    return "#" + "".join(f"{round(255 * channel):02x}" for channel in channels)


def shown(name: str, limit: int = 30) -> str:
    """Shorten a name in the middle, and replace the characters that an SVG file cannot hold."""
    if len(name) > limit:
        name = f"{name[: limit // 2]}…{name[-((limit - 1) // 2) :]}"
    return "".join("\ufffd" if unicodedata.category(c) in ("Cc", "Cs", "Cn") else c for c in name)


def plain_frame(axes: "Axes") -> None:
    """Leave only the left and the bottom edge of a chart."""
    axes.spines[["top", "right"]].set_visible(False)


def literal_legend(
    axes: "Axes", entries: Sequence[tuple[Any, str]], limit: int, **placement: Any
) -> None:
    """Add a legend of handles and users' names, which are cut to `limit` characters."""
    stand_ins = ["name"] * len(entries)  # a legend drops labels that start with "_"
    handles = [handle for handle, _ in entries]
    legend = axes.legend(handles, stand_ins, frameon=False, fontsize=9, **placement)
    for text, (_, label) in zip(legend.get_texts(), entries, strict=True):
        text.set(text=shown(label, limit), **LITERAL)
