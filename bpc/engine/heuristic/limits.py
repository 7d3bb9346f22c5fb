"""Watches the limits that the search may break for a while: fleets' minima and resources."""

import numpy as np

from bpc.engine.heuristic.data import ID, MINIMUM, Data
from bpc.engine.heuristic.roster import EXCESS, TRAVEL, VISIT_COST, Roster
from bpc.engine.heuristic.state import ITERATION, REACH, Settings, State
from pricing.jit import inlined

WEIGHT_PERIOD = 50  # Iterations between changes of the weights.


@inlined
def open_route(data: Data, state: State, slot: int) -> bool:
    """Count a slot's vehicle as driving, and return whether its fleet's minimum called for it."""
    fleet = data.slots[slot, ID]
    state.driving[fleet] += 1
    return bool(state.driving[fleet] <= data.slots[slot, MINIMUM])


@inlined
def count_driving(data: Data, roster: Roster, state: State, required: int) -> int:
    """Count each fleet's routes, and return how many more the fleets' minima call for."""
    for fleet in range(len(state.driving)):
        state.driving[fleet] = 0
    for slot in range(state.counters[REACH]):
        if roster.lengths[slot] > 0:
            required -= open_route(data, state, slot)
    return required


@inlined
def feasible_cost(data: Data, roster: Roster, state: State) -> float:
    """A roster's cost, infinite if it violates a resource. Notes which ones it violates."""
    cost = 0.0
    for slot in range(state.counters[REACH]):
        cost += roster.totals[slot, TRAVEL] + roster.totals[slot, VISIT_COST]
    for r in range(len(state.violated)):
        state.violated[r] = False
        for slot in range(state.counters[REACH]):
            if roster.totals[slot, EXCESS + r] > data.tolerance[data.slots[slot, ID], r]:
                state.violated[r], cost = True, np.inf
    return cost


@inlined
def adapt_weights(state: State, settings: Settings) -> None:
    """Steer each weight so that its resource is respected for the wanted share of the time."""
    for r in range(len(state.weights)):
        state.respected[r] += not state.violated[r]
        if state.counters[ITERATION] % WEIGHT_PERIOD == 0:
            share = state.respected[r] / WEIGHT_PERIOD
            weight = state.weights[r] * settings.weight_step ** (settings.feasible_share - share)
            base = state.base_weights[r]
            state.weights[r] = min(max(weight, 1e-2 * base), 1e12 * base)
            state.respected[r] = 0
