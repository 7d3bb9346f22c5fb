"""Cooling runs over several days, as a plug-in."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from bpc.engine.rota import routes as columns
from bpc.engine.rota.iterations import BEST_COST, TEMPERATURE, route_all
from bpc.engine.rota.routes import ITERATION, LAST_ITERATION, NOWHERE, REMOVED, WORK, Days, Rota
from bpc.engine.search.state import State
from bpc.result import Route
from pricing.network import Floats

FIRST_RUN, LONGEST_RUN, GROWTH = 200, 5000, 1.3  # iterations for each customer
LONGEST_FIRST_RUN = 30_000  # iterations; a run that is stopped while hot gives a poor solution
HOT, WARM, COLD = 2.0, (0.1, 1.0), 0.02  # temperatures, in mean costs of an arc to a near neighbour
BATCH = 100  # iterations between two changes of the temperature and the weights
FEASIBLE_SHARE, WEIGHT_STEP, WEIGHT_RANGE = 0.4, 1.1, (1e-2, 1e6)
NEIGHBOURS, NEAR = 100, 5
FRESH_ITEMS = 60  # with more customers, fewer runs begin from scratch


@dataclass(eq=False)
class RotaAnnealer:
    """An `Annealer` for routes on several days, whose visits are nodes. Node 0 is the depot.

    It takes customers out, judges the result, and moves visits within a day. The problem's
    `kernel` puts customers back; see `next_customer`.

    Attributes
    ----------
    model
        Its `routes_of` and `plan_of` turn plans into routes with days and deliveries, and back.
    kernel
        Called with the `Rota`. It may return the work of its own steps, in about nanoseconds.
    cost, time
        By arc; the time includes the service at its head.
    vehicles, capacity, longest
        By day: the most routes, and the limits on their load and duration.
    demand
        By node: what a visit delivers, or about that if the routes have deliveries.
    rates
        The cost of a unit that is delivered, by day and node.
    first
        Returns the amounts, by day and node, with which the first run begins; None if it has none.
    per_delivery
        The units of all these amounts in one unit of a route's `deliveries`.
    """

    model: Any
    kernel: Callable[[Rota], int | None]
    cost: Floats
    time: Floats
    vehicles: Sequence[int]
    capacity: Sequence[float]
    longest: Sequence[float]
    demand: Floats
    rates: Floats | float = 0.0
    first: Callable[[], Floats | None] = lambda: None
    per_delivery: float = 1.0

    def __post_init__(self) -> None:
        self._customers, self._runs = len(self.cost) - 1, 0
        length = FIRST_RUN * self._customers * min(self._customers / 30, 1)
        self._length = min(length, LONGEST_FIRST_RUN)
        self._rota: Rota | None = None

    def anneal(self, state: State) -> int:
        """Cool once, from scratch or from the best solution, and return the work."""
        if not self._customers:
            state.offer(self.model.plan_of([]))
            return 0
        rota = self._rota = self._rota or self._new_rota(state)
        before, heat = int(rota.counters[WORK]), self._begin(rota, state)
        batches = math.ceil(self._length / BATCH)
        self._length = min(GROWTH * self._length, LONGEST_RUN * self._customers)
        offered = np.inf
        try:
            for temperature in self._scale * np.geomspace(heat, COLD, batches):
                self._advance(rota, temperature)
                if state.best is None and offered > rota.heat[BEST_COST]:
                    offered = self._offer(rota, state)
                state.poll()
        finally:
            if rota.heat[BEST_COST] < offered:
                self._offer(rota, state)
        return int(rota.counters[WORK]) - before + 300_000

    def _advance(self, rota: Rota, temperature: float) -> None:
        """Make a batch of iterations, and steer the weights towards a share that is feasible."""
        counters, within = rota.counters, [columns.WITHIN_LOAD, columns.WITHIN_DURATION]
        counters[LAST_ITERATION], counters[within] = counters[ITERATION] + BATCH, 0
        rota.heat[TEMPERATURE] = temperature
        own_work = self.kernel(rota)
        counters[WORK] += own_work or 0
        steps = np.where(counters[within] < FEASIBLE_SHARE * BATCH, WEIGHT_STEP, 1 / WEIGHT_STEP)
        rota.weights[1:] = np.clip(rota.weights[1:] * steps, *np.outer(WEIGHT_RANGE, self._prices))

    def _begin(self, rota: Rota, state: State) -> float:
        """Set up the solution that a run begins with, and return its heat."""
        self._runs += 1
        now, best = rota.now, state.best
        if self._runs % (2 + self._customers // FRESH_ITEMS) == 1:
            best = None
        first = self.first() if self._runs == 1 else None
        now.routes[:], now.lengths[:], now.slot_of[:], now.amounts[:] = 0, 0, NOWHERE, 0
        slots = rota.first_slot.copy()
        for route in () if best is None else self.model.routes_of(best):
            day, visits = route.day - 1, list(route.visits)
            now.routes[slots[day], 1 : len(visits) + 1], now.lengths[slots[day]] = (
                visits,
                len(visits),
            )
            now.slot_of[day, visits] = slots[day]
            given = np.rint(np.multiply(route.deliveries or (), self.per_delivery))
            now.amounts[day, visits] = given if len(given) else self.demand[visits]
            slots[day] += 1
        rota.weights[1:] = np.minimum(rota.weights[1:], 100 * self._prices)
        route_all(rota, now.amounts * 0 if first is None else first)
        for field in Days._fields:
            getattr(rota.before, field)[:] = getattr(now, field)
        rota.removed[:] = 1 + self._random.permutation(self._customers)
        waiting = self._customers * (best is None and first is None)
        rota.counters[[ITERATION, REMOVED]], rota.heat[BEST_COST] = (0, waiting), np.inf
        return HOT if best is None else math.exp(self._random.uniform(*np.log(WARM)))

    def _offer(self, rota: Rota, state: State) -> float:
        routes = []
        for slot in np.flatnonzero(rota.best.lengths):
            day, visits = rota.day_of[slot], rota.best.routes[slot, 1 : rota.best.lengths[slot] + 1]
            amounts = (rota.best.amounts[day, visits] / self.per_delivery).tolist()
            routes.append(Route("default", visits.tolist(), deliveries=amounts, day=int(day) + 1))
        state.offer(self.model.plan_of(routes))
        return float(rota.heat[BEST_COST])

    def _new_rota(self, state: State) -> Rota:
        self._random = np.random.default_rng([state.parameters.seed % 2**64, 1])
        size, days = self._customers + 1, len(self.vehicles)
        cost, time = _finite(self.cost), _finite(self.time)
        apart = (cost + cost.T)[:, 1:]
        np.fill_diagonal(apart[1:], -np.inf)
        neighbours = np.argsort(apart, axis=1, kind="stable")[:, :NEIGHBOURS] + 1
        near = np.arange(1, size)[:, None], neighbours[1:, 1 : NEAR + 1]
        self._scale = _typical(self.cost[near], self.cost)
        self._prices = self._scale / np.array([_typical(self.demand), _typical(self.time[near])])
        counts = np.minimum(self.vehicles, self._customers)
        day_of = np.repeat(np.arange(days), counts)
        limits = np.zeros((days, 3))
        limits[:, columns.LOAD], limits[:, columns.DURATION] = self.capacity, self.longest

        def empty() -> Days:
            routes, slots = np.zeros((len(day_of), size + 1), np.int32), np.zeros((days, size), int)
            totals = np.zeros((len(day_of), 3))
            return Days(routes, np.zeros_like(day_of), totals, slots, np.zeros((days, size)))

        return Rota(
            first_slot=np.append(0, np.cumsum(counts)),
            removed=np.zeros(self._customers, np.int64),
            now=empty(),
            rates=np.zeros((days, size)) + self.rates,
            before=empty(),
            best=empty(),
            cost=cost,
            time=time,
            day_of=day_of,
            limits=limits[day_of],
            weights=np.append(1.0, 10 * self._prices),
            neighbours=np.ascontiguousarray(neighbours),
            touched=np.zeros_like(day_of),
            is_touched=np.zeros(len(day_of), np.bool_),
            counters=np.zeros(8, np.int64),
            heat=np.zeros(2),
            random=self._random.integers(1, 2**63, 1, np.uint64),
        )


def _finite(matrix: Floats) -> Floats:
    """Return a copy in which a missing arc outweighs any route, and staying is free."""
    dearest = matrix.max(initial=0, where=np.isfinite(matrix))
    result = np.nan_to_num(np.array(matrix, order="C"), posinf=1e3 * len(matrix) * dearest or 1)
    np.fill_diagonal(result, 0)
    return result


def _typical(*choices: Floats) -> float:
    """Return the median of the first array that has positive, finite values, or else 1."""
    usable = (values[(values > 0) & (values < np.inf)] for values in choices)
    return next((float(np.median(values)) for values in usable if len(values)), 1.0)
