"""The formulation: one fleet, whose labels pay the expected cost of each failure."""

import math
from functools import partial

import numpy as np

from bpc.framework import Fleet, Formulation, Load
from bpc.framework.numbers import Floats, Units, common_step
from bpc.problems.stochastic import outlook, time_left
from bpc.problems.stochastic.problem import StochasticProblem
from bpc.problems.stochastic.time_left import Times
from pricing import CustomResource, Network, Resource

MOST_VALUES = 2**16  # of a distribution
# The outlook's tables: their most entries, and their most and fewest cells and bits of memory.
ENTRIES, CELLS, FEWEST_CELLS, MEMORY_BITS = 2.5e7, 512, 16, 7
VALUE_WORK = 20  # nanoseconds for each value of a distribution, over all visits that lead to it


def formulate(problem: StochasticProblem) -> Formulation:
    """Return the formulation. Every other route needs a customer, which limits a route's visits."""
    size, visits = problem.customers + 1, max(problem.customers - problem.vehicles + 1, 1)
    resources: list[Resource | CustomResource] = [Resource.load(np.ones(size), visits)]
    if problem.customers:
        resources += _time_left(problem, visits)
    step = common_step(problem.travel_cost) if len(resources) == 1 else 0
    network = Network(problem.travel_cost, resources)
    return Formulation([Fleet(network, problem.vehicles, problem.vehicles)], step, [Load(np.arange(size) > 0, visits)])


def _time_left(problem: StochasticProblem, visits: int) -> list[CustomResource]:
    """Return the resource, unless no route can fail."""
    service, chance = np.concatenate(problem.service_times).T
    units, size = Units(problem.travel_time, service, problem.working_time), problem.customers + 1
    working, service = float(units(problem.working_time)), units(service)
    first = np.cumsum([0, 0, *map(len, problem.service_times)])
    arcs = np.isfinite(problem.travel_cost) & ~np.eye(size, dtype=bool)
    travel = np.where(arcs, units(problem.travel_time), 0)
    slowest = travel.max(axis=0)[1:] + service[first[2:] - 1]
    if np.sort(slowest)[-visits:].sum() <= working:
        return []
    travel = np.minimum(travel, working)
    step = common_step(travel, service, working) if units.whole else 0.0
    cells, bits = _resolution(working, step, visits * size)
    trip = problem.travel_cost[0] + problem.travel_cost[:, 0]
    neighbours = _nearest(problem.travel_cost, min(bits, size - 2))
    bit = np.zeros((size, size), np.int64)
    bit[np.arange(1, size)[:, None], neighbours[1:]] = 1 << np.arange(neighbours.shape[1])
    times = Times(
        *(working, travel, first, service, np.ascontiguousarray(chance), trip),
        forgiven=units.allowance(problem.working_time),
        blur=0.0 if units.whole else 1e-13 * working,
        room=int(min(working / step + 1, MOST_VALUES)) if step else MOST_VALUES,
        most_visits=visits,
        slowest_visit=float(slowest.max()),
        dearest_trip=float(trip.max()),
        bit=bit,
        neighbours=neighbours,
    )
    initial = [0, 0, working, working, *[0] * math.ceil(visits / time_left.PER_WORD)]
    usual = working / max(
        service.mean() + np.sort(travel, axis=1)[:, 1:4].mean(), working / visits, 1e-300
    )
    values = min(times.room, (len(service) / problem.customers) ** min(usual, 64))
    work = int(VALUE_WORK * values) + 200
    resource = partial(
        CustomResource, time_left.extend, initial, times, handicap=time_left.handicap
    )
    if cells is None:
        return [resource(work=work)]
    prepare = partial(outlook.prepare, times, cells, len(initial))
    return [resource(prepare=prepare, bound=outlook.bound, work=work)]


def _resolution(working: float, step: float, rows: int) -> tuple[outlook.Cells | None, int]:
    """Share the tables' entries between cells and memory; no cells if there are too few."""
    bits = int(np.clip(np.log2(ENTRIES / rows / (CELLS / 2)), 0, MEMORY_BITS))
    count = min(int(ENTRIES / rows) >> bits, CELLS)
    if count < FEWEST_CELLS or not working:
        return None, 0
    # With real data, a width that no time is a multiple of keeps rounding away from the borders.
    width = (
        math.ceil(working / step / (count - 1)) * step if step else working / (count - 1 / math.pi)
    )
    return outlook.Cells(int(working / width) + 1, float(width), width == step), bits


def _nearest(cost: Floats, count: int) -> np.ndarray:
    apart = (cost + cost.T)[:, 1:]
    np.fill_diagonal(apart[1:], -np.inf)
    return np.ascontiguousarray(np.argsort(apart, axis=1, kind="stable")[:, 1 : count + 1] + 1)
