"""The best cost and the lower bound over time."""

from typing import TYPE_CHECKING, Any

import numpy as np

from bpc.drawing.style import colour, new_axes, plain_frame
from bpc.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SETTLED = 0.1  # share of the final cost within which the bounds set the scale


def plot_bounds(result: Result, axes: "Axes | None" = None) -> "Axes":
    """Draw how the gap closed, and return the axes.

    The scale follows the end of the run, so the first, weak bounds may lie outside it.

    Parameters
    ----------
    result
        What `solve` returned.
    axes
        The matplotlib axes to draw on. By default a new figure is made.
    """
    axes = axes or new_axes()
    steps = np.array(
        [*result.history, (result.seconds, result.objective, result.lower_bound)], np.float64
    )
    steps[~np.isfinite(steps)] = np.nan
    seconds, costs, bounds = steps.T
    axes.fill_between(seconds, bounds, costs, step="post", color="#eeeeee", linewidth=0)
    for index, (label, values) in enumerate((("lower bound", bounds), ("best solution", costs))):
        style: dict[str, Any] = {
            "color": colour(index),
            "marker": "o",
            "markevery": [-1],
            "label": label,
        }
        axes.plot(seconds, values, drawstyle="steps-post", **style)
    final = steps[-1, 1:][~np.isnan(steps[-1, 1:])]
    if len(final):
        values, reach = np.append(costs, bounds), _SETTLED * abs(final).max()
        near = values[(values >= final.min() - reach) & (values <= final.max() + reach)]
        margin = 0.08 * np.ptp(near) or 0.1 * reach or 1
        axes.set_ylim(near.min() - margin, near.max() + margin)
    axes.set(xlabel="Seconds", ylabel="Cost", xlim=(0, 1.03 * np.nanmax(seconds) or 1))
    axes.ticklabel_format(axis="y", style="plain", useOffset=False)
    axes.legend(loc="lower right", frameon=False)
    plain_frame(axes)
    return axes
