"""Puts the time left and its outlook together, as a resource for routes of some length."""

import math
from functools import partial

import numpy as np

from bpc.framework.numbers import Floats, Units, common_step
from bpc.problems.stochastic import outlook
from bpc.problems.stochastic.problem import StochasticProblem
from bpc.problems.stochastic.time_left import PER_WORD, Times, extend, handicap
from pricing import CustomResource

MOST_VALUES = 2**16  # of a distribution
# The outlook's tables: their most entries, their most and fewest cells, and their bits of memory.
ENTRIES, CELLS, FEWEST_CELLS, MEMORY_BITS = 2.5e7, 512, 16, 7
WORDS = 5  # a state grows by so many at a time, since each length is compiled anew
VALUE_WORK = 20  # nanoseconds for each value of a distribution, over all visits that lead to it


def can_fail(problem: StochasticProblem, visits: int) -> bool:
    """Whether a route of so many visits may run out of time."""
    slowest = _travel(problem).max(axis=0)[1:] + [own[-1][0] for own in problem.service_times]
    return bool(np.sort(slowest)[-visits:].sum() > problem.working_time * (1 - 1e-12))


def time_left(problem: StochasticProblem, fewest: int, most: int) -> CustomResource:
    """Return the resource for routes that have from `fewest` to `most` visits."""
    service, chance = np.concatenate(problem.service_times).T
    units, size = Units(problem.travel_time, service, problem.working_time), problem.customers + 1
    working, service = float(units(problem.working_time)), units(service)
    first, travel = np.cumsum([0, 0, *map(len, problem.service_times)]), units(_travel(problem))
    slowest = float((travel.max(axis=0)[1:] + service[first[2:] - 1]).max())
    travel, trip = np.minimum(travel, working), problem.travel_cost[0] + problem.travel_cost[:, 0]
    step = common_step(travel, service, working) if units.whole else 0.0
    cells, bits = _resolution(working, step, most * size)
    neighbours = _remembered(problem.travel_cost, min(bits, size - 2))
    bit = np.zeros((size, size), np.int64)
    bit[np.arange(1, size)[:, None], neighbours[1:]] = 1 << np.arange(neighbours.shape[1])
    times = Times(
        *(working, travel, first, service, np.ascontiguousarray(chance), trip),
        forgiven=units.allowance(problem.working_time),
        blur=0.0 if units.whole else 1e-13 * working,
        room=int(min(working / step + 1, MOST_VALUES)) if step else MOST_VALUES,
        fewest_visits=fewest,
        most_visits=most,
        slowest_visit=slowest,
        dearest_trip=float(trip.max()),
        bit=bit,
        neighbours=neighbours,
    )
    initial = [0, 0, working, working, *[0] * WORDS * math.ceil(most / PER_WORD / WORDS)]
    resource = partial(CustomResource, extend, initial, times, handicap=handicap, work=_work(times))
    if cells is None:
        return resource()
    return resource(
        prepare=partial(outlook.prepare, times, cells, len(initial)), bound=outlook.bound
    )


def _travel(problem: StochasticProblem) -> Floats:
    """Return the travel times, with zeros for the arcs that no route uses."""
    travel = np.nan_to_num(problem.travel_time, posinf=0.0)
    np.fill_diagonal(travel, 0)
    return travel


def _work(times: Times) -> int:
    """Return a guess at the work of an extension, from the visits that fit the working time."""
    visit = times.service.mean() + np.sort(times.travel, axis=1)[:, 1:4].mean()
    visits = min(times.working / visit if visit else math.inf, times.most_visits, 64)
    values = (len(times.service) / (len(times.travel) - 1)) ** visits
    return int(VALUE_WORK * min(values, times.room)) + 200


def _resolution(working: float, step: float, rows: int) -> tuple[outlook.Cells | None, int]:
    """Share the tables' entries between cells and memory; no cells if there are too few."""
    bits = int(np.clip(np.log2(ENTRIES / rows / (CELLS / 2)), 0, MEMORY_BITS))
    count = min(int(ENTRIES / rows) >> bits, CELLS)
    if count < FEWEST_CELLS or not working:
        return None, 0
    # With real data, a width that no time is a multiple of keeps rounding away from the borders.
    width = working / (count - 1 / math.pi)
    width = math.ceil(working / step / (count - 1)) * step if step else width
    return outlook.Cells(int(working / width) + 1, float(width), width == step), bits


def _remembered(cost: Floats, count: int) -> np.ndarray:
    """Return each vertex's neighbours, and the cheapest place to fail, to which paths return."""
    apart = (cost + cost.T)[:, 1:]
    apart[:, apart[0].argmin()] = -1
    np.fill_diagonal(apart[1:], -np.inf)
    return np.ascontiguousarray(np.argsort(apart, axis=1, kind="stable")[:, 1 : count + 1] + 1)
