"""The cheapest tour without resources, by the circuit constraint of OR-Tools' CP-SAT."""

import math
import queue
from collections.abc import Iterator
from concurrent.futures import wait
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray
from ortools.sat.python import cp_model

from bpc.engine.search.precision import Precision
from bpc.engine.tours.assignment import assignment_duals
from bpc.engine.tours.completions import safe_sum
from bpc.engine.tours.offering import offer
from master.engines.waiting import POLL_SECONDS, solving
from pricing.network import Floats

if TYPE_CHECKING:
    from bpc.engine.search.context import Context

ARC_BYTES = 3000  # about what the solver holds for each arc
MAX_WEIGHT = 2.0**40  # keeps a tour's weight exact as a float
ROUNDING_SHARE = 0.1  # of the tolerance for real costs, lost by rounding a tour's arcs down
GAP_SHARE = 0.5  # of it, left unproven


class Arcs(NamedTuple):
    """Arcs with whole weights. No tour costs less than ``offset + unit * weight``."""

    tails: NDArray[np.intp]
    heads: NDArray[np.intp]
    weights: NDArray[np.int64]
    offset: float
    unit: float
    gap: float  # a difference in weight that is not worth proving


def circuit_bounds(context: "Context", cost: Floats) -> Iterator[float]:
    """Yield bounds on the tours over the arcs of finite cost."""
    prices = assignment_duals(cost, context.budget)
    if prices is None:
        yield math.inf
        return
    reduced, offset = cost - prices[0][:, None] - prices[1], safe_sum(np.append(*prices))
    yield offset
    incumbent, before = context.incumbent, math.nan
    # The unit of real costs follows the incumbent, so a far better one may need a second run.
    while incumbent.cost != before:
        before = incumbent.cost
        arcs = _weighted_arcs(reduced, offset, incumbent.precision, incumbent.cutoff)
        if arcs is None:
            yield math.inf
            return
        context.budget.allow_bytes(ARC_BYTES * len(arcs.weights))
        yield from _solve(context, arcs, len(cost))


def _weighted_arcs(cost: Floats, offset: float, precision: Precision, cutoff: float) -> Arcs | None:
    """Weigh, by reduced cost, the arcs of tours below `cutoff`; None if there is no such tour."""
    usable = cost < cutoff - offset
    if not (usable.any(axis=0) & usable.any(axis=1)).all():
        return None
    tails, heads = np.nonzero(usable)
    extra, step = np.maximum(cost[usable], 0), precision.step

    if step and extra.max() < MAX_WEIGHT * step:
        steps = np.rint(extra / step)
        if np.abs(extra / step - steps).max() * len(cost) < 1e-5:
            return Arcs(tails, heads, steps.astype(np.int64), offset, step, 0.0)
    dearest_tour = offset + np.where(usable, cost, 0).max(axis=1).sum()
    tolerance = precision.resolution(min(cutoff, dearest_tour))
    unit = max(ROUNDING_SHARE * tolerance / len(cost), extra.max() / MAX_WEIGHT) or 1.0
    weights = np.floor(extra / unit).astype(np.int64)
    return Arcs(tails, heads, weights, offset, unit, GAP_SHARE * tolerance / unit)


class _Collector(cp_model.CpSolverSolutionCallback):
    """Passes solutions from the solver's thread to the search's."""

    def __init__(self) -> None:
        super().__init__()
        self.solutions: queue.SimpleQueue[list[int]] = queue.SimpleQueue()
        self.bound = 0.0

    def on_solution_callback(self) -> None:
        self.solutions.put(list(self.response_proto.solution))

    def on_bound(self, bound: float) -> None:
        self.bound = max(self.bound, bound)


def _solve(context: "Context", arcs: Arcs, size: int) -> Iterator[float]:
    """Run the solver on a thread of its own, while this one waits and watches the limits."""
    cutoff = context.incumbent.cutoff
    model, solver, collector = _model(context, arcs), _solver(context, arcs), _Collector()
    solver.best_bound_callback = collector.on_bound

    def offer_solutions() -> None:
        while not collector.solutions.empty():
            used = np.flatnonzero(collector.solutions.get())
            following = dict(zip(arcs.tails[used].tolist(), arcs.heads[used].tolist(), strict=True))
            visits = [following[0]]
            while len(visits) < size - 1:
                visits.append(following[visits[-1]])
            offer(context, visits)

    try:
        with solving(lambda: solver.solve(model, collector), solver.stop_search) as running:
            while not wait([running], POLL_SECONDS).done:
                offer_solutions()
                yield min(arcs.offset + arcs.unit * collector.bound, cutoff)
                context.budget.poll()
    finally:
        offer_solutions()
    if running.result() == cp_model.INFEASIBLE:
        yield math.inf
    elif running.result() == cp_model.OPTIMAL:
        yield min(arcs.offset + arcs.unit * solver.best_objective_bound, cutoff)


def _model(context: "Context", arcs: Arcs) -> cp_model.CpModel:
    """Fill in the message itself: the modelling layer takes seconds over a large sum."""
    model, numbers = cp_model.CpModel(), range(len(arcs.weights))
    for number in numbers:
        if number % 2000 == 0:
            context.budget.poll()
        model.new_bool_var("")
    circuit, objective = model.proto.constraints.add().circuit, model.proto.objective
    circuit.tails.extend(arcs.tails.tolist())
    circuit.heads.extend(arcs.heads.tolist())
    circuit.literals.extend(list(numbers))
    objective.vars.extend(list(numbers))
    objective.coeffs.extend(arcs.weights.tolist())
    most = (context.incumbent.cutoff - arcs.offset) / arcs.unit
    if most < arcs.weights.sum():
        objective.domain.extend([0, math.floor(most)])
    return model


def _solver(context: "Context", arcs: Arcs) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    settings = solver.parameters
    settings.num_workers = 1
    settings.random_seed = context.parameters.seed % 2**31
    settings.catch_sigint_signal = False
    settings.absolute_gap_limit = arcs.gap
    settings.linearization_level = 2  # branch-and-cut with subtour cuts
    # On one circuit these take long and find nothing.
    settings.cp_model_probing_level = 0
    settings.symmetry_level = 0
    return solver
