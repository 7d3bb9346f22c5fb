"""Solving again from an earlier plan: what can be kept of it, and what has changed."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta
from typing import NamedTuple

from bpc.framework import Result, Route, check
from bpc.framework.checks import total
from bpc.framework.words import amount, counted, some
from bpc.problems.tamping.problem import TampingProblem

# Details of a route from a file: the ISO date that it states for each job, and whether a table.
DATES, FROM_TABLE = "dates", "from_table"


class _Slot(NamedTuple):
    machine: str
    day: date | int | None


def draft(problem: TampingProblem, routes: Sequence[Route]) -> list[Route] | None:
    """Return the machines and jobs that are still there.

    Without a calendar, jobs that are done, or a table, nothing suggests that time has passed.
    """
    if not (problem.rules or problem.done or any(FROM_TABLE in r.details for r in routes)):
        return None
    machines, jobs = {m.name for m in problem.machines}, {job.name for job in problem.jobs}
    return [
        Route(route.vehicle, [name for name in route.visits if name in jobs])
        for route in routes
        if route.vehicle in machines
    ]


def changes(problem: TampingProblem, given: Sequence[Route], result: Result) -> Iterator[str]:
    """Compare the costs, and then name each job whose machine or day differs."""
    verdict = check(problem, given)
    if verdict.valid:
        saving = total([verdict.cost, -(result.objective or 0)])
        outcome = f"this one saves {amount(saving)}" if saving > 0 else "this one saves nothing"
        yield f"the plan given costs {amount(verdict.cost)}, and {outcome}"
    else:
        more = len(verdict.violations) - 1
        others = f", and {counted(more, 'more fault')}" if more else ""
        yield f"the plan given no longer holds: {verdict.violations[0]}{others}"

    before = _slots(problem, verdict.routes if verdict.valid else ())
    for name, slot in _slots(problem, given).items():
        is_stated = isinstance(slot.day, date)
        before[name] = slot if is_stated else before.get(name, slot._replace(day=None))
    after, jobs = _slots(problem, result.routes), {job.name for job in problem.jobs}
    if done := [name for name in problem.done if name in before]:
        yield f"done: {some(map(repr, done))}"
    if gone := [name for name in before if name not in jobs and name not in problem.done]:
        yield f"no longer among the jobs: {some(map(repr, gone))}"
    same = 0
    for job in problem.jobs:
        old, new = before.get(job.name), after.get(job.name)
        if old and new and old.machine == new.machine and old.day in (None, new.day):
            same += 1
        elif old and new:
            yield f"{job.name!r} moves from {_spoken(problem, old)} to {_spoken(problem, new)}"
        elif new:
            yield f"{job.name!r} is added, for {_spoken(problem, new)}"
        elif old:
            yield f"{job.name!r} is now left undone"
    dated = all(slot.day is not None for name, slot in before.items() if name in jobs)
    yield f"with the same machine{' and day' if dated else ''}: {counted(same, 'job')}"


def shift_date(start: datetime, minute: float) -> date:
    """Return the date of the shift in which a job starts at this time, so far into it."""
    return (start - timedelta(seconds=round(60 * minute))).date()


def _slots(problem: TampingProblem, routes: Sequence[Route]) -> dict[str, _Slot]:
    """A day is a date where there is one, since the numbers move with the first day."""
    slots, is_dated = dict[str, _Slot](), problem.days.first_day is not None
    for route in routes:
        days: dict[str, date | int] = {}
        for entry in route.schedule or ():
            if is_dated and entry.start:
                days[entry.job] = shift_date(entry.start, entry.minute)
            elif not is_dated:
                days[entry.job] = entry.day
        if is_dated:
            days |= {
                job: date.fromisoformat(day) for job, day in route.details.get(DATES, {}).items()
            }
        slots |= {name: _Slot(route.vehicle, days.get(name)) for name in route.visits}
    return slots


def _spoken(problem: TampingProblem, slot: _Slot) -> str:
    day = "" if slot.day is None else f" on {problem.days.spoken(slot.day)}"
    return f"{slot.machine!r}{day}"
