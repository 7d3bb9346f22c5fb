"""The performance profile of Dolan and Moré (2002)."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from bpc.drawing.style import colour, literal_legend, new_axes, plain_frame
from bpc.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_DASHES = ("-", "--", "-.", ":")  # so that the lines differ in print too


def plot_profile(records: Iterable[dict[str, Any]], axes: "Axes | None" = None) -> "Axes":
    """Draw the share of runs that each setting solves within a factor of the fastest setting.

    Only the instances and seeds that all settings have run count. With a single setting, the share
    is drawn against seconds. The axes are returned.

    Parameters
    ----------
    records
        What `run_campaign` or `read_results` returned.
    axes
        The matplotlib axes to draw on. By default a new figure is made.

    Raises
    ------
    InputError
        If the settings have no instance and seed in common.
    """
    from matplotlib.ticker import LogLocator, PercentFormatter

    from bpc.campaigns.measures import SHORTEST_SECONDS, by_setting, is_solved

    groups = by_setting(records)
    shared = set.intersection(*map(set, groups.values())) if groups else set()
    if not shared:
        raise InputError("a profile needs an instance and seed that every setting has run")
    times = {
        name: {c: max(runs[c]["seconds"], SHORTEST_SECONDS) for c in shared if is_solved(runs[c])}
        for name, runs in groups.items()
    }
    relative = len(groups) > 1

    def unit(case: Any) -> float:
        return min(own[case] for own in times.values() if case in own) if relative else 1.0

    curves = {name: sorted(t / unit(c) for c, t in own.items()) for name, own in times.items()}
    values = [value for curve in curves.values() for value in curve] or [1.0]
    left = 1.0 if relative else min(values) / 1.2
    right = max(1.2 * max(values), 2 * left)

    axes = axes or new_axes()
    entries = []
    for index, (name, curve) in enumerate(curves.items()):
        shares = [count / len(shared) for count in (*range(len(curve) + 1), len(curve))]
        style: dict[str, Any] = {"color": colour(index), "linestyle": _DASHES[index % len(_DASHES)]}
        entries.append((axes.step([left, *curve, right], shares, where="post", **style)[0], name))
    axes.set_xscale("log", base=2)
    axes.xaxis.set_major_locator(LogLocator(base=2, subs=(1, 1.5) if right < 8 * left else (1,)))
    axes.xaxis.set_major_formatter("{x:.4g}")
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.set(xlim=(left, right), ylim=(-0.01, 1.02), ylabel=f"Solved, of {len(shared):,} runs")
    axes.set_xlabel("Time as a multiple of the fastest setting's" if relative else "Seconds")
    literal_legend(axes, entries, 50, loc="lower right")
    plain_frame(axes)
    return axes
