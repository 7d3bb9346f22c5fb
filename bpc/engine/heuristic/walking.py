"""Routes that can only be followed arc by arc: with custom resources, resets or free vertices.

A custom resource says that a route is infeasible but not by how much, so here only loads are soft.
Each position of a trial route has a *column*: the cost so far beyond that of the arcs, the
latency's time, the clocks, and then the states of the custom resources.
"""

from typing import NamedTuple

import numpy as np

from bpc.engine.formulation import Formulation
from bpc.engine.heuristic.data import (
    CONSUMPTION,
    COST,
    ID,
    LOWER,
    PROFILE,
    UPPER,
    Data,
    Ints,
    Vertices,
    as_index,
)
from bpc.engine.heuristic.days import day_price, start_of_work
from bpc.engine.heuristic.roster import ABSENT, VISIT_COST, Roster, add_up
from bpc.engine.heuristic.state import REMOVED, WORK, State
from pricing.custom import CustomResource
from pricing.jit import inlined
from pricing.linking import FIRST_ROW, Table, extend_all, link
from pricing.network import Floats

EXTRA, ELAPSED, CLOCKS = range(3)  # Entries of a column.
STEP_WORK = 25
LONGEST_STRING = 5  # An item, with up to two free vertices on either side.


class Walk(NamedTuple):
    """What following routes needs beside `Data` and `State`."""

    table: Table  # Of the custom resources of one fleet after another.
    table_rows: Ints  # (F + 1,), where each fleet's begin.
    columns: Floats  # (slots, positions, width)
    latest: Floats  # (slots, positions, clocks), the arrival from which the rest is infeasible.
    scratch: Floats  # (2, width)
    strings: Vertices  # (2, LONGEST_STRING), the visits being tried, and the best so far.
    step_work: int


def new_walk(formulation: Formulation, data: Data) -> Walk | None:
    """Link the custom resources and fill the first columns; None if summaries will do."""
    if not data.is_walked:
        return None
    customs = [
        [r for r in fleet.network.resources if isinstance(r, CustomResource)]
        for fleet in formulation.fleets
    ]
    tables, starts = [link(own) for own in customs], []
    for f, own in enumerate(customs):
        tables[f][:, FIRST_ROW] += CLOCKS + data.clocks
        clocks = data.windows[f, : data.clocks, 0, LOWER]
        starts.append(np.concatenate([np.zeros(CLOCKS), clocks, *(r.initial for r in own)]))
    columns = np.zeros((len(data.slots), data.positions, max(map(len, starts))))
    for f, start in enumerate(starts):
        columns[data.slots[:, ID] == f, 0, : len(start)] = start
    return Walk(
        table=np.concatenate(tables),
        table_rows=np.cumsum([0, *map(len, tables)], dtype=np.int64),
        columns=columns,
        latest=np.zeros((*columns.shape[:2], data.clocks)),
        scratch=np.zeros((2, columns.shape[2])),
        strings=np.zeros((2, LONGEST_STRING), np.uint32),
        step_work=STEP_WORK + max(sum(resource.work for resource in own) for own in customs),
    )


@inlined
def copy_entries(source: np.ndarray, target: np.ndarray) -> None:
    """Copy without numba's test for overlap, which would allocate."""
    for entry in range(len(source)):
        target[entry] = source[entry]


@inlined
def step(data: Data, walk: Walk, slot: int, column: Floats, tail: int, head: int) -> bool:
    """Take a column along an arc. If that is not feasible, the column is left spoilt."""
    fleet, profile = data.slots[slot, ID], data.slots[slot, PROFILE]
    if data.arcs[profile, COST, tail, head] >= data.forbidden:
        return False
    for k in range(data.clocks):
        time = column[CLOCKS + k] + data.arcs[profile, CONSUMPTION + k, tail, head]
        time = max(time, data.windows[fleet, k, head, LOWER])
        if k == 0 and data.has_shifts:
            time, day = start_of_work(data, fleet, head, time)
            column[EXTRA] += day_price(data, fleet, head, day)
        if time > data.windows[fleet, k, head, UPPER] + data.tolerance[fleet, k]:
            return False
        resets = data.resets[fleet, k, head]
        column[CLOCKS + k] = data.windows[fleet, k, head, LOWER] if resets else time
    if data.latency:
        column[ELAPSED] += data.arcs[profile, data.latency, tail, head]
        column[EXTRA] += data.urgency[fleet, head] * column[ELAPSED]
    table = walk.table[walk.table_rows[fleet] : walk.table_rows[fleet + 1]]
    own = data.own[fleet]
    column[EXTRA] += extend_all(table, column[:, None], 0, own[tail], own[head])
    return bool(column[EXTRA] < np.inf)


@inlined
def rejoin(
    data: Data,
    walk: Walk,
    trial: Roster,
    state: State,
    slot: int,
    tail: int,
    position: int,
    limit: float,
) -> float:
    """What a route gains in cost beyond its arcs, if it goes on from `tail` at a position.

    The column at `tail` is the second of `scratch`. The gain is infinite if that is not feasible,
    or once it reaches `limit`.
    """
    route, length, column = trial.routes[slot], trial.lengths[slot], walk.scratch[1]
    fleet, profile = data.slots[slot, ID], data.slots[slot, PROFILE]
    for k in range(data.clocks):
        arrival = column[CLOCKS + k] + data.arcs[profile, CONSUMPTION + k, tail, route[position]]
        if arrival > walk.latest[slot, position, k] + data.tolerance[fleet, k]:
            return np.inf
    for ahead in range(position, length + 2):
        state.counters[WORK] += walk.step_work
        if not step(data, walk, slot, column, tail, route[ahead]):
            return np.inf
        if ahead <= length:
            old = walk.columns[slot, ahead]
            if column[EXTRA] - old[EXTRA] >= limit:
                return np.inf
            same = True
            for entry in range(EXTRA + 1, len(column)):
                same &= column[entry] == old[entry]
            if same:
                return float(column[EXTRA] - old[EXTRA])
        tail = route[ahead]
    return float(column[EXTRA] - trial.totals[slot, VISIT_COST])


@inlined
def settle(data: Data, walk: Walk, trial: Roster, state: State, slot: int, first: int) -> None:
    """Update a route that has changed from position `first` on.

    Items that are parted from their mates, or that make it infeasible, join the removed. Free
    vertices go where they are not needed.
    """
    route, slot_of = trial.routes[slot], trial.slot_of
    dropped = 0  # A position.
    while True:
        kept, served = 0, 0
        for position in range(1, trial.lengths[slot] + 1):
            item = data.item[route[position]]
            if position != dropped and (item == 0 or slot_of[data.mate[item]] == slot):
                kept, served = kept + 1, served + (item > 0)
                route[kept] = route[position]
                continue
            first = min(first, kept + 1)
            if item:
                slot_of[item] = ABSENT
                state.removed[state.counters[REMOVED]] = item
                state.counters[REMOVED] += 1
        kept *= served > 0
        trial.lengths[slot], route[kept + 1] = kept, route[0]
        dropped = min(follow(data, walk, trial, state, slot, min(first, kept + 1)), kept)
        dropped = dropped or _needless(data, walk, trial, state, slot)
        if dropped == 0:
            break
        first = dropped
        if data.item[route[dropped]]:
            slot_of[data.item[route[dropped]]] = ABSENT
    add_up(data, trial, slot)


@inlined
def follow(data: Data, walk: Walk, trial: Roster, state: State, slot: int, first: int) -> int:
    """Fill a route's columns from a position on. Return the position that is infeasible, or 0."""
    route, length = trial.routes[slot], trial.lengths[slot]
    fleet, profile = data.slots[slot, ID], data.slots[slot, PROFILE]
    columns, column, latest = walk.columns[slot], walk.scratch[0], walk.latest[slot]
    state.counters[WORK] += 50 + 15 * length + walk.step_work * (length + 2 - first)
    copy_entries(columns[first - 1], column)
    for position in range(first, length + 2 if length else 0):
        if not step(data, walk, slot, column, route[position - 1], route[position]):
            return position
        copy_entries(column, columns[position])
    trial.totals[slot, VISIT_COST] = column[EXTRA]
    for k in range(data.clocks):
        for position in range(length + 1, 0, -1):
            here = route[position]
            latest[position, k] = data.windows[fleet, k, here, UPPER]
            if position <= length and not data.resets[fleet, k, here]:
                leg = data.arcs[profile, CONSUMPTION + k, here, route[position + 1]]
                latest[position, k] = min(latest[position + 1, k] - leg, latest[position, k])
    return 0


@inlined
def _needless(data: Data, walk: Walk, trial: Roster, state: State, slot: int) -> int:
    """The position of a free vertex without which the route is feasible and no dearer, or 0."""
    route, cost = trial.routes[slot], data.arcs[data.slots[slot, PROFILE], COST]
    for position in range(trial.lengths[slot] if data.first_free < data.size else 0, 0, -1):
        before, here, after = route[position - 1], route[position], route[position + 1]
        if data.item[here] == 0:
            saving = cost[before, here] + cost[here, after] - cost[before, after]
            copy_entries(walk.columns[slot, position - 1], walk.scratch[1])
            ahead = as_index(position + 1)
            if rejoin(data, walk, trial, state, slot, before, ahead, np.inf) <= saving:
                return position
    return 0
