"""What the search keeps of the feasible rosters that it passes."""

from typing import NamedTuple

import numpy as np

from bpc.engine.formulation import Tour
from bpc.engine.heuristic.data import ID, Data, Ints, Vertices
from bpc.engine.heuristic.roster import TRAVEL, VISIT_COST, Roster
from pricing.jit import inlined
from pricing.network import Floats

POOL_SIZE = 8192  # A power of two.
OF_RUN, OF_ALL = range(2)  # Entries of `best_costs`.
ROUTE_COST, ROSTER_COST = range(2)  # Columns of `pool_costs`.
KEY, FLEET, LENGTH = range(3)  # Columns of `pool_heads`.


class Records(NamedTuple):
    """The best roster of a run, and a hash table of routes from good rosters.

    The table holds the cheapest order seen for a fleet and a set of items. When two sets
    collide, the one seen in the cheaper roster stays.
    """

    best_costs: Floats  # (2,)
    best_routes: Vertices  # (slots, positions)
    best_lengths: Ints  # (slots,)
    vertex_keys: Ints  # (W,), random.
    pool_heads: Ints  # (POOL_SIZE, 3)
    pool_costs: Floats  # (POOL_SIZE, 2)
    pool_visits: Vertices  # (POOL_SIZE, positions)


def new_records(data: Data, generator: np.random.Generator) -> Records:
    """Records of nothing."""
    return Records(
        best_costs=np.full(2, np.inf),
        best_routes=np.zeros((len(data.slots), data.positions), dtype=np.uint32),
        best_lengths=np.zeros(len(data.slots), dtype=np.int64),
        vertex_keys=generator.integers(0, 2**62, data.windows.shape[2:3], dtype=np.int64),
        pool_heads=np.zeros((POOL_SIZE, 3), dtype=np.int64),
        pool_costs=np.full((POOL_SIZE, 2), np.inf),
        pool_visits=np.zeros((POOL_SIZE, data.positions), dtype=np.uint32),
    )


def tours_of(data: Data, routes: Vertices, lengths: Ints) -> list[Tour]:
    """The non-empty routes among the slots."""
    return [
        _tour(data, data.slots[slot, ID], routes[slot, 1 : lengths[slot] + 1])
        for slot in np.flatnonzero(lengths)
    ]


def pooled_tours(data: Data, records: Records, limit: int) -> list[Tour]:
    """At most `limit` routes of the table, those of the cheapest rosters first."""
    costs, heads = records.pool_costs[:, ROSTER_COST], records.pool_heads
    return [
        _tour(data, heads[row, FLEET], records.pool_visits[row, : heads[row, LENGTH]])
        for row in np.argsort(costs, kind="stable")[:limit]
        if costs[row] < np.inf
    ]


def _tour(data: Data, fleet: int, visits: Vertices) -> Tour:
    return Tour(int(fleet), tuple(data.own[fleet, visits].tolist()))


@inlined
def record(
    data: Data, roster: Roster, records: Records, reach: int, cost: float, gap: float
) -> None:
    """Take note of a feasible roster."""
    if cost < records.best_costs[OF_RUN]:
        records.best_costs[OF_RUN] = cost
        records.best_costs[OF_ALL] = min(records.best_costs[OF_ALL], cost)
        for slot in range(len(roster.lengths)):
            records.best_lengths[slot] = roster.lengths[slot]
            for position in range(1, roster.lengths[slot] + 1):
                records.best_routes[slot, position] = roster.routes[slot, position]
    if cost - records.best_costs[OF_ALL] > gap * abs(cost):
        return
    heads, costs = records.pool_heads, records.pool_costs
    for slot in range(reach):
        length = roster.lengths[slot]
        if length == 0:
            continue
        key = records.vertex_keys[roster.routes[slot, 0]]
        for position in range(1, length + 1):
            key ^= records.vertex_keys[data.item[roster.routes[slot, position]]]
        row = key & (POOL_SIZE - 1)
        route_cost = roster.totals[slot, TRAVEL] + roster.totals[slot, VISIT_COST]
        if heads[row, KEY] == key:
            replace = route_cost < costs[row, ROUTE_COST]
            costs[row, ROSTER_COST] = min(costs[row, ROSTER_COST], cost)
        else:
            replace = cost < costs[row, ROSTER_COST]
        if replace:
            heads[row, KEY], heads[row, LENGTH] = key, length
            heads[row, FLEET] = data.slots[slot, ID]
            costs[row, ROUTE_COST] = route_cost
            costs[row, ROSTER_COST] = min(costs[row, ROSTER_COST], cost)
            for position in range(length):
                records.pool_visits[row, position] = roster.routes[slot, position + 1]
