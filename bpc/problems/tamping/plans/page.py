"""A tamping plan as one page, with a chart of its days."""

from collections.abc import Iterator, Sequence
from importlib.resources import files
from itertools import pairwise

from bpc.framework import Result, Route
from bpc.framework.documents import markup_text, page, section
from bpc.framework.drawing import colour
from bpc.problems.tamping.plans import summary
from bpc.problems.tamping.plans.itinerary import (
    Step,
    is_at_work,
    itineraries,
    trips_in_shifts,
)
from bpc.problems.tamping.plans.page_map import map_of
from bpc.problems.tamping.problem import TampingProblem
from bpc.problems.tamping.work import Machine

_LONGEST_GAP = 14  # more days in a row without a job share one row of the chart
_MACHINES_ACROSS = 5


def plan_page(problem: TampingProblem, result: Result, routes: Sequence[Route]) -> str:
    """Return the text of an .html file, given the result's priced routes."""
    steps = itineraries(problem, routes)
    front = summary.figures(problem, result, routes), summary.machines(problem, routes)
    parts = [
        *map(section, summary.remarks(problem, result, routes)),
        "<section><h2>Day by day</h2>",
        *_charts(problem, steps),
        "</section>",
        map_of(problem, steps),
        *(section(summary.timetable(problem, m.name, own), "No job.") for m, own in steps.items()),
    ]
    style = files(__package__).joinpath("chart.css").read_text(encoding="utf-8")
    return page(problem.name, front, parts, style)


def _charts(problem: TampingProblem, steps: dict[Machine, list[Step]]) -> Iterator[str]:
    busy = sorted({1, *(step.day for own in steps.values() for step in own)})
    days: list[int | None] = [busy[0]]
    for before, day in pairwise(busy):
        days += range(before + 1, day + 1) if day - before <= _LONGEST_GAP else (None, day)
    cells = [_cells(problem, own, k) for k, own in enumerate(steps.values())]
    start, end = (problem.days.moment(1, minute) for minute in (0, problem.shift_length))
    span = f"from {start:%H:%M} to {end:%H:%M}" if start and end else "from its start to its end"
    yield (
        f'<p class="key">A row is one shift, {span}. Dark jobs have a customer cost, and those '
        "framed in red are late. A line is travel, and a hatched day is not worked.</p>"
    )
    for first in range(0, len(cells), _MACHINES_ACROSS):
        shown = list(enumerate(problem.machines))[first : first + _MACHINES_ACROSS]
        names = (f'<th style="color:{colour(k)}">{markup_text(m.name)}</th>' for k, m in shown)
        yield f'<table class="chart"><thead><tr><th></th>{"".join(names)}</tr></thead><tbody>'
        for own in days:
            row = f'<th>⋮</th><td colspan="{len(shown)}"></td>'
            if own is not None:
                row = f"<th>{problem.days.spoken(own)}</th>"
                for k, machine in shown:
                    shade = "" if is_at_work(problem, machine, own) else ' class="off"'
                    row += f"<td{shade}>{cells[k].get(own, '')}</td>"
            yield f"<tr>{row}</tr>"
        yield "</tbody></table>"


def _cells(problem: TampingProblem, steps: list[Step], k: int) -> dict[int, str]:
    """Return a machine's trips and jobs for each day."""

    def placed(start: float, end: float) -> str:
        shift = problem.shift_length
        return f"left:{start / shift:.2%};width:{(end - start) / shift:.2%}"

    cells: dict[int, str] = {}
    for day, start, end in trips_in_shifts(problem, steps):
        cells[day] = cells.get(day, "") + f'<i style="{placed(start, end)}"></i>'
    for step, job in ((step, step.job) for step in steps if step.job):
        about = f"{job.name}, {problem.place(step.location)}, {' to '.join(step.span)}"
        kinds = ("costly " if job.cost_per_day else "") + ("late" if step.days_late else "")
        cells[step.day] = cells.get(step.day, "") + (
            f'<b class="{kinds}" style="{placed(step.start, step.end)};--shade:{colour(k)}" '
            f'title="{markup_text(about)}">{markup_text(job.name)}</b>'
        )
    return cells
