"""The annealing loop: ruin a copy of the plan, recreate it, and keep it or undo it."""

import numpy as np

from bpc.heuristics.ruin_recreate.data import ID, MINIMUM, Data
from bpc.heuristics.ruin_recreate.plan import (
    DAY_COST,
    EXCESS,
    TRAVEL,
    Plan,
    add_up,
    copy_route,
    penalised_cost,
    schedule,
)
from bpc.heuristics.ruin_recreate.records import Records, record
from bpc.heuristics.ruin_recreate.recreate import (
    ANY_ROUTE,
    EMPTY_ROUTE,
    REQUIRED_ROUTE,
    cheapest_insertion,
    insert,
    sort_removed,
)
from bpc.heuristics.ruin_recreate.ruin import reconnect, remove_strings
from bpc.heuristics.ruin_recreate.state import (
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

WEIGHT_PERIOD = 50  # Iterations between changes of the weights.
THOROUGH_PERIOD = 16  # One iteration in so many does not assume that insertions add cost.


@hot_kernel
def run_chunk(
    data: Data,
    current: Plan,
    trial: Plan,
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

    Iteration 0 completes the trial plan that the caller has set up, and always keeps it.
    The temperature is multiplied by `cooling` in each iteration. `required` is the sum of the
    fleets' minima.
    """
    counters, weights = state.counters, state.weights
    while counters[ITERATION] <= last_iteration and counters[WORK] < work_limit:
        allowance = np.inf
        if counters[ITERATION] > 0:
            allowance = -temperature * np.log(1.0 - uniform(state.random))
            centre = 1 + below(state.random, data.customers)
            mean_removed = settings.mean_removed
            if uniform(state.random) < settings.reconnect_rate:
                reconnect(data, current, trial, state, centre)
                mean_removed /= 2
            remove_strings(data, trial, state, settings, centre, mean_removed)
        temperature *= cooling

        change = 0.0
        for slot in state.touched[: counters[TOUCHED]]:
            add_up(data, trial, slot)
            counters[WORK] += schedule(data, trial, slot, 1, trial.lengths[slot])
            counters[WORK] += 100 + 6 * trial.lengths[slot]
            change += penalised_cost(trial, weights, slot) - penalised_cost(current, weights, slot)
        missing = _count_driving(data, trial, state, required)

        sort_removed(data, state)
        waiting = counters[REMOVED]
        saving = max(-change, 0.0) / max(waiting, 1)  # For each removed customer.
        thorough = counters[ITERATION] % THOROUGH_PERIOD == 0
        blink = settings.blink_rate if counters[ITERATION] > 0 else 0.0
        allowed = ANY_ROUTE
        if counters[ITERATION] > 0 and uniform(state.random) < settings.new_route_rate:
            allowed = EMPTY_ROUTE
        while waiting > 0:
            customer = state.removed[counters[REMOVED] - waiting]
            if missing >= waiting:
                allowed = REQUIRED_ROUTE
            # Give up early on a plan that is unlikely to end within the allowance.
            limit = allowance - change - settings.payback * saving * (waiting - 1)
            if thorough or change > data.forbidden / 2:
                limit = np.inf
            slot, position = cheapest_insertion(data, trial, state, customer, allowed, limit, blink)
            if slot < 0 and allowed != EMPTY_ROUTE:
                break
            allowed = ANY_ROUTE
            if slot < 0:
                continue
            if trial.lengths[slot] == 0:
                fleet = data.slots[slot, ID]
                missing -= state.driving[fleet] < data.slots[slot, MINIMUM]
                state.driving[fleet] += 1
            touch(state, slot)
            change -= penalised_cost(trial, weights, slot)
            insert(data, trial, slot, position, customer)
            counters[WORK] += 60 + schedule(data, trial, slot, position, position)
            change += penalised_cost(trial, weights, slot)
            waiting -= 1

        keep = waiting == 0 and missing == 0 and change <= allowance
        if keep and (change != 0 or counters[ITERATION] == 0):
            cost = _feasible_cost(data, trial, state)
            if cost < data.forbidden / 2:
                record(data, trial, records, counters[REACH], cost, settings.elite_gap)
        source, target = (trial, current) if keep else (current, trial)
        for slot in state.touched[: counters[TOUCHED]]:
            copy_route(source, target, slot, data.has_shifts)
            state.is_touched[slot] = False
        counters[TOUCHED], counters[REMOVED] = 0, 0
        counters[ITERATION] += 1
        counters[WORK] += 200
        _adapt_weights(state, settings)


@inlined
def _count_driving(data: Data, plan: Plan, state: State, required: int) -> int:
    """Count each fleet's routes, and return how many more the fleets' minima call for."""
    for fleet in range(len(state.driving)):
        state.driving[fleet] = 0
    for slot in range(state.counters[REACH]):
        if plan.lengths[slot] > 0:
            fleet = data.slots[slot, ID]
            required -= state.driving[fleet] < data.slots[slot, MINIMUM]
            state.driving[fleet] += 1
    return required


@inlined
def _feasible_cost(data: Data, plan: Plan, state: State) -> float:
    """A plan's cost, infinite if it violates a resource. Notes which ones it violates."""
    cost = 0.0
    for slot in range(state.counters[REACH]):
        cost += plan.totals[slot, TRAVEL] + plan.totals[slot, DAY_COST]
    for r in range(len(state.violated)):
        state.violated[r] = False
        for slot in range(state.counters[REACH]):
            if plan.totals[slot, EXCESS + r] > data.tolerance[data.slots[slot, ID], r]:
                state.violated[r], cost = True, np.inf
    return cost


@inlined
def _adapt_weights(state: State, settings: Settings) -> None:
    """Steer each weight so that its resource is respected for the wanted share of the time."""
    for r in range(len(state.weights)):
        state.respected[r] += not state.violated[r]
        if state.counters[ITERATION] % WEIGHT_PERIOD == 0:
            share = state.respected[r] / WEIGHT_PERIOD
            weight = state.weights[r] * settings.weight_step ** (settings.feasible_share - share)
            base = state.base_weights[r]
            state.weights[r] = min(max(weight, 1e-2 * base), 1e12 * base)
            state.respected[r] = 0
