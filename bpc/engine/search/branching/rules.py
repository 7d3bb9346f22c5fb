"""Branching rules: each offers quantities that are fractional in the LP's solution."""

from collections.abc import Callable, Hashable, Iterator
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from bpc.engine.formulation import Formulation
from bpc.engine.plugins import FRACTIONAL, Candidate, branch_on
from bpc.engine.search.node import Decision, Window
from bpc.engine.search.routes import Routes
from bpc.engine.search.state import State
from master.columns import Floats
from master.rows import ANY_FLEET, ArcRow
from master.sums import SumRow

SMALLEST_CLUSTER = 3
FIXED = 2  # mean arcs


def on_arc_sum(
    key: Hashable,
    value: float,
    weights: Callable[[], NDArray[np.bool_]],
    fleet: int = ANY_FLEET,
    step: int = 1,
) -> Iterator[Candidate]:
    """Offer a sum of arcs, which is a multiple of `step` in any solution, if here it is not."""
    below, fraction = divmod(value / step, 1)

    def decisions() -> tuple[Decision, Decision]:
        row = partial(ArcRow, weights().astype(np.int8), fleet=fleet)
        return row(upper=below * step), row(lower=(below + 1) * step)

    if FRACTIONAL < fraction < 1 - FRACTIONAL:
        yield Candidate(key, fraction, decisions)


def border(members: NDArray[np.bool_]) -> NDArray[np.bool_]:
    return members[:, None] != members


class ArcRule:
    """The use of an arc by all fleets; of an edge, where a route and its reverse are one."""

    def __init__(self, symmetric: bool) -> None:
        self._symmetric = symmetric

    def candidates(self, state: State) -> Iterator[Candidate]:
        flow = state.flows.sum(axis=0)
        if self._symmetric:
            flow = np.triu(flow + flow.T)
        for tail, head in np.argwhere(flow > 0).tolist():
            weights = partial(self._weights, len(flow), tail, head)
            yield from on_arc_sum(("arc", tail, head), flow[tail, head], weights)

    def _weights(self, size: int, tail: int, head: int) -> NDArray[np.bool_]:
        weights = np.zeros((size, size), np.bool_)
        weights[tail, head] = True
        return weights | weights.T if self._symmetric else weights


class CountRule:
    """The number of routes of each fleet, and of all together."""

    def __init__(self, formulation: Formulation) -> None:
        self.early = any(_has_fixed_cost(fleet.network.cost) for fleet in formulation.fleets)

    def candidates(self, state: State) -> Iterator[Candidate]:
        counts = dict(enumerate(state.flows[:, 0].sum(axis=1)))
        if len(counts) > 1:
            counts = {ANY_FLEET: sum(counts.values()), **counts}
        weights = partial(border, np.arange(state.formulation.size) == 0)
        for fleet, count in counts.items():
            yield from on_arc_sum(("routes", fleet), 2 * count, weights, fleet, step=2)


def _has_fixed_cost(cost: Floats) -> bool:
    """Whether even the shortest trip out and back costs far more than an arc between customers."""
    between = cost[1:, 1:][np.isfinite(cost[1:, 1:])]
    return len(between) > 0 and bool(cost[0].min() + cost[:, 0].min() > FIXED * between.mean() > 0)


class FleetRule:
    """Whether a fleet serves a customer."""

    def candidates(self, state: State) -> Iterator[Candidate]:
        visits = state.flows.sum(axis=1)
        for fleet, vertex in np.argwhere(visits > 0).tolist() if len(visits) > 1 else ():
            if vertex:
                weights = partial(border, np.arange(state.formulation.size) == vertex)
                key = "fleet", fleet, vertex
                yield from on_arc_sum(key, 2 * visits[fleet, vertex], weights, fleet, step=2)


class VariableRule:
    """The value of an integer variable."""

    early = True

    def candidates(self, state: State) -> Iterator[Candidate]:
        for index in np.flatnonzero(state.values).tolist():
            if state.formulation.variables[index].integer:
                yield from branch_on(("variable", index), SumRow(variables={index: 1}), state)


class ClusterRule:
    """How often routes enter a cluster of customers.

    Within a tight cluster, branching on one arc only moves the flow to its neighbour.
    """

    def __init__(self, formulation: Formulation) -> None:
        self._cost = formulation.fleets[0].network.proximity

    def candidates(self, state: State) -> Iterator[Candidate]:
        flow = state.flows.sum(axis=0)
        for index, members in enumerate(self._clusters):
            crossings = 2 * flow[np.ix_(~members, members)].sum()
            yield from on_arc_sum(("cluster", index), crossings, partial(border, members), step=2)

    @cached_property
    def _clusters(self) -> list[NDArray[np.bool_]]:
        """The single-linkage clusters that stand most apart from their surroundings."""
        import networkx as nx

        size = len(self._cost)
        distance = np.minimum(self._cost, self._cost.T)
        graph = nx.Graph()
        for i in range(1, size):
            near = np.argsort(distance[i, 1:], kind="stable")[:30] + 1
            graph.add_weighted_edges_from(
                (i, j, distance[i, j]) for j in near.tolist() if distance[i, j] < np.inf
            )
        cluster_of = {vertex: (0.0, frozenset([vertex])) for vertex in range(1, size)}
        clusters = []
        for i, j, edge in nx.minimum_spanning_edges(graph, algorithm="kruskal"):
            for formed_at, members in (cluster_of[i], cluster_of[j]):
                if len(members) >= SMALLEST_CLUSTER:
                    clusters.append((edge["weight"] - formed_at, sorted(members)))
            merged = edge["weight"], cluster_of[i][1] | cluster_of[j][1]
            cluster_of.update(dict.fromkeys(merged[1], merged))
        clusters.sort(reverse=True)
        return [np.isin(np.arange(size), members) for _, members in clusters[: size // 4]]


class DayRule:
    """Whether a customer is visited by a given day, or later."""

    def __init__(self, routes: Routes, day_length: float, latest_start: Floats) -> None:
        self._routes, self._day_length, self._latest_start = routes, day_length, latest_start

    def candidates(self, state: State) -> Iterator[Candidate]:
        paths = state.columns.paths
        days = (self._routes.timetable(state.columns) // self._day_length).astype(np.int64)
        by_day = np.zeros((state.formulation.size, days.max(initial=0) + 1))
        np.add.at(by_day, (paths, days), state.amounts[:, None])
        later = 1 - by_day.cumsum(axis=1)
        for customer in range(1, len(by_day)):
            day = int(np.abs(later[customer] - 0.5).argmin())
            if FRACTIONAL < later[customer, day] < 1 - FRACTIONAL:
                split = partial(self._split, customer, day)
                yield Candidate(("day", customer, day), later[customer, day], split)

    def _split(self, customer: int, day: int) -> tuple[Decision, Decision]:
        midnight = day * self._day_length
        return (
            Window(customer, 0, midnight + self._latest_start[customer]),
            Window(customer, midnight + self._day_length, np.inf),
        )
