"""The annealing loop: ruin a copy of the roster, recreate it, and keep it or undo it."""

import numpy as np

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
    EMPTY_ROUTE,
    REQUIRED_ROUTE,
    THOROUGH_PERIOD,
    cheapest_insertion,
    insert,
    sort_removed,
)
from bpc.engine.heuristic.roster import (
    Roster,
    add_up,
    copy_route,
    penalised_cost,
    schedule,
)
from bpc.engine.heuristic.ruin import damage
from bpc.engine.heuristic.state import (
    ITERATION,
    REACH,
    REMOVED,
    TOUCHED,
    WORK,
    Settings,
    State,
    touch,
    uniform,
)
from pricing.jit import hot_kernel


@hot_kernel
def run_chunk(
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

    Iteration 0 completes the trial roster that the caller has set up, and always keeps it.
    The temperature is multiplied by `cooling` in each iteration. `required` is the sum of the
    fleets' minima.
    """
    counters, weights = state.counters, state.weights
    while counters[ITERATION] <= last_iteration and counters[WORK] < work_limit:
        allowance, allowed, payback = np.inf, ANY_ROUTE, settings.payback
        if counters[ITERATION] > 0:
            allowance = -temperature * np.log(1.0 - uniform(state.random))
            allowed, payback = damage(data, current, trial, state, settings, True)
        temperature *= cooling

        change = 0.0
        for touched in state.touched[: counters[TOUCHED]]:
            slot = as_index(touched)
            add_up(data, trial, slot)
            counters[WORK] += schedule(data, trial, slot, as_index(1), trial.lengths[slot])
            counters[WORK] += 100 + 6 * trial.lengths[slot]
            change += penalised_cost(trial, weights, slot) - penalised_cost(current, weights, slot)
        missing = count_driving(data, trial, state, required)

        sort_removed(data, state)
        waiting = counters[REMOVED]
        saving = max(-change, 0.0) / max(waiting, 1)  # For each removed customer.
        thorough = counters[ITERATION] % THOROUGH_PERIOD == 0
        blink = settings.blink_rate if counters[ITERATION] > 0 else 0.0
        while waiting > 0:
            customer = state.removed[counters[REMOVED] - waiting]
            if missing >= waiting:
                allowed = REQUIRED_ROUTE
            # Give up early on a roster that is unlikely to end within the allowance.
            limit = allowance - change - payback * saving * (waiting - 1)
            if thorough or change > data.forbidden / 2:
                limit = np.inf
            slot, position = cheapest_insertion(data, trial, state, customer, allowed, limit, blink)
            if slot < 0 and allowed < EMPTY_ROUTE:
                break
            allowed = ANY_ROUTE
            if slot < 0:
                continue
            if trial.lengths[slot] == 0:
                missing -= open_route(data, state, slot)
            touch(state, slot)
            change -= penalised_cost(trial, weights, slot)
            insert(data, trial, slot, position, customer)
            counters[WORK] += 60 + schedule(data, trial, slot, position, position)
            change += penalised_cost(trial, weights, slot)
            waiting -= 1

        keep = waiting == 0 and missing == 0 and change <= allowance
        if keep and (change != 0 or counters[ITERATION] == 0):
            cost = feasible_cost(data, trial, state)
            if cost < data.forbidden / 2:
                record(data, trial, records, counters[REACH], cost, settings.elite_gap)
        source, target = (trial, current) if keep else (current, trial)
        for touched in state.touched[: counters[TOUCHED]]:
            copy_route(source, target, touched, data.has_shifts, data.latency)
            state.is_touched[touched] = False
        counters[TOUCHED], counters[REMOVED] = 0, 0
        counters[ITERATION] += 1
        counters[WORK] += 200
        adapt_weights(state, settings)
