"""A tamping plan as one page, which has no script and fetches nothing."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, time
from importlib.resources import files
from itertools import pairwise

from bpc.framework import Result, Route
from bpc.framework.drawing import colour
from bpc.problems.tamping.plans import summary
from bpc.problems.tamping.plans.itinerary import (
    Step,
    is_at_work,
    itineraries,
    trips_in_shifts,
)
from bpc.problems.tamping.plans.page_map import map_of
from bpc.problems.tamping.plans.summary import Listing, Value
from bpc.problems.tamping.plans.text import markup_text
from bpc.problems.tamping.problem import TampingProblem
from bpc.problems.tamping.work import Machine

FORMAT_VERSION = 1
_LONGEST_GAP = 14  # more days in a row without a job share one row of the chart
_MACHINES_ACROSS = 5
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"


def plan_page(problem: TampingProblem, result: Result, routes: Sequence[Route]) -> str:
    """Return the text of an .html file, given the result's priced routes."""
    steps, title = itineraries(problem, routes), markup_text(problem.name or "Plan")
    style = files(__package__).joinpath("page.css").read_text(encoding="utf-8")
    front = summary.figures(problem, result, routes), summary.machines(problem, routes)
    parts = [
        "<!DOCTYPE html>",
        f'<html lang="en"><head><meta charset="utf-8"><meta name="generator" content="bpc plan '
        f'{FORMAT_VERSION}">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{title}</title><style>\n{style}</style></head><body><h1>{title}</h1>",
        f'<div class="front">{"".join(_section(problem, own) for own in front)}</div>',
        *(_section(problem, own) for own in summary.remarks(problem, result, routes)),
        "<section><h2>Day by day</h2>",
        *_charts(problem, steps),
        f'</section><section class="whole"><h2>Map</h2>{map_of(problem, steps)}</section>',
        *(_section(problem, summary.timetable(problem, m.name, own)) for m, own in steps.items()),
        "</body></html>\n",
    ]
    return "\n".join(parts)


def _section(problem: TampingProblem, listing: Listing) -> str:
    columns = zip(*listing.rows, strict=True)
    numbers = [[value for value in own if isinstance(value, int | float)] for own in columns]
    sides = [' class="number"' if own else "" for own in numbers]
    decimals = [2 if any(value % 1 for value in own) else 0 for own in numbers]

    def row(tag: str, cells: Iterable[Value]) -> str:
        inner = (
            f"<{tag}{side}>{_shown(problem, cell, digits)}</{tag}>"
            for cell, side, digits in zip(cells, sides, decimals, strict=True)
        )
        return f"<tr>{''.join(inner)}</tr>\n"

    table = "<p>No job.</p>"
    if listing.rows:
        head = f"<thead>{row('th', listing.header)}</thead>" if listing.header else ""
        table = f"<table>{head}<tbody>{''.join(row('td', r) for r in listing.rows)}</tbody></table>"
    return f"<section><h2>{markup_text(listing.title)}</h2>{table}</section>"


def _shown(problem: TampingProblem, value: Value, decimals: int) -> str:
    if isinstance(value, date):
        return f"<time>{problem.days.spoken(value)}</time>"
    if isinstance(value, time):
        return f"{value:%H:%M}"
    if isinstance(value, int | float):
        return f"{value:,.{decimals}f}"
    return markup_text(value or "")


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
