"""A network as the kernels see it: one direction of travel, in flat arrays."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pricing.domain import Domain
from pricing.jit import inlined
from pricing.layout import Layout, Row
from pricing.linking import FIRST_ROW, Table
from pricing.network import Floats, Network
from pricing.ng import Neighbourhoods
from pricing.shifts import Skips, days_to_skip

MIN_BUCKETS, MAX_BUCKETS, MAX_BUCKETS_WITH_SHIFTS = 16, 128, 2048


class Graph(NamedTuple):
    """Matrices are indexed (tail, head) in the direction of travel. Limits include tolerances."""

    consumption: Floats  # (R, V, V)
    lower: Floats  # (R, V)
    upper: Floats  # (R, V)
    kept: Floats  # (R, V): the most that is left after a visit; finite where a vertex resets
    span: Floats  # (R,): two halves fit if their values add up to at most this
    floor: Floats  # (V, V): the first resource is at least this after the arc
    ceiling: Floats  # (V, V): and at most this; negative for an arc that is gone
    buckets: int
    buckets_per_unit: float
    ng: Neighbourhoods
    backward: bool
    horizon: float  # a backward value is this minus the clock
    day_length: float  # 0 without shifts
    latest_start: Floats  # (V,)
    period: int  # of the calendar; 0 if the shifts are regular
    skips: Skips  # (V, D): the days until an open one, in the direction of travel
    due: Floats  # (V,)
    tolerance: float
    origin: Floats  # (R,): the values of the empty path
    unordered: bool  # whether any row is not
    ordered: NDArray[np.bool_]  # (R,)
    custom: Table
    custom_work: int  # of an extension, beyond the usual
    outlook: Table  # of `Outlook`; mostly empty
    led: bool  # whether a custom resource sets the first row
    latency_row: int  # 0 without latency
    rate: Floats  # (V, V): what an arc costs for each unit of that row
    cost_weight: float  # of the costs of latency and custom resources
    eager: bool  # whether an arc's cost, and perhaps its time, is known only after the extension


class Costs(NamedTuple):
    """What changes from one call to the next, for one direction."""

    arc: Floats  # (V, V)
    per_day: Floats  # (V,)
    late: Floats  # (V,): for each day after it is due
    successors: NDArray[np.uint32]  # (V, V): heads other than 0
    degree: NDArray[np.int64]  # (V,)


def build_graph(
    network: Network, layout: Layout, domain: Domain, ng: Neighbourhoods, backward: bool
) -> Graph:
    """Return one direction of the network, within the domain."""
    main, shifts, rows = network.main, network.shifts, layout.rows(backward)
    horizon, tolerance = float(main.upper.max()), network.tolerance
    custom = layout.table(backward)
    led = layout.led and len(custom) > 0 and custom[0, FIRST_ROW] == 0

    lower, upper = domain.lower, domain.upper
    first, last = domain.first_forward, horizon - domain.first_backward.T
    if backward:
        first, last = domain.first_backward, horizon - domain.first_forward.T
        lower, upper = horizon - upper, horizon - lower
    origin = rows[0].origin if layout.led else lower[0]
    span = horizon + tolerance
    rows[0] = Row(rows[0].consumption, lower, upper + tolerance, span, origin, rows[0].ordered)
    floor = np.maximum(np.maximum(first, lower[:, None]) + rows[0].consumption, lower)
    ceiling = np.minimum(last, upper) + tolerance
    usable = floor <= ceiling
    buckets = _bucket_count(network, horizon)
    ordered = np.array([row.ordered for row in rows])
    kept = np.full((len(rows), network.size), np.inf)
    for most, row in zip(kept, rows, strict=True):
        most[list(row.resets)] = row.lower[list(row.resets)]
    period, skips, due = 0, np.zeros((0, 0), np.uint16), np.zeros(network.size)
    if shifts is not None and not shifts.is_regular:
        period, skips, due = int(shifts.period), shifts.tables[backward], shifts.due
    return Graph(
        consumption=np.array([row.consumption for row in rows], order="C"),
        lower=np.array([row.lower for row in rows]),
        upper=np.array([row.upper for row in rows]),
        kept=kept,
        span=np.array([row.span for row in rows]),
        # A raised value would be a state that a custom resource never made.
        floor=np.ascontiguousarray(np.where(usable & (not layout.led), floor, 0.0)),
        ceiling=np.ascontiguousarray(np.where(usable, ceiling, -1.0)),
        buckets=buckets,
        buckets_per_unit=(buckets - 1) / (horizon + tolerance or 1),
        ng=ng,
        backward=backward,
        horizon=horizon,
        day_length=0.0 if shifts is None else float(shifts.day_length),
        latest_start=network.latest_start,
        period=period,
        skips=skips,
        due=due,
        tolerance=float(tolerance),
        origin=np.array([row.origin for row in rows], np.float64),
        unordered=not ordered.all(),
        ordered=ordered,
        custom=custom,
        custom_work=sum(own.work for own in layout.custom) if len(custom) else 0,
        outlook=custom[:0],
        led=bool(led),
        latency_row=layout.latency_row,
        rate=layout.rate(backward),
        cost_weight=1.0,
        eager=layout.latency_row > 0 or len(custom) > 0,
    )


def first_resources(graph: Graph, count: int) -> Graph:
    """Return the graph with only its first resources."""
    return graph._replace(
        consumption=graph.consumption[:count],
        lower=graph.lower[:count],
        upper=graph.upper[:count],
        kept=graph.kept[:count],
        span=graph.span[:count],
        origin=graph.origin[:count],
    )


def _bucket_count(network: Network, horizon: float) -> int:
    """Make buckets so narrow that few arcs lead from one into itself."""
    steps = np.where(np.isfinite(network.cost), network.main.consumption, horizon)
    shortest = np.sort(steps[1:, 1:].min(axis=1, initial=horizon))
    narrow = shortest[len(shortest) // 10] if len(shortest) else 0
    most = MAX_BUCKETS if network.shifts is None else MAX_BUCKETS_WITH_SHIFTS
    return int(np.clip(2 * horizon / narrow, MIN_BUCKETS, most)) if narrow > 0 else most


def build_costs(graph: Graph, arc_costs: Floats, per_day: Floats, late: Floats) -> Costs:
    """Orient forward arc costs as the graph is, and list each vertex's successors."""
    arc = np.where(graph.ceiling >= 0, arc_costs.T if graph.backward else arc_costs, np.inf)
    closed = np.isinf(arc)
    closed[:, 0] = True
    successors = np.ascontiguousarray(np.argsort(closed, axis=1, kind="stable"), np.uint32)
    degree = len(arc) - closed.sum(axis=1)
    return Costs(np.ascontiguousarray(arc), per_day, late, successors, degree)


@inlined
def bucket_of(graph: Graph, value: float) -> int:
    """Return the bucket that holds a value of the first resource."""
    return int(value * graph.buckets_per_unit)


@inlined
def arrival(graph: Graph, value: float, tail: int, head: int) -> float:
    """Return the first resource after an arc, before waiting for a shift."""
    return max(value + graph.consumption[0, tail, head], graph.floor[tail, head])


@inlined
def day_of(graph: Graph, value: float) -> float:
    """Return the day that a value of the clock lies in."""
    clock = graph.horizon - value if graph.backward else value
    return np.floor((clock + graph.tolerance) * (1 / graph.day_length))


@inlined
def start_in_shift(graph: Graph, value: float, vertex: int) -> float:
    """Return the least value from `value` on at which the visit fits in a shift."""
    if graph.day_length == 0:
        return value
    day = day_of(graph, value)
    if graph.backward:
        return max(value, last_start_until(graph, day, vertex))
    midnight = day * graph.day_length
    fits = value <= midnight + graph.latest_start[vertex] + graph.tolerance
    if graph.period:
        first = day if fits else day + 1
        first += days_to_skip(graph.skips, graph.period, vertex, first)
        return value if first == day else first * graph.day_length
    return value if fits else midnight + graph.day_length


@inlined
def last_start_until(graph: Graph, day: float, vertex: int) -> float:
    """Return the backward value of the last start on this day, or on the last open one before."""
    if graph.period:
        day -= days_to_skip(graph.skips, graph.period, vertex, day)
    return graph.horizon - (day * graph.day_length + graph.latest_start[vertex])


@inlined
def day_cost(graph: Graph, costs: Costs, value: float, vertex: int) -> float:
    """Return what a visit costs for the day on which it starts."""
    if graph.period:
        day = day_of(graph, value)
        return costs.per_day[vertex] * day + costs.late[vertex] * max(day - graph.due[vertex], 0.0)
    if costs.per_day[vertex] == 0:
        return 0.0
    return costs.per_day[vertex] * day_of(graph, value)


@inlined
def day_saving(graph: Graph, costs: Costs, value: float, vertex: int) -> float:
    """Return the most that a visit saves for each day by which it starts earlier."""
    is_late = graph.period > 0 and day_of(graph, value) > graph.due[vertex]
    return costs.per_day[vertex] + (costs.late[vertex] if is_late else 0.0)


@inlined
def is_ordered(graph: Graph, row: int) -> bool:
    """Whether less is better in a row, or only a custom rule compares it."""
    return not graph.unordered or bool(graph.ordered[row])
