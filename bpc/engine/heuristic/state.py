"""The settings of the search, and what it carries from one iteration to the next."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bpc.engine.heuristic.data import Data, Ints, Vertices
from pricing.jit import inlined
from pricing.network import Floats

# Entries of `counters`. No slot from REACH on has been used; REMOVED and TOUCHED are list lengths.
# OPENER is the only fleet that may open a route without being told to, or ANY_FLEET.
# MISSING counts the routes that the fleets' minima still call for. STRANDED is a required item
# without a route, or 0.
WORK, ITERATION, REACH, REMOVED, TOUCHED, OPENER, MISSING, STRANDED = range(8)
ANY_FLEET = -1


class Settings(NamedTuple):
    """How the search behaves. Temperatures are in units of a typical cost of one visit."""

    first_temperature: float = 3.0
    last_temperature: float = 0.06
    reference_size: float = 100.0  # With more items, the last temperature is lower.
    quench_share: float = 0.1  # Of a run, spent in cooling tenfold from the last temperature.
    mean_removed: float = 10.0
    longest_string: float = 8.0
    split_rate: float = 0.6  # How often a string spares some visits in its middle.
    blink_rate: float = 0.01  # How often an insertion overlooks a position.
    reconnect_rate: float = 0.15  # How often routes are cut and rejoined before the ruin.
    night_rate: float = 0.0  # How often, under shifts, whole nights change places instead.
    night_removed: float = 0.3  # The ruin that follows is this share of the usual one.
    new_route_rate: float = 0.05  # How often an item is made to open a route.
    forcing_rate: float = 0.2  # How often an optional item is served, whatever it adds.
    regroup_rate: float = 0.3  # How often whole routes make way for a vehicle of a random fleet.
    loyalty: float = 0.7  # How often all further routes must then be of that fleet too.
    payback: float = 0.25  # Reinsertion is taken to cost at least this share of the saving.
    feasible_share: float = 0.7  # The share of iterations that should respect each resource.
    weight_step: float = 1.2  # How fast the weights move to that share; swings act as heat.
    elite_gap: float = 0.03  # Routes are pooled from solutions this close to the best.


class State(NamedTuple):
    """The random generator, the penalties and the scratch lists."""

    random: NDArray[np.uint64]  # (1,)
    counters: Ints
    removed: Vertices  # (2V,), the items that wait for insertion.
    touched: Vertices  # (usable slots,), where the trial roster differs from the current one.
    is_touched: NDArray[np.bool_]  # (slots,)
    driving: Ints  # (F,), non-empty routes.
    weights: Floats  # (R,), the price of a unit of violation.
    base_weights: Floats  # (R,)
    violated: NDArray[np.bool_]  # (R,), by the current roster.
    respected: Ints  # (R,), iterations without violation since the weights last changed.
    absences: Ints  # (items + 1,), how often an item has been stranded.
    way_costs: Floats  # (W,), scratch for the choice of vertices,
    way_before: Vertices  # (W,) and the same.


def new_state(data: Data, seed: int) -> State:
    """A state whose weights are still to be set."""
    fleets, resources = data.tolerance.shape
    return State(
        random=np.array([seed], dtype=np.uint64),
        counters=np.zeros(8, dtype=np.int64),
        removed=np.zeros(2 * data.items + 2, dtype=np.uint32),
        touched=np.zeros(len(data.slots), dtype=np.uint32),
        is_touched=np.zeros(len(data.slots), dtype=np.bool_),
        driving=np.zeros(fleets, dtype=np.int64),
        weights=np.ones(resources),
        base_weights=np.ones(resources),
        violated=np.zeros(resources, dtype=np.bool_),
        respected=np.zeros(resources, dtype=np.int64),
        absences=np.zeros(data.items + 1, dtype=np.int64),
        way_costs=np.zeros(len(data.item)),
        way_before=np.zeros(len(data.item), dtype=np.uint32),
    )


@inlined
def uniform(random: NDArray[np.uint64]) -> float:
    """A number in [0, 1), from the high bits of a linear congruential generator."""
    random[0] = random[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64(random[0] >> np.uint64(11)) * 2.0**-53  # type: ignore[return-value]


@inlined
def below(random: NDArray[np.uint64], limit: float) -> int:
    """A whole number from 0 up to but without `limit`."""
    return int(uniform(random) * limit)


@inlined
def touch(state: State, slot: int) -> None:
    """Note that a route changes."""
    if not state.is_touched[slot]:
        state.is_touched[slot] = True
        state.touched[state.counters[TOUCHED]] = slot
        state.counters[TOUCHED] += 1
        # Far enough to hold a spare vehicle of each fleet that has one.
        reach = min(slot + 1 + len(state.driving), len(state.touched))
        state.counters[REACH] = max(state.counters[REACH], reach)
