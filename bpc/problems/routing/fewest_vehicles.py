"""Routing with as few vehicles as possible."""

from dataclasses import replace

from bpc.framework import Result
from bpc.framework.runs import Run, run_fewest_first
from bpc.problems.routing.model.model import RoutingModel
from bpc.problems.routing.problem import RoutingProblem


def run_fewest_vehicles(problem: RoutingProblem, run: Run) -> Result:
    """Count routes on a formulation in which only distance costs anything."""
    counted = replace(
        problem,
        rounding="none",
        capacity=None,  # the fleet has them, and there None means no limit
        max_duration=None,
        objective="distance",
        weight=None,
        load_cost=0,
        vehicle_types=tuple(
            replace(kind, fixed_cost=0, distance_cost=1, time_cost=0) for kind in problem.fleet
        ),
        lateness_cost=dict.fromkeys(problem.lateness_cost, 0),
    )

    def with_routes(count: int) -> RoutingModel:
        return RoutingModel(replace(problem, vehicles=count, max_vehicles=None))

    return run_fewest_first(run, RoutingModel(counted), with_routes)
