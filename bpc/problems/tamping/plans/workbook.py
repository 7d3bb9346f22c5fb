"""A tamping plan as a workbook: a summary, and a sheet for each machine."""

from collections.abc import Sequence

from bpc.framework import Result, Route
from bpc.framework.documents import Book, sheet_titles
from bpc.problems.tamping.plans import summary
from bpc.problems.tamping.plans.itinerary import itineraries
from bpc.problems.tamping.problem import TampingProblem

MACHINE = "Machine"


def plan_workbook(problem: TampingProblem, result: Result, routes: Sequence[Route]) -> bytes:
    """Return the content of an .xlsx file, given the result's priced routes."""
    front = summary.figures(problem, result, routes), summary.machines(problem, routes)
    book = Book(problem.name, (*front, *summary.remarks(problem, result, routes)))
    titles = sheet_titles(machine.name for machine in problem.machines)
    for machine, steps in itineraries(problem, routes).items():
        # A title cannot hold every name. No column does, so that a row may move to another sheet.
        timetable = summary.timetable(problem, machine.name, steps)
        book.add(titles[machine.name], timetable, above=[MACHINE, machine.name])
    return book.content()
