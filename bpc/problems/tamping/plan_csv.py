"""A tamping plan as CSV: a row for each job, and one for each machine's trip to its end."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterator
from decimal import Decimal

from bpc.framework import InputError, Problem, Result, Route, check
from bpc.problems.tamping.problem import TampingProblem

FORMAT_VERSION = 1
COLUMNS = (
    *("machine", "day", "start_time", "end_time", "activity", "job"),
    *("travel_minutes", "travel_cost", "customer_cost", "cost", "format_version"),
)

_FORMULA = re.compile(r"(^|;)(?=[\s\"]*[=+\-@\uff1d\uff0b\uff0d\uff20])")


def plan_csv(problem: Problem, result: Result) -> str:
    """Return a tamping plan as CSV text, whose column ``cost`` adds up to the objective.

    Times count from the start of the day's shift. A result without routes gives the header alone.
    Save the text as ``utf-8-sig``, for Excel to show accents.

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
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(COLUMNS)
    for route in verdict.routes:
        writer.writerows(_rows(problem, route))
    return stream.getvalue()


def _rows(problem: TampingProblem, route: Route) -> Iterator[list[object]]:
    jobs = {job.name: job for job in problem.jobs}
    machine = next(machine for machine in problem.machines if machine.name == route.vehicle)
    name = _as_text(machine.name)
    here, day, end = machine.start, 0, problem.shift_length
    for entry in route.schedule or ():
        job = jobs[entry.job]
        day, end = entry.day, entry.minute + job.duration
        when = [day, _clock(entry.minute), _clock(end)]
        costs = _costs(problem, here, job.location, entry.customer_cost)
        yield [name, *when, "job", _as_text(job.name), *costs, FORMAT_VERSION]
        here = job.location
    when = [day, _clock(end), _clock(end + problem.travel_time[here, machine.end])]
    yield [name, *when, "to end depot", "", *_costs(problem, here, machine.end, 0), FORMAT_VERSION]


def _costs(problem: TampingProblem, tail: int, head: int, customer_cost: float) -> list[str]:
    # In decimal, as the check adds them, so that the column sums to the objective as printed.
    minutes, travel, customer = (
        Decimal(repr(float(value)))
        for value in (
            problem.travel_time[tail, head],
            problem.travel_cost[tail, head],
            customer_cost,
        )
    )
    return [f"{value.normalize():f}" for value in (minutes, travel, customer, travel + customer)]


def _clock(minutes: float) -> str:
    """Write ``h:mm``, or ``h:mm:ss`` between whole minutes. Hours go on past 24."""
    whole, seconds = divmod(round(minutes * 60), 60)
    return f"{whole // 60}:{whole % 60:02}" + (f":{seconds:02}" if seconds else "")


def _as_text(name: str) -> str:
    """Keep a name from running as a spreadsheet formula or as a terminal's escape code.

    A spreadsheet set to semicolons starts a new cell after each one, so those are guarded too.
    """
    name = "".join(
        ascii(char)[1:-1] if unicodedata.category(char) in ("Cc", "Cs") else char for char in name
    )
    return _FORMULA.sub(r"\1'", name)
