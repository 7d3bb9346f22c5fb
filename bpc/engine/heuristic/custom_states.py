"""Routes on networks with custom resources, which can only be followed arc by arc.

A custom resource says that a route is infeasible but not by how much, so here only loads are soft.
Each visit has a *column*: the cost so far beyond that of the arcs, the latency's time, the clocks,
and then the states of the custom resources.
"""

from typing import NamedTuple

import numpy as np

from bpc.engine.formulation import Formulation
from bpc.engine.heuristic.data import (
    CONSUMPTION,
    COST,
    COST_PER_DAY,
    ID,
    LATEST_START,
    LOWER,
    PROFILE,
    UPPER,
    Data,
    Ints,
    Vertices,
    as_index,
)
from bpc.engine.heuristic.roster import LATEST, VISIT_COST, Roster, add_up, start_of_work
from bpc.engine.heuristic.ruin import ABSENT
from bpc.engine.heuristic.state import REMOVED, WORK, State
from pricing.custom import CustomResource
from pricing.jit import inlined
from pricing.linking import FIRST_ROW, Table, extend_all, link
from pricing.network import Floats

EXTRA, ELAPSED, CLOCKS = range(3)  # Entries of a column.
CURRENT, TRIAL = range(2)  # Layers of `columns`.
STEP_WORK = 25


class Custom(NamedTuple):
    """What the kernel for custom resources needs beside `Data` and `State`."""

    table: Table  # Of the custom resources of one fleet after another.
    table_rows: Ints  # (F + 1,), where each fleet's begin.
    mate: Vertices  # (V,), the other customer of a pair, or else the customer itself.
    leads: Ints  # (V,), 0 for the second of a pair, which is inserted with the first.
    absences: Ints  # (V,), how often a customer was left without a route.
    columns: Floats  # (2, W, width)
    scratch: Floats  # (2, width)


def new_custom(formulation: Formulation, data: Data) -> Custom:
    """Link the custom resources, and fill the columns of the vertices where routes start."""
    size, tables, starts = formulation.size, [], []
    for f, fleet in enumerate(formulation.fleets):
        own = [r for r in fleet.network.resources if isinstance(r, CustomResource)]
        tables.append(link(own))
        tables[f][:, FIRST_ROW] += CLOCKS + data.clocks
        clocks = data.windows[f, : data.clocks, 0, LOWER]
        starts.append(np.concatenate([np.zeros(CLOCKS), clocks, *(r.initial for r in own)]))
    columns = np.zeros((2, size + len(starts), max(map(len, starts))))
    for f, start in enumerate(starts):
        columns[:, size + f, : len(start)] = start

    mate, leads = np.arange(size, dtype=np.uint32), np.ones(size, dtype=np.int64)
    for first, second in formulation.pairs:
        if first != second and mate[first] == first and mate[second] == second:
            mate[first], mate[second], leads[second] = second, first, 0
    return Custom(
        table=np.concatenate(tables),
        table_rows=np.cumsum([0, *map(len, tables)], dtype=np.int64),
        mate=mate,
        leads=leads,
        absences=np.zeros(size, dtype=np.int64),
        columns=columns,
        scratch=np.zeros_like(columns[:, 0]),
    )


@inlined
def copy_column(source: Floats, target: Floats) -> None:
    """Copy without numba's test for overlap, which would allocate."""
    for entry in range(len(source)):
        target[entry] = source[entry]


@inlined
def step(data: Data, custom: Custom, slot: int, column: Floats, tail: int, head: int) -> bool:
    """Take a column along an arc. If that is not feasible, the column is left spoilt."""
    fleet, profile = data.slots[slot, ID], data.slots[slot, PROFILE]
    if data.arcs[profile, COST, tail, head] >= data.forbidden:
        return False
    for k in range(data.clocks):
        time = column[CLOCKS + k] + data.arcs[profile, CONSUMPTION + k, tail, head]
        time = max(time, data.windows[fleet, k, head, LOWER])
        if k == 0 and data.has_shifts:
            shift = data.shifts[fleet, head]
            time, day = start_of_work(time, shift[LATEST_START], data.day_length[fleet])
            column[EXTRA] += day * shift[COST_PER_DAY]
        if time > data.windows[fleet, k, head, UPPER] + data.tolerance[fleet, k]:
            return False
        column[CLOCKS + k] = time
    if data.latency:
        column[ELAPSED] += data.arcs[profile, data.latency, tail, head]
        column[EXTRA] += data.urgency[fleet, head] * column[ELAPSED]
    i, j = as_index(tail) * (tail <= data.customers), as_index(head) * (head <= data.customers)
    table = custom.table[custom.table_rows[fleet] : custom.table_rows[fleet + 1]]
    column[EXTRA] += extend_all(table, column[:, None], 0, i, j)
    return bool(column[EXTRA] < np.inf)


@inlined
def settle(data: Data, custom: Custom, trial: Roster, state: State, slot: int, first: int) -> None:
    """Update a route that has changed from position `first` on.

    Visits that are parted from their mates, or that make it infeasible, join the removed.
    """
    route, slot_of = trial.routes[slot], trial.slot_of
    while True:
        kept = 0
        for position in range(1, trial.lengths[slot] + 1):
            here = route[position]
            if slot_of[here] == slot and slot_of[custom.mate[here]] == slot:
                kept += 1
                route[kept] = here
            else:
                first = min(first, kept + 1)
                slot_of[here] = ABSENT
                state.removed[state.counters[REMOVED]] = here
                state.counters[REMOVED] += 1
        trial.lengths[slot], route[kept + 1] = kept, route[0]
        state.counters[WORK] += 50 + 15 * kept + STEP_WORK * (kept + 2 - first)
        first = min(_follow(data, custom, trial, slot, first), kept)
        if first == 0:
            break
        slot_of[route[first]] = ABSENT
    add_up(data, trial, slot)
    fleet, profile = data.slots[slot, ID], data.slots[slot, PROFILE]
    for k in range(data.clocks):
        for position in range(kept, 0, -1):
            here, after = route[position], route[position + 1]
            leg = data.arcs[profile, CONSUMPTION + k, here, after]
            latest = trial.clocks[k, after, LATEST] - leg
            trial.clocks[k, here, LATEST] = min(latest, data.windows[fleet, k, here, UPPER])


@inlined
def _follow(data: Data, custom: Custom, trial: Roster, slot: int, first: int) -> int:
    """Fill the columns from a position on. Return the position that is infeasible, or 0."""
    route, length = trial.routes[slot], trial.lengths[slot]
    columns, column = custom.columns[TRIAL], custom.scratch[0]
    copy_column(columns[route[first - 1]], column)
    for position in range(first, length + 2 if length else 0):
        if not step(data, custom, slot, column, route[position - 1], route[position]):
            return position
        if position <= length:
            copy_column(column, columns[route[position]])
    trial.totals[slot, VISIT_COST] = column[EXTRA]
    return 0
