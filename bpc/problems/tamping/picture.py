"""The map of a tamping plan."""

from collections.abc import Sequence

from bpc.framework import Route
from bpc.framework.drawing import RouteMap, Trail
from bpc.problems.tamping.problem import TampingProblem


def route_map(problem: TampingProblem, routes: Sequence[Route]) -> RouteMap:
    """Return what there is to draw."""
    locations = {job.name: job.location for job in problem.jobs}
    visits = {route.vehicle: [locations[name] for name in route.visits] for route in routes}
    trails = [
        Trail(visits[machine.name], machine.start, machine.end, machine.name, index)
        for index, machine in enumerate(problem.machines)
        if machine.name in visits
    ]
    names: dict[int, list[str]] = {}
    for job in sorted(problem.jobs, key=lambda job: -job.cost_per_day):  # labelled first
        names.setdefault(job.location, []).append(job.name)
    depots = {depot for machine in problem.machines for depot in (machine.start, machine.end)}
    urgent = {job.location for job in problem.jobs if job.cost_per_day}
    return RouteMap(trails, names, sorted(depots), marked=urgent, mark="customer cost")
