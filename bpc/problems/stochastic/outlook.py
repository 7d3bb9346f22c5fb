"""What the rest of a path costs at least: as much as if it were chosen only on the way.

Let a driver fix only the number of further visits in advance, and pick each next customer when the
time left is known. That driver can do all that a fixed route can. The least expected cost follows
by recursion over that number, the vertex, its memory, and the time left. That time is known by its
*cell*. Where a cell holds several times, the recursion takes the best outcome of any of them.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bpc.framework.kernels import inlined, kernel
from bpc.framework.numbers import Floats
from bpc.problems.stochastic.time_left import (
    CHANCE,
    COUNT,
    MEMORY,
    TIME,
    Times,
    carried,
    follow,
)

Singles = NDArray[np.float32]

ROUNDING = 2.4e-7  # of the sums in single precision, for each arc and each value of a service
CELL_WORK, ARC_WORK = 1.5, 0.12  # for a cell of the tables, and for each arc that is tried there


class Cells(NamedTuple):
    """Cell c holds the times from ``c * width`` on. If they are `exact`, it holds only that."""

    size: int
    width: float
    exact: bool


class Tables(NamedTuple):
    """The bounds for one call, and the distribution of the state that was last asked about."""

    times: Times
    cells: Cells
    arcs: Floats
    on_arrival: Singles  # (V, memories, cells, visits), with so many to come after this one
    margin: float
    latest: Floats
    work: Floats
    size: NDArray[np.int64]  # (1,)
    totals: Singles  # (visits,)


def prepare(
    times: Times, cells: Cells, state_size: int, arcs: Floats, weight: float
) -> tuple[Tables, int]:
    """Return the tables for some reduced costs, and their work."""
    shape = times.most_visits, len(arcs), 1 << times.neighbours.shape[1], cells.size
    by_visits, arcs = np.empty(shape, np.float32), np.array(arcs, order="C")
    largest = _fill(times, cells, arcs, float(weight), by_visits)
    on_arrival = np.ascontiguousarray(np.moveaxis(by_visits, 0, -1))
    scratch = np.full(state_size, -1.0), np.empty((3, 2, times.room)), np.zeros(1, np.int64)
    margin = ROUNDING * times.most_visits * (1 + np.diff(times.first).max()) * largest
    tables = Tables(
        times, cells, arcs, on_arrival, margin, *scratch, np.empty(shape[0], np.float32)
    )
    return tables, int(
        math.prod(shape) * (CELL_WORK + ARC_WORK * np.isfinite(arcs).sum() / len(arcs))
    )


def bound(state: Floats, tail: int, head: int, tables: Tables) -> float:
    """Return what any way to finish by an arc costs at least."""
    if head == 0:
        return float(tables.arcs[tail, 0])
    return tables.arcs[tail, head] + _on_arrival(state, tail, head, tables) - tables.margin


@kernel
def _on_arrival(state: Floats, tail: int, head: int, tables: Tables) -> float:
    times, cells, left = tables.times, tables.cells, tables.work[0]
    visits, memory = times.most_visits - int(state[COUNT]) - 1, int(state[MEMORY])
    if visits < 0 or memory & times.bit[tail, head]:
        return np.inf
    is_known = True
    for entry in range(len(state)):
        is_known &= tables.latest[entry] == state[entry]
        tables.latest[entry] = state[entry]
    if not is_known:
        tables.size[0] = follow(state, times, tables.work)[0]
    costs = tables.on_arrival[head, carried(times, memory, tail, head)]
    leg, totals, mass = times.travel[tail, head], tables.totals, 0.0
    totals[:], fewest = 0, max(times.fewest_visits - int(state[COUNT]) - 1, 0)
    for index in range(tables.size[0]):
        chance, own = np.float32(left[CHANCE, index]), costs[_cell(cells, left[TIME, index] - leg)]
        for further in range(fewest, visits + 1):
            totals[further] += chance * own[further]
        mass += left[CHANCE, index]
    # What has been dropped pays for no failure, which no cell stands for.
    return totals[fewest : visits + 1].min() if mass > 1 - 1e-7 else -np.inf


@kernel
def _fill(times: Times, cells: Cells, arcs: Floats, weight: float, on_arrival: Singles) -> float:
    """Work out the tables, and return the size of the sums that went into them."""
    size, memories = on_arrival.shape[1:3]
    after, largest = np.empty(cells.size, np.float32), 0.0
    blurred = np.empty(on_arrival.shape[1:], np.float32)
    for visits in range(len(on_arrival)):
        for tail in range(1, size):
            for memory in range(memories):
                after[:] = np.inf if visits else arcs[tail, 0]
                for head in range(1, size if visits else 0):
                    if arcs[tail, head] < np.inf and not memory & times.bit[tail, head]:
                        costs = blurred[head, carried(times, memory, tail, head)]
                        shift = _cell(cells, times.travel[tail, head])
                        _lower_to(after, costs, shift, np.float32(arcs[tail, head]))
                out = on_arrival[visits, tail, memory]
                _serve(times, cells, tail, weight * times.trip[tail], after, out)
                for extreme in (out[0], out[-1]):
                    largest = max(largest, abs(extreme)) if extreme < np.inf else largest
        for head in range(1, size):
            for memory in range(memories):
                own, out = on_arrival[visits, head, memory], blurred[head, memory]
                for cell in range(cells.size):
                    out[cell] = min(own[cell], own[max(cell - (not cells.exact), 0)])
    return largest + weight * times.most_visits * times.dearest_trip


@inlined
def _lower_to(after: Singles, costs: Singles, shift: int, arc: np.float32) -> None:
    for cell in range(shift):
        after[cell] = min(after[cell], arc + costs[0])
    later = after[shift:]
    for cell in range(len(later)):
        cost = arc + costs[cell]
        later[cell] = cost if cost < later[cell] else later[cell]


@inlined
def _serve(
    times: Times, cells: Cells, vertex: int, trip: float, after: Singles, out: Singles
) -> None:
    """Turn the costs after a service into the expected ones before it."""
    out[:] = 0
    for value in range(times.first[vertex], times.first[vertex + 1]):
        service, chance = times.service[value], np.float32(times.chance[value])
        restart = _cell(cells, times.working - times.travel[0, vertex] - service)
        failure, shift = np.float32(trip + after[restart]), int(service / cells.width)
        # Before the first of these cells it is sure to fail, and from the second on sure to fit.
        sure = min(int(np.ceil(max(service - times.forgiven, 0.0) / cells.width)), cells.size)
        unsure = sure if cells.exact else max(sure - 1, 0)
        for cell in range(unsure):
            out[cell] += chance * failure
        for cell in range(unsure, cells.size):
            source = max(cell - shift, 0)
            fit = min(after[source], after[max(source - (not cells.exact), 0)])
            out[cell] += chance * (min(fit, failure) if cell < sure else fit)


@inlined
def _cell(cells: Cells, time: float) -> int:
    return int(min(max(time, 0.0) / cells.width, cells.size - 1))
