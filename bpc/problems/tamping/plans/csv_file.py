"""A tamping plan as CSV: a row for each job, and one for each machine's trip to its end."""

import csv
import io
from collections.abc import Iterator, Sequence

from bpc.framework import InputError, Problem, Result, Route, check
from bpc.framework.checks import written
from bpc.framework.documents import csv_text
from bpc.framework.words import hours
from bpc.problems.tamping.check import left_undone
from bpc.problems.tamping.plans.itinerary import NOT_DONE, TO_END, Step, itineraries
from bpc.problems.tamping.problem import TampingProblem

FORMAT_VERSION = 2  # a problem without any rules keeps version 1, which has only the first columns
COLUMNS = (
    *("machine", "day", "start_time", "end_time", "activity", "job"),
    *("travel_minutes", "travel_cost", "customer_cost", "cost", "format_version"),
)
LATER_COLUMNS = ("date", "start_clock", "end_clock", "place")


def plan_csv(problem: Problem, result: Result) -> str:
    """Return a tamping plan as CSV text, whose column ``cost`` adds up to the objective.

    A result without a solution gives the header alone. Save the text as ``utf-8-sig``, for Excel
    to show accents.

    Parameters
    ----------
    problem
        The problem that was solved.
    result
        What `solve` returned for it.

    Raises
    ------
    InputError
        If the problem is not a tamping problem, or the routes are not a valid plan for it.
    """
    if not isinstance(problem, TampingProblem):
        raise InputError("only a tamping plan can be written as CSV")
    verdict = check(problem, result.routes)
    if result.routes and not verdict.valid:
        raise InputError(f"the routes are not a plan for this problem: {verdict.violations[0]}")
    stream, version = io.StringIO(), FORMAT_VERSION if problem.rules else 1
    columns = COLUMNS + LATER_COLUMNS * (version > 1)
    writer = csv.DictWriter(stream, columns, extrasaction="ignore", lineterminator="\n")
    writer.writeheader()
    if result.routes or result.objective is not None:
        writer.writerows(
            row | {"format_version": version} for row in _rows(problem, verdict.routes)
        )
    return stream.getvalue()


def _rows(problem: TampingProblem, routes: Sequence[Route]) -> Iterator[dict[str, object]]:
    by_name = {machine.name: steps for machine, steps in itineraries(problem, routes).items()}
    for route in routes:
        for step in by_name[route.vehicle]:
            place = csv_text(problem.place(step.location))
            yield {"machine": csv_text(route.vehicle), "place": place, **_cells(step)}
    for job in left_undone(problem, routes):
        names = {"job": csv_text(job.name), "place": csv_text(problem.place(job.location))}
        yield {"activity": NOT_DONE, "cost": _number(job.penalty or 0), **names}


def _cells(step: Step) -> dict[str, object]:
    clock = [f"{time:%H:%M:%S}".removesuffix(":00") for time in step.times or ()]
    return {
        "day": step.day,
        "start_time": hours(step.start),
        "end_time": hours(step.end),
        "activity": "job" if step.job else TO_END,
        "job": csv_text(step.job.name) if step.job else "",
        "travel_minutes": _number(step.travel_minutes),
        "travel_cost": _number(step.travel_cost),
        "customer_cost": _number(step.customer_cost),
        "cost": _number(step.travel_cost, step.customer_cost),
        "date": step.date,
        **dict(zip(("start_clock", "end_clock"), clock, strict=False)),
    }


def _number(*terms: float) -> str:
    # In decimal, as the check adds them, so that the column sums to the objective as printed.
    return f"{sum(map(written, terms[1:]), written(terms[0])).normalize():f}"
