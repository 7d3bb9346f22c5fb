"""A tamping plan in solution files."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from typing import Any

from bpc.framework import InputError, Route
from bpc.framework.files import Line, Notation, record, spelling
from bpc.problems.tamping.problem import TampingProblem
from bpc.problems.tamping.replanning import DATES, shift_date


class MachineNotation(Notation):
    """A `.sol` file has only numbers: route k is machine k, and jobs count from 1."""

    def __init__(self, problem: TampingProblem) -> None:
        super().__init__([machine.name for machine in problem.machines], str)
        self._jobs = [job.name for job in problem.jobs]

    def driver(self, index: int, place: str) -> str:
        if index >= len(self.vehicles):
            raise InputError(
                f"{place} has no machine: lists go to the machines in order, "
                f"and there are only {len(self.vehicles)}"
            )
        return self.vehicles[index]

    def sol_lines(self, routes: Sequence[Route]) -> Iterable[tuple[str | None, Iterable[str]]]:
        numbers = {job: str(number) for number, job in enumerate(self._jobs, 1)}
        work = {route.vehicle: route.visits for route in routes}
        return [(None, [numbers[job] for job in work.get(name, ())]) for name in self.vehicles]

    def sol_route(self, line: Line, number: int, vehicle: str | None) -> Route:
        visits = [line.whole(word, "a visit") for word in line.text.split()]
        if not 1 <= number <= len(self.vehicles):
            raise line.error(f"route k is machine k, and there is no machine {number}")
        # A number that is no job's stays a number, for the check to report.
        names = [self._jobs[k - 1] if 1 <= k <= len(self._jobs) else k for k in visits]
        return Route(vehicle or self.vehicles[number - 1], names)

    def json_route(self, value: Any, place: str) -> Route:
        data = record(value, place, ("vehicle", "visits"), None)
        dates = {}
        with suppress(KeyError, TypeError, ValueError, OverflowError):  # they only tell changes
            for entry in data["schedule"]:
                start = datetime.fromisoformat(entry["start"])
                dates[entry["job"]] = shift_date(start, entry["minute"]).isoformat()
        route = super().json_route(data, place)
        return replace(route, details={DATES: dates}) if dates else route

    def respelt(self, routes: Sequence[Route]) -> list[Route]:
        job = spelling(self._jobs)
        return [replace(r, visits=[*map(job, r.visits)]) for r in super().respelt(routes)]
