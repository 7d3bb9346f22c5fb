"""Branching rules: each offers quantities that are fractional in the LP's solution."""

from collections.abc import Callable, Hashable, Iterator
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from bpc.engine.formulation import Formulation, Outline
from bpc.engine.plugins import FRACTIONAL, Candidate, branch_on
from bpc.engine.search.node import Decision, Window
from bpc.engine.search.routes import Routes
from bpc.engine.search.state import State
from master.columns import Floats
from master.items import Items
from master.rows import ANY_FLEET, ArcRow
from master.sums import SumRow

SMALLEST_CLUSTER = 3
FIXED = 2  # mean arcs


def on_arc_sum(
    key: Hashable,
    value: float,
    weights: Callable[[], np.ndarray],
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
    """How often all fleets go from one item to another; if `symmetric`, in either direction."""

    def __init__(self, symmetric: bool) -> None:
        self._symmetric = symmetric

    def candidates(self, state: State) -> Iterator[Candidate]:
        flow = state.node_flows.sum(axis=0)
        if self._symmetric:
            flow = np.triu(flow + flow.T)
        np.fill_diagonal(flow, 0)
        for tail, head in np.argwhere(flow > 0).tolist():
            weights = partial(self._weights, len(flow), tail, head)
            yield from on_arc_sum(("arc", tail, head), flow[tail, head], weights)

    def _weights(self, size: int, tail: int, head: int) -> NDArray[np.bool_]:
        weights = np.zeros((size, size), np.bool_)
        weights[tail, head] = True
        return weights | weights.T if self._symmetric else weights


class CountRule:
    """The number of routes of each fleet and of all together, and of the items that they serve."""

    def __init__(self, formulation: Formulation) -> None:
        self.early = any(_has_fixed_cost(fleet.network.cost) for fleet in formulation.fleets)

    def candidates(self, state: State) -> Iterator[Candidate]:
        counts = dict(enumerate(state.node_flows[:, 0].sum(axis=1)))
        if len(counts) > 1:
            counts = {ANY_FLEET: sum(counts.values()), **counts}
        nodes = np.arange(state.node_flows.shape[1])
        weights = partial(border, nodes == 0)
        for fleet, count in counts.items():
            yield from on_arc_sum(("routes", fleet), 2 * count, weights, fleet, step=2)
        if state.formulation.penalties:
            is_item = ((nodes > 0) & (nodes <= state.formulation.items)).astype(np.int8)
            ends = 2 * (state.formulation.items - state.omitted.sum())
            yield from on_arc_sum("served", ends, lambda: is_item[:, None] + is_item, step=2)


def _has_fixed_cost(cost: Floats) -> bool:
    """Whether even the shortest trip out and back costs far more than an arc between visits."""
    between = cost[1:, 1:][np.isfinite(cost[1:, 1:])]
    return len(between) > 0 and bool(cost[0].min() + cost[:, 0].min() > FIXED * between.mean() > 0)


class FleetRule:
    """Whether a fleet serves an item, and whether any does."""

    def candidates(self, state: State) -> Iterator[Candidate]:
        visits = state.node_flows.sum(axis=1)
        served = dict(enumerate(visits)) if len(visits) > 1 else {}
        if state.formulation.penalties:
            served[ANY_FLEET] = visits.sum(axis=0)
        for fleet, amounts in served.items():
            for item in (np.flatnonzero(amounts[1 : len(state.omitted)]) + 1).tolist():
                weights = partial(border, np.arange(len(amounts)) == item)
                key = "fleet", fleet, item
                yield from on_arc_sum(key, 2 * amounts[item], weights, fleet, step=2)


class VariableRule:
    """The value of an integer variable."""

    early = True

    def candidates(self, state: State) -> Iterator[Candidate]:
        for index in np.flatnonzero(state.values).tolist():
            if state.formulation.variables[index].integer:
                yield from branch_on(("variable", index), SumRow(variables={index: 1}), state)


class ClusterRule:
    """How often routes enter a cluster of items.

    Within a tight cluster, branching on one arc only moves the flow to its neighbour.
    """

    def __init__(self, outline: Outline) -> None:
        self._outline = outline

    def candidates(self, state: State) -> Iterator[Candidate]:
        flow = state.node_flows.sum(axis=0)
        for index, members in enumerate(self._clusters):
            crossings = 2 * flow[np.ix_(~members, members)].sum()
            yield from on_arc_sum(("cluster", index), crossings, partial(border, members), step=2)

    @cached_property
    def _clusters(self) -> list[NDArray[np.bool_]]:
        """The single-linkage clusters that stand most apart from their surroundings."""
        import networkx as nx

        size, cost = self._outline.items.count + 1, self._outline.nearness
        distance = np.minimum(cost, cost.T)[:size, :size]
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
        return [np.isin(np.arange(len(cost)), members) for _, members in clusters[: size // 4]]


class DayRule:
    """Whether an item is served by a given day, or later."""

    def __init__(self, routes: Routes, items: Items, day_length: float) -> None:
        self._routes, self._items, self._day_length = routes, items, day_length

    def candidates(self, state: State) -> Iterator[Candidate]:
        paths = self._items.on_nodes(state.columns).paths
        days = (self._routes.timetable(state.columns) // self._day_length).astype(np.int64)
        by_day = np.zeros((self._items.size, days.max(initial=0) + 1))
        np.add.at(by_day, (paths, days), state.amounts[:, None])
        for item in range(1, self._items.count + 1):
            served = 1 - state.omitted[item]
            later = served - by_day[item].cumsum()
            day = int(np.abs(later - served / 2).argmin())
            if FRACTIONAL < later[day] < served - FRACTIONAL:
                split = partial(self._split, item, day)
                yield Candidate(("day", item, day), later[day] / served, split)

    def _split(self, item: int, day: int) -> tuple[Decision, Decision]:
        networks = [pricer.network for pricer in self._routes.pricers]
        latest = max(own.latest_start[own.items == item].max(initial=0) for own in networks)
        midnight = day * self._day_length
        return Window(item, 0, midnight + latest), Window(item, midnight + self._day_length, np.inf)
