"""The day-by-day chart: a column for each machine, a row for each day's shift."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from bpc.framework import InputError, Problem, Result, Route
from bpc.framework.checks import priced_routes
from bpc.framework.drawing import GREY, LITERAL, colour, new_axes, shown
from bpc.problems.tamping.plans.itinerary import Step, is_at_work, itineraries, trips_in_shifts
from bpc.problems.tamping.problem import TampingProblem

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PITCH = 1.08  # from one machine's column to the next, in shifts
_BAR = 0.72  # height of a job's bar, in days
_MAX_LABELLED_JOBS = 300  # beyond this, the bars are too small for any name
_MAX_SHADED_DAYS, _OFF = 400, "#d4d4d4"


def plot_schedule(problem: Problem, result: Result, axes: "Axes | None" = None) -> "Axes":
    """Draw when each machine does each job, and return the axes.

    Jobs with a customer cost are dark. A grey line is travel during the shift. Days off are shaded.

    Parameters
    ----------
    problem
        The tamping problem that was solved.
    result
        What `solve` returned for it.
    axes
        The matplotlib axes to draw on. By default a new figure is made.

    Raises
    ------
    InputError
        If the problem is not a tamping problem, or the routes are not a valid plan for it.
    """
    if not isinstance(problem, TampingProblem):
        raise InputError("only a tamping plan has a day-by-day chart")
    routes = priced_routes(problem, result)
    axes = axes or new_axes()
    draw_schedule(problem, routes, axes)
    return axes


def draw_schedule(
    problem: TampingProblem, priced: Sequence[Route], axes: "Axes"
) -> tuple[float, float]:
    """Draw the chart, and return the width and height that suit it."""
    days = [entry.day for route in priced for entry in route.schedule or ()]
    first, last = min([1, *days]), max([1, *days])
    for column, (machine, steps) in enumerate(itineraries(problem, priced).items()):
        left = column * _PITCH
        axes.axvspan(left, left + 1, color="#f3f3f3", linewidth=0, zorder=0)
        for day in range(first, min(last, _MAX_SHADED_DAYS) + 1):
            if not is_at_work(problem, machine, day):
                axes.fill_between([left, left + 1], day - 0.5, day + 0.5, color=_OFF, linewidth=0)
        if steps:
            _draw_machine(axes, problem, steps, column)
        elif priced:
            axes.text(left + 0.5, (first + last) / 2, "idle", ha="center", color=GREY)
    _draw_frame(axes, problem, first, last)
    _draw_legend(axes, has_days_off=bool({"weekdays", "days_off", "last_day"} & {*problem.rules}))
    width = min(max(3.0 * len(problem.machines), 6.0), 14.0)
    return width, min(max(2 + 0.3 * last, 6.0 if len(problem.jobs) <= 30 else 8.0), 12.0)


def _draw_machine(axes: "Axes", problem: TampingProblem, steps: list[Step], column: int) -> None:
    from matplotlib.collections import LineCollection, PolyCollection
    from matplotlib.transforms import Bbox

    from bpc.framework.drawing import BarLabel

    def x(minute: float) -> float:
        return column * _PITCH + minute / problem.shift_length

    dark, pale = colour(column), colour(column) + "38"
    bars, fills = [], []
    for step, job in ((step, step.job) for step in steps if step.job):
        box = Bbox.from_extents(
            x(step.start), step.day - _BAR / 2, x(step.end), step.day + _BAR / 2
        )
        bars.append(box.corners()[[0, 1, 3, 2]])
        fills.append(dark if job.cost_per_day else pale)
        if len(problem.jobs) <= _MAX_LABELLED_JOBS:
            axes.add_artist(BarLabel(job.name, box, "white" if job.cost_per_day else "black"))
    lines = [
        [(x(start), row), (x(end), row)] for row, start, end in trips_in_shifts(problem, steps)
    ]
    axes.add_collection(LineCollection(lines, colors=GREY, linewidths=1.2))
    # A job that takes no time would have no bar but for its outline.
    axes.add_collection(
        PolyCollection(bars, facecolors=fills, edgecolors="#222222", linewidths=0.5)
    )


def _draw_frame(axes: "Axes", problem: TampingProblem, first: int, last: int) -> None:
    from matplotlib.ticker import MaxNLocator

    count = len(problem.machines)
    lefts = [column * _PITCH for column in range(count)]
    axes.set_xlim(-0.02, lefts[-1] + 1.02)
    axes.set_ylim(last + 0.6, first - 0.6)
    axes.yaxis.set_major_locator(
        MaxNLocator(nbins=32, integer=True, steps=[1, 2, 5], min_n_ticks=1)
    )
    if problem.days.first_day is None:
        axes.set_ylabel("Day")
    else:
        axes.yaxis.set_major_formatter(lambda day, _: problem.days.spoken(int(day)))

    shift = problem.shift_length / 60
    steps = MaxNLocator(nbins=4 if count <= 6 else 1, steps=[1, 2, 4, 5]).tick_values(0, shift)
    hours = [hour for hour in steps if hour < shift or (hour == shift and count <= 6)]
    ticks = [left + hour / shift for left in lefts for hour in hours]
    axes.set_xticks(ticks, [f"{hour:g}" for hour in hours] * count, fontsize=8)
    axes.set_xlabel(f"Hours into the shift of {shift:.3g} h")
    axes.grid(axis="x", color="white")
    axes.set_axisbelow(True)
    axes.spines[:].set_visible(False)

    crowded = count * max(min(len(machine.name), 20) for machine in problem.machines) > 140
    for column, machine in enumerate(problem.machines):
        axes.text(
            lefts[column] + 0.5,
            1.005,
            shown(machine.name, 20),
            transform=axes.get_xaxis_transform(),
            color=colour(column),
            weight="bold",
            size=8 if crowded else 10,
            rotation=90 if crowded else 0,
            ha="center",
            va="bottom",
            **LITERAL,
        )


def _draw_legend(axes: "Axes", has_days_off: bool) -> None:
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    handles = [
        Patch(facecolor=GREY, label="job with a customer cost"),
        Patch(facecolor=GREY + "38", edgecolor=GREY, linewidth=0.5, label="other job"),
        Line2D([], [], color=GREY, linewidth=1.2, label="travel"),
        *[Patch(facecolor=_OFF, label="day off")] * has_days_off,
    ]
    axes.legend(
        handles=handles,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        borderaxespad=4,
        ncols=len(handles),
        frameon=False,
        fontsize=9,
    )
