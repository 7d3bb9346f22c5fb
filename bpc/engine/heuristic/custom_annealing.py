"""The annealing loop for networks with custom resources.

Its routes are always feasible, so a customer may find no place and be *absent*. While any is, a
change is judged by who is absent: the more often a customer has been, the more it counts.
"""

import numpy as np

from bpc.engine.heuristic.custom_insertion import cheapest_places, place
from bpc.engine.heuristic.custom_states import CURRENT, TRIAL, Custom, copy_column, settle
from bpc.engine.heuristic.data import Data, as_index
from bpc.engine.heuristic.limits import (
    adapt_weights,
    count_driving,
    feasible_cost,
    open_route,
)
from bpc.engine.heuristic.records import Records, record
from bpc.engine.heuristic.recreate import (
    ANY_ROUTE,
    REQUIRED_ROUTE,
    THOROUGH_PERIOD,
    sort_removed,
)
from bpc.engine.heuristic.roster import Roster, copy_route, penalised_cost
from bpc.engine.heuristic.ruin import ABSENT, damage
from bpc.engine.heuristic.state import (
    ITERATION,
    REACH,
    REMOVED,
    TOUCHED,
    WORK,
    Settings,
    State,
    below,
    touch,
    uniform,
)
from pricing.jit import hot_kernel, inlined

RECALLED = 16  # The most absent customers that one iteration tries to place.


@hot_kernel
def run_custom_chunk(
    custom: Custom,
    data: Data,
    current: Roster,
    trial: Roster,
    state: State,
    records: Records,
    settings: Settings,
    required: int,
    temperature: float,
    cooling: float,
    last_iteration: int,
    work_limit: int,
) -> None:
    """As `annealing.run_chunk`. Iteration 0 may leave customers absent, and may be repeated."""
    counters, weights = state.counters, state.weights
    while counters[ITERATION] <= last_iteration and counters[WORK] < work_limit:
        building = counters[ITERATION] == 0
        was_missing = count_driving(data, current, state, required)
        allowance, allowed, payback = np.inf, ANY_ROUTE, settings.payback
        # By how much the trial roster is worse in the number of the absent, and in their weight.
        absent, neglect = 0, 0
        if not building:
            allowance = -temperature * np.log(1.0 - uniform(state.random))
            served = _served(current, state)
            if served < data.customers:
                absent, neglect = _recall(data, custom, current, state)
            if served > 0:
                allowed, payback = damage(data, current, trial, state, settings, absent == 0)
        temperature *= cooling
        thorough = building or absent < 0 or was_missing > 0
        thorough |= counters[ITERATION] % THOROUGH_PERIOD == 0

        change = 0.0
        for touched in state.touched[: counters[TOUCHED]]:
            slot = as_index(touched)
            settle(data, custom, trial, state, slot, as_index(1))
            change += penalised_cost(trial, weights, slot) - penalised_cost(current, weights, slot)
        missing = count_driving(data, trial, state, required)

        waiting = removed = _keep_leaders(custom, state)
        sort_removed(data, state)
        saving = max(-change, 0.0) / max(waiting, 1)
        blink = 0.0 if building else settings.blink_rate
        while waiting > 0 and (building or absent < 0 or neglect <= 0):
            first = as_index(state.removed[removed - waiting])
            if missing >= waiting:
                allowed = REQUIRED_ROUTE
            limit = np.inf if thorough else allowance - change - payback * saving * (waiting - 1)
            slot, i, j = cheapest_places(data, custom, trial, state, first, allowed, limit, blink)
            again = slot < 0 and allowed != ANY_ROUTE and allowed != REQUIRED_ROUTE
            allowed = ANY_ROUTE
            if again:
                continue
            waiting -= 1
            if slot < 0:
                absent, neglect = absent + 1, neglect + 1 + custom.absences[first]
                continue
            if trial.lengths[slot] == 0:
                missing -= open_route(data, state, slot)
            touch(state, slot)
            change -= penalised_cost(trial, weights, slot)
            if custom.mate[first] != first:
                place(trial, slot, j, as_index(custom.mate[first]))
            place(trial, slot, i, first)
            settle(data, custom, trial, state, slot, i + 1)
            change += penalised_cost(trial, weights, slot)

        keep = absent < 0 or neglect < 0 or missing < was_missing
        keep |= neglect == 0 and change <= allowance
        keep = building or (keep and waiting == 0 and missing <= was_missing)
        if keep and (change != 0 or thorough):
            cost = feasible_cost(data, trial, state)
            if cost < np.inf and missing == 0 and _served(trial, state) == data.customers:
                record(data, trial, records, counters[REACH], cost, settings.elite_gap)
        source, target = (trial, current) if keep else (current, trial)
        _copy_changes(custom, source, target, state, TRIAL if keep else CURRENT)
        counters[TOUCHED], counters[REMOVED] = 0, 0
        counters[ITERATION] += 1
        counters[WORK] += 400
        adapt_weights(state, settings)


@inlined
def _served(roster: Roster, state: State) -> int:
    served = 0
    for slot in range(state.counters[REACH]):
        served += roster.lengths[slot]
    return served


@inlined
def _recall(data: Data, custom: Custom, current: Roster, state: State) -> tuple[int, int]:
    """Add some of the absent to the removed. Return minus their number and minus their weight."""
    absent, neglect = 0, 0
    offset = below(state.random, data.customers)
    for rank in range(data.customers):
        customer = 1 + (offset + rank) % data.customers
        if current.slot_of[customer] == ABSENT and custom.leads[customer] and -absent < RECALLED:
            custom.absences[customer] += 1
            absent, neglect = absent - 1, neglect - 1 - custom.absences[customer]
            state.removed[state.counters[REMOVED]] = customer
            state.counters[REMOVED] += 1
    state.counters[WORK] += 4 * data.customers
    return absent, neglect


@inlined
def _keep_leaders(custom: Custom, state: State) -> int:
    """Strike the second of each pair from the removed; return how many remain."""
    kept = 0
    for customer in state.removed[: state.counters[REMOVED]]:
        state.removed[kept] = customer
        kept += custom.leads[customer]
    state.counters[REMOVED] = kept
    return kept


@inlined
def _copy_changes(custom: Custom, source: Roster, target: Roster, state: State, layer: int) -> None:
    """Make `target` equal to `source`, whose columns are in `layer`."""
    for customer in state.removed[: state.counters[REMOVED]]:
        target.slot_of[customer] = source.slot_of[customer]
        target.slot_of[custom.mate[customer]] = source.slot_of[custom.mate[customer]]
    for slot in state.touched[: state.counters[TOUCHED]]:
        copy_route(source, target, slot, False, 0)
        for position in range(1, source.lengths[slot] + 1):
            here = source.routes[slot, position]
            copy_column(custom.columns[layer, here], custom.columns[1 - layer, here])
        state.counters[WORK] += 15 * source.lengths[slot]
        state.is_touched[slot] = False
