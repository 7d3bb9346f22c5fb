"""Solves the relaxation to single nights by column generation, with each day as a fleet."""

import logging
from collections.abc import Iterator
from contextlib import suppress
from itertools import groupby

import numpy as np

from bpc.engine.nights.relaxation import (
    Nights,
    earliest_days,
    machines_at_work,
    relaxed,
    share_a_calendar,
    steps_of,
)
from bpc.engine.search.context import Context
from bpc.engine.search.first_duals import costs_of_waiting
from bpc.engine.search.root import least_returns
from bpc.engine.search.rounds import add_new
from bpc.engine.search.routes import CALL_WORK, Priced
from master.columns import Columns, Floats, padded
from master.duals import lagrangian_bound
from master.engines.program import NumericalError
from master.items import Items
from master.master import Master
from master.stabilisation import Stabiliser
from pricing.budget import OverBudgetError
from pricing.evaluation import start_days
from pricing.labeller import EXACT, Labeller, Prices
from pricing.ng import nearest_neighbourhoods

log = logging.getLogger("bpc.search")

FEWEST_JOBS, MOST_JOBS = 120, 3000  # below, the master over whole routes is as quick
NG_SIZE, ROUNDS, CLOSE_ENOUGH = 8, 40, 0.02  # the last as a share of the gap
NIGHTS_PER_JOB, KEPT_PER_JOB = 4, 12  # in each round, and in the master
WIDTH, UNIT = 0.05, 0.01  # of the mean dual
ARC_WORK, MOST_ARC_WORK = 60, 2e4  # of one day's pricing
HEAD_START = 4e10  # work before the heuristics go on, which on so many jobs succeed for minutes


def applies(context: Context) -> bool:
    """Whether a search is on many jobs under shifts, and has a solution to start from."""
    formulation = context.formulation
    suits = share_a_calendar(formulation, context.outline) and not formulation.variables
    return suits and bool(context.incumbent.tours) and FEWEST_JOBS <= formulation.items <= MOST_JOBS


def bounds(context: Context) -> Iterator[float]:
    """Yield lower bounds on any solution."""
    nights = relaxed(context.formulation, context.budget.spend)
    if len(nights.jobs):
        with suppress(OverBudgetError, NumericalError):
            yield from _Generation(context, nights).bounds()


class _Generation:
    """The days end with the incumbent's. A job may be left for later, at the cost of one more."""

    def __init__(self, context: Context, nights: Nights) -> None:
        self._context, self._nights = context, nights
        formulation, count = context.formulation, len(nights.jobs)
        self._pricer = Labeller(nights.network, nearest_neighbourhoods(nights.network, NG_SIZE))
        paths, days = zip(*self._nights_of_incumbent(), strict=True)
        first = min(earliest_days(fleet.network)[nights.jobs].min() for fleet in formulation.fleets)
        self._days = np.arange(first, min(max(*days, first), first + count) + 1)

        late, centre = nights.rates * (self._days[-1] + 1), self._first_duals(paths, days)
        parts = nights.base, *least_returns(formulation), formulation.base_cost
        self._error = 1e-12 * (np.abs(parts).sum() + abs(context.incumbent.cost))
        self._scale = centre.mean() or 1.0
        self._master = master = Master(
            Items([np.arange(count + 1)] * len(self._days), count),
            [(0, most) for most in machines_at_work(formulation, self._days).tolist()],
            UNIT * self._scale,
            2 * late.sum(),
            context.sifter,
            optional=dict(enumerate(late.tolist(), 1)),
            base_cost=sum(parts),
        )
        master.centre = np.append(np.minimum(centre, late), np.zeros(len(self._days)))
        known = self._columns(padded(paths), np.searchsorted(self._days[:-1], days)).distinct()
        master.add_columns(known[np.isfinite(known.costs)])

    def bounds(self) -> Iterator[float]:
        """Yield the bound of each round."""
        context, master = self._context, self._master
        stabiliser, best, misses = Stabiliser(master, True, WIDTH * self._scale), -np.inf, 0
        for _ in range(ROUNDS):
            solution = master.solve()
            gap = context.incumbent.cost - best
            is_close = solution.value - best <= CLOSE_ENOUGH * gap < np.inf
            if is_close and not stabiliser.binds(solution):
                return
            point = stabiliser.point(solution, misses)
            priced = self._price(point)
            best = max(best, lagrangian_bound(master, point, priced.least) - self._error)
            log.debug("%.2f s: nights prove %.2f", context.clock.seconds, best)
            yield best
            master.keep_cheapest(KEPT_PER_JOB * master.items.count)
            added = add_new(master, priced, solution.duals)
            stalled, misses = point is solution.duals and not added, 0 if added else misses + 1
            stabiliser.learn(solution, point, solution.value, stalled)
            if context.work > HEAD_START:
                context.pause(best, True)

    def _price(self, duals: Floats) -> Priced:
        """Return the best nights of each day. They come whatever the day's own dual is."""
        master, nights, budget = self._master, self._nights, self._context.budget
        arcs, count = nights.network.cost, NIGHTS_PER_JOB * len(nights.jobs) // len(self._days) + 1
        parts, least = [], []
        for index, day in enumerate(self._days):
            budget.spend(CALL_WORK + ARC_WORK * arcs.size)
            visits = np.append(0, day * nights.rates - duals[master.cover_rows])
            with budget.at_most(1e8 + MOST_ARC_WORK * arcs.size):
                found = self._pricer.price(Prices.plain(arcs + visits), 0.0, count, EXACT, budget)
            parts.append(self._columns(found.paths, np.full(len(found.paths), index)))
            least.append(found.bound)
        return Priced(Columns.joined(parts), least - duals[master.fleet_rows], True, 0)

    def _columns(self, paths: np.ndarray, days: np.ndarray) -> Columns:
        rates = np.append(0, self._nights.rates)[paths].sum(axis=1)
        return Columns(paths, days, self._pricer.costs(paths) + self._days[days] * rates)

    def _nights_of_incumbent(self) -> Iterator[tuple[list[int], int]]:
        vertex_of = {job: vertex for vertex, job in enumerate(self._nights.jobs.tolist(), 1)}
        for fleet, visits in self._context.incumbent.tours:
            days = start_days(self._context.formulation.fleets[fleet].network, visits)
            for day, night in groupby(zip(days, visits, strict=True), key=lambda visit: visit[0]):
                if path := [vertex_of[job] for _, job in night if job in vertex_of]:
                    yield path, day

    def _first_duals(self, paths: tuple[list[int], ...], days: tuple[int, ...]) -> Floats:
        network, day_of = self._nights.network, np.zeros(len(self._nights.jobs))
        day_of[np.concatenate(paths) - 1] = np.repeat(days, list(map(len, paths)))
        machines = len(self._context.incumbent.tours)
        lengths = steps_of(network)[1:, 1:].min(axis=1)
        return costs_of_waiting(self._nights.rates, lengths, day_of, len(paths), machines)
