"""A routing problem whose objective is the number of routes."""

from dataclasses import replace

import numpy as np

from bpc.checking.verdict import Verdict
from bpc.engine.formulation import Formulation, Plan
from bpc.problems import RoutingProblem
from bpc.problems.routing.model.model import RoutingModel


class CountingModel:
    """Has the plans of `RoutingModel`, and its check counts their routes.

    In the networks a route costs a little less than 1, and the less the shorter it is. That guides
    pricing and heuristics, while a bound on those costs is still one on the count. All routes
    together fall short by under a half, so the bound can round up to the count.
    """

    def __init__(self, problem: RoutingProblem) -> None:
        self.name, self._problem = problem.name, problem

    def formulate(self) -> Formulation:
        """Return the problem's networks with other costs."""
        problem = self._problem
        share = 0.5 / max(problem.max_vehicles or problem.customers, 1)
        longest = float(np.nan_to_num(problem.distance, posinf=0.0).max(axis=1).sum()) or 1.0
        counted = replace(
            problem,
            distance=problem.distance * (share / longest),
            rounding="none",
            capacity=None,  # the fleet has them, and there None means no limit
            max_duration=None,
            objective="distance",
            weight=None,
            vehicle_types=tuple(
                replace(k, fixed_cost=1 - share, distance_cost=1) for k in problem.fleet
            ),
            penalty=dict.fromkeys(problem.penalty, 0),
            lateness_cost=dict.fromkeys(problem.lateness_cost, 0),
        )
        return replace(RoutingModel(counted).formulate(), cost_step=1.0)

    def check(self, plan: Plan) -> Verdict:
        """Validate a plan, and count its routes. They keep their true costs."""
        verdict = RoutingModel(self._problem).check(plan)
        return replace(verdict, cost=float(len(verdict.routes)))
