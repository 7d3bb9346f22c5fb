"""The annealing loop: ruin a copy of the roster, recreate it, and keep it or undo it.

Routes are priced from their summaries or, given a `Walk`, arc by arc; numba compiles only the way
that is asked for. Walked routes are always feasible, so a required item may find no place and be
*stranded*. While any is, a change is judged by who is: the more often an item has been, the more it
counts.
"""

import numpy as np

from bpc.engine.heuristic.data import Data, as_index, as_vertex
from bpc.engine.heuristic.limits import adapt_weights, count_driving, feasible_cost, open_route
from bpc.engine.heuristic.records import Records, record
from bpc.engine.heuristic.recreate import (
    ANY_ROUTE,
    EMPTY_ROUTE,
    REQUIRED_ROUTE,
    cheapest_insertion,
    choose_ways,
    insert,
    sort_removed,
)
from bpc.engine.heuristic.roster import ABSENT, Roster, add_up, copy_route, penalised_cost, schedule
from bpc.engine.heuristic.ruin import damage
from bpc.engine.heuristic.state import (
    ITERATION,
    MISSING,
    REACH,
    REMOVED,
    STRANDED,
    TOUCHED,
    WORK,
    Settings,
    State,
    touch,
    uniform,
)
from bpc.engine.heuristic.walk_insertion import cheapest_places, place
from bpc.engine.heuristic.walking import Walk, follow, settle
from pricing.jit import hot_kernel, inlined

THOROUGH_PERIOD = 16  # One iteration in so many does not assume that insertions add cost.


@hot_kernel
def run_chunk(
    walk: Walk | None,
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
    """Iterate up to `last_iteration`, or until the work counter passes `work_limit`.

    Iteration 0 completes the trial roster that the caller has set up, always keeps it, and may be
    repeated. The temperature is multiplied by `cooling` in each iteration. `required` is the sum of
    the fleets' minima.
    """
    counters = state.counters
    # A dearer roster has a missing arc. Walked routes have none, and custom costs of any size.
    ceiling = data.forbidden / 2 if walk is None else np.inf
    while counters[ITERATION] <= last_iteration and counters[WORK] < work_limit:
        building, was_missing = counters[ITERATION] == 0, counters[MISSING]
        allowance, allowed, payback = np.inf, ANY_ROUTE, settings.payback
        if not building:
            allowance = -temperature * np.log(1.0 - uniform(state.random))
            allowed, payback = damage(data, current, trial, state, settings)
        temperature *= cooling
        change = _refresh(walk, data, current, trial, state)
        counters[MISSING] = count_driving(data, trial, state, required)

        # By how much the trial roster is worse in the number of the stranded, and in their weight.
        stranded, neglect, forced = 0, 0, False
        if data.may_omit or walk is not None:
            saved, stranded, neglect = _recalled(data, current, state)
            change -= saved
            forced = data.may_omit and uniform(state.random) < settings.forcing_rate
        sort_removed(data, state)
        waiting = removed = counters[REMOVED]
        saving = max(-change, 0.0) / max(waiting, 1)  # For each removed item.
        thorough = counters[ITERATION] % THOROUGH_PERIOD == 0 or stranded < 0 or was_missing > 0
        blink = 0.0 if building else settings.blink_rate
        while waiting > 0 and (building or stranded < 0 or neglect <= 0):
            item = state.removed[removed - waiting]
            if counters[MISSING] >= waiting:
                allowed = REQUIRED_ROUTE
            # Give up early on a roster that is unlikely to end within the allowance.
            limit = allowance - change - payback * saving * (waiting - 1)
            if thorough or change > ceiling:
                limit = np.inf
            if data.penalty[item] < np.inf:
                is_forced = (forced and not building) or allowed != ANY_ROUTE
                limit = ceiling if is_forced else data.penalty[item]
            added = _insert(walk, data, trial, state, item, allowed, limit, blink)
            again = added == np.inf and allowed >= EMPTY_ROUTE
            allowed, forced = ANY_ROUTE, False
            if again:
                continue
            waiting -= 1
            added = data.penalty[item] if added == np.inf else added
            if added < np.inf:
                change += added
            else:
                stranded, neglect = stranded + 1, neglect + 1 + state.absences[item]
        if data.chooses_ways and waiting == 0 and walk is None:
            for slot in state.touched[: counters[TOUCHED]]:
                change += choose_ways(data, trial, state, as_index(slot))

        keep = stranded < 0 or neglect < 0 or counters[MISSING] < was_missing
        keep |= neglect == 0 and change <= allowance
        keep = building or (keep and waiting == 0 and counters[MISSING] <= was_missing)
        if keep and (change != 0 or building or counters[STRANDED] or was_missing):
            cost = feasible_cost(data, trial, state)
            if data.may_omit or walk is not None:
                cost += _omissions(data, trial, state)
            if cost < ceiling and counters[MISSING] == 0:
                record(data, trial, records, counters[REACH], cost, settings.elite_gap)
        if not keep:
            counters[MISSING] = was_missing
        _conclude(walk, data, current, trial, state, keep)
        adapt_weights(state, settings)


@inlined
def _refresh(walk: Walk | None, data: Data, current: Roster, trial: Roster, state: State) -> float:
    """Update the routes that were ruined, and return the change in their penalised cost."""
    change, weights = 0.0, state.weights
    for touched in state.touched[: state.counters[TOUCHED]]:
        slot = as_index(touched)
        if walk is None:
            add_up(data, trial, slot)
            work = schedule(data, trial, slot, as_index(1), trial.lengths[slot])
            state.counters[WORK] += work + 100 + 6 * trial.lengths[slot]
            if data.chooses_ways:
                choose_ways(data, trial, state, slot)
        else:
            settle(data, walk, trial, state, slot, as_index(1))
        change += penalised_cost(trial, weights, slot) - penalised_cost(current, weights, slot)
    return change


@inlined
def _recalled(data: Data, current: Roster, state: State) -> tuple[float, int, int]:
    """Strike the second of each pair from the removed, and count those that had no route.

    Return their penalties, and minus the number and the weight of the stranded among them.
    """
    kept, penalties, stranded, neglect = 0, 0.0, 0, 0
    for item in state.removed[: state.counters[REMOVED]]:
        if data.leads[item]:
            state.removed[kept] = item
            kept += 1
            if current.slot_of[item] == ABSENT and data.penalty[item] < np.inf:
                penalties += data.penalty[item]
            elif current.slot_of[item] == ABSENT:
                state.absences[item] += 1
                stranded, neglect = stranded - 1, neglect - 1 - state.absences[item]
    state.counters[REMOVED] = kept
    return penalties, stranded, neglect


@inlined
def _insert(
    walk: Walk | None,
    data: Data,
    trial: Roster,
    state: State,
    item: int,
    allowed: int,
    limit: float,
    blink: float,
) -> float:
    """Put an item in its cheapest place, and return what that adds; infinite if there is none."""
    if walk is None:
        slot, i, way = cheapest_insertion(data, trial, state, item, allowed, limit, blink)
    else:
        slot, i, j = cheapest_places(data, walk, trial, state, item, allowed, limit, blink)
    if slot < 0:
        return np.inf
    if trial.lengths[slot] == 0:
        state.counters[MISSING] -= open_route(data, state, slot)
    touch(state, slot)
    before = penalised_cost(trial, state.weights, slot)
    if walk is None:
        insert(data, trial, slot, i, as_vertex(way))
        state.counters[WORK] += 60 + schedule(data, trial, slot, i, i)
    else:
        place(data, walk, trial, slot, i, j)
        settle(data, walk, trial, state, slot, i + 1)
    return penalised_cost(trial, state.weights, slot) - before


@inlined
def _omissions(data: Data, roster: Roster, state: State) -> float:
    """Return the penalties of the items without a route, and note one that is stranded, or 0."""
    total, state.counters[STRANDED] = 0.0, 0
    for rank in range(data.items):
        item = 1 + (rank + state.counters[ITERATION]) % data.items
        if roster.slot_of[item] == ABSENT and data.leads[item]:
            total += data.penalty[item]
            if data.penalty[item] == np.inf:
                state.counters[STRANDED] = item
    state.counters[WORK] += 3 * data.items
    return total


@inlined
def _conclude(
    walk: Walk | None, data: Data, current: Roster, trial: Roster, state: State, keep: bool
) -> None:
    """Make the two rosters equal again, and end the iteration."""
    counters = state.counters
    source, target = (trial, current) if keep else (current, trial)
    if data.may_omit or walk is not None:
        for item in state.removed[: counters[REMOVED]]:
            target.slot_of[item] = source.slot_of[item]
            target.slot_of[data.mate[item]] = source.slot_of[data.mate[item]]
    for slot in state.touched[: counters[TOUCHED]]:
        copy_route(data, source, target, slot)
        state.is_touched[slot] = False
        if walk is not None and not keep:
            follow(data, walk, trial, state, as_index(slot), as_index(1))
    counters[TOUCHED], counters[REMOVED] = 0, 0
    counters[ITERATION] += 1
    counters[WORK] += 200
