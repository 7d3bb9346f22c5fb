"""The two-index model, solved by CP-SAT with a circuit constraint against subtours."""

import math
from concurrent.futures import wait
from itertools import pairwise

import numpy as np
from ortools.sat.python import cp_model

from bpc.framework.runs import solving
from bpc.problems.tamping.baselines.instance import (
    Instance,
    Plan,
    earliest_days,
    is_whole,
    plan_from_successors,
)
from bpc.problems.tamping.baselines.integers import clock_for, cost_scale
from bpc.problems.tamping.baselines.tracker import POLL_SECONDS, Tracker

Arc = tuple[int, int]
# CP-SAT crawls through a horizon of millions of days. The job after a longer trip pays for the
# further days on its arc, and later jobs do not, which makes the model a relaxation.
LONGEST_TRIP_DAYS = 10_000


def solve_milp(tracker: Tracker, threads: int, seed: int) -> None:
    """Search until the tracker says stop.

    With integer data one model settles it. Real data are rounded to a relaxation, whose best plan
    may cost more than the model says: that plan is then excluded, and the model solved again.
    """
    excluded: list[Plan] = []
    while not tracker.should_stop():
        model = TwoIndexModel(tracker)
        if not model.build(excluded):
            return
        best = model.solve(threads, seed)
        if best is None:
            return
        excluded.append(best)


class TwoIndexModel(cp_model.CpSolverSolutionCallback):
    """A model of the plans that cost no more than the tracker's best."""

    def __init__(self, tracker: Tracker) -> None:
        super().__init__()
        self.tracker = tracker
        self.model = cp_model.CpModel()
        self.scale = cost_scale(tracker.cost, tracker.integral)
        self.budget = math.floor(tracker.cost * self.scale)
        self.arcs: dict[Arc, cp_model.IntVar] = {}
        self.newest: Plan | None = None
        self.proven = 0.0  # in the model's units

    def build(self, excluded: list[Plan]) -> bool:
        """Add the variables and rows. Return false if the time ran out first."""
        instance, model = self.tracker.instance, self.model
        n, m = instance.jobs, instance.machines
        time, prices = instance.time[:, :n], instance.cost.copy()
        further = np.maximum(time // instance.day_length - LONGEST_TRIP_DAYS, 0)
        prices[:, :n] += further * instance.rate
        if further.any() and not is_whole(time, [instance.day_length]):
            time = time - 2 * np.spacing(time) * (further > 0)
        cost, rate = self._scaled(prices), self._scaled(instance.rate)
        clock = clock_for(instance)
        busy = np.concatenate([instance.duration, np.full(m, instance.shift_length)])
        legs = clock.down(busy[:, None] + (time - further * instance.day_length))
        shift = instance.shift_limit if clock.margin else instance.shift_length
        latest = clock.up(shift - instance.duration)
        if not clock.margin:
            latest = np.minimum(latest, clock.day - 1)  # the day's end belongs to the next day
        # No job starts more than its term of this sum after the job before it.
        steps = (np.append(latest, [0] * m)[:, None] + legs).max(axis=0) // clock.day + 1
        horizon = int(steps.sum())

        days, starts = [], []
        for job, earliest in enumerate(earliest_days(instance)):
            first = min(int(earliest), 1)
            last = min(horizon, self.budget // rate[job]) if rate[job] else horizon
            last = max(first, last)
            days.append(model.new_int_var(first, last, ""))
            # One variable for the start, not a day plus a minute: the rows of the arcs are then
            # plain differences, in whose cycles CP-SAT does not crawl tick by tick.
            starts.append(model.new_int_var(first * clock.day, (last + 2) * clock.day, ""))
            model.add_linear_constraint(starts[job] - clock.day * days[job], 0, int(latest[job]))
        machine = [model.new_int_var(0, m - 1, "") for _ in range(n)]
        machine += [model.new_constant(k) for k in range(m)]

        circuit = []
        for tail in range(n + m):
            if self.tracker.should_stop():
                return False
            for head in np.flatnonzero(np.isfinite(instance.cost[tail])).tolist():
                # One node stands for the end of a machine and the start of the next.
                node = head if head < n else n + (head - n + 1) % m
                if node == tail:
                    continue
                arc = self.arcs[tail, head] = model.new_bool_var("")
                circuit.append((tail, node, arc))
                if m > 1 and tail != head:
                    model.add(machine[tail] == machine[head]).only_enforce_if(arc)
                if head < n:
                    arrival = (starts[tail] if tail < n else 0) + int(legs[tail, head])
                    model.add(starts[head] >= arrival).only_enforce_if(arc)
        model.add_circuit(circuit)

        objective = cp_model.LinearExpr.weighted_sum(
            [*self.arcs.values(), *days], [cost[tail][head] for tail, head in self.arcs] + rate
        )
        model.add(objective <= self.budget)
        model.minimize(objective)
        for plan in excluded:
            model.add_bool_or([~self.arcs[arc] for arc in _arcs(instance, plan)])
        if self.tracker.plan is not None and self.tracker.plan not in excluded:
            used = _arcs(instance, self.tracker.plan)
            for pair, arc in self.arcs.items():
                model.add_hint(arc, pair in used)
        return True

    def _scaled(self, costs: np.ndarray) -> list:
        """Round costs down. All that exceed the budget are as good as infinite."""
        return np.minimum(np.floor(costs * self.scale), self.budget + 1).astype(np.int64).tolist()

    def solve(self, threads: int, seed: int) -> Plan | None:
        """Pass plans and bounds to the tracker. Return the model's optimum, if it is proven."""
        tracker, solver = self.tracker, cp_model.CpSolver()
        solver.parameters.num_workers = threads
        solver.parameters.random_seed = seed % 2**31
        solver.parameters.catch_sigint_signal = False
        solver.best_bound_callback = self._on_bound
        # The solver's thread offers plans to the tracker, so it must end before the run does.
        run, task = solving(lambda: solver.solve(self.model, self), solver.stop_search, None), None
        try:
            with run as task:
                while wait([task], POLL_SECONDS).not_done and not tracker.should_stop():
                    self._publish()
                    tracker.report()
        finally:
            if task is not None and task.done():
                tracker.nodes += solver.num_branches
            self._publish()
        status = task.result()
        if status == cp_model.MODEL_INVALID:
            raise RuntimeError(f"the two-index model is not valid: {self.model.validate()}")
        if status == cp_model.INFEASIBLE:
            self._on_bound(math.inf)
        elif status == cp_model.OPTIMAL:
            self._on_bound(solver.objective_value)
        self._publish()
        return self.newest if status == cp_model.OPTIMAL else None

    def _on_bound(self, bound: float) -> None:
        # The objective is an integer, but CP-SAT reports it with the error of a scaled float.
        self.proven = max(self.proven, float(np.round(bound)))

    def _publish(self) -> None:
        self.tracker.bound = max(self.tracker.bound, self.proven / self.scale)

    def on_solution_callback(self) -> None:
        """Offer the solver's newest plan to the tracker."""
        instance = self.tracker.instance
        successor = np.empty(len(instance.cost), dtype=np.int64)
        for (tail, head), arc in self.arcs.items():
            if self.boolean_value(arc):
                successor[tail] = head
        self.newest = plan_from_successors(instance, successor)
        self.tracker.offer(self.newest)


def _arcs(instance: Instance, plan: Plan) -> set[Arc]:
    routes = enumerate(plan, instance.jobs)
    return {arc for depot, route in routes for arc in pairwise([depot, *route, depot])}
