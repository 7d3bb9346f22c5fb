"""The one place that asks which kind of problem is being solved."""

from collections.abc import Sequence

from bpc.formulations.formulation import Formulation, Tour
from bpc.formulations.routing import formulate_routing
from bpc.formulations.tamping import formulate_tamping, machine_groups
from bpc.problems import Problem, TampingProblem
from bpc.result import Route


def formulate(problem: Problem) -> Formulation:
    """Return what the search sees of a problem."""
    if isinstance(problem, TampingProblem):
        return formulate_tamping(problem)
    return formulate_routing(problem)


def to_routes(problem: Problem, tours: Sequence[Tour]) -> list[Route]:
    """Name the vehicles and visits of tours as the user does."""
    if not isinstance(problem, TampingProblem):
        return [Route("default", tour.visits) for tour in sorted(tours)]
    unused = [iter(group) for group in machine_groups(problem)]
    visits = {next(unused[tour.fleet]): tour.visits for tour in sorted(tours)}
    return [
        Route(problem.machines[machine].name, tuple(problem.jobs[j - 1].name for j in jobs))
        for machine, jobs in sorted(visits.items())
    ]


def to_tours(problem: Problem, routes: Sequence[Route]) -> list[Tour]:
    """Number the fleets and visits of routes that passed the check."""
    driven = [route for route in routes if route.visits]
    if not isinstance(problem, TampingProblem):
        return [Tour(0, tuple(int(visit) for visit in route.visits)) for route in driven]
    fleet_of = {
        problem.machines[machine].name: fleet
        for fleet, group in enumerate(machine_groups(problem))
        for machine in group
    }
    number = {job.name: j for j, job in enumerate(problem.jobs, start=1)}
    return [
        Tour(fleet_of[route.vehicle], tuple(number[str(visit)] for visit in route.visits))
        for route in driven
    ]
