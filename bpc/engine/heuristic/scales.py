"""Typical sizes in a problem's own units, from which temperatures and penalties are derived."""

import numpy as np

from bpc.engine.heuristic.data import (
    CONSUMPTION,
    COST,
    COST_PER_DAY,
    DEMAND,
    ID,
    PROFILE,
    Data,
)
from bpc.engine.heuristic.roster import VISIT_COST, Roster
from pricing.network import Floats

# Most of what a visit pays for its time of arrival, it pays in any route.
TIMING_SHARE = 0.3
DOMINANT = 10  # A route that costs so many typical arcs just to open is worth removing.
FAIR_SAMPLE = 10  # arcs
SAMPLED_ROWS = 300


def first_weights(data: Data) -> Floats:
    """Price a typical arc's consumption of each resource like a typical arc."""
    arcs = _sample(data)
    cost = _typical(arcs[:, COST], data.forbidden) + _typical(_costs_per_day(data))
    if data.latency:
        cost += _typical(arcs[:, data.latency]) * _typical(data.urgency)
    used = [
        arcs[:, CONSUMPTION + r] if r < data.clocks else data.windows[:, r, :, DEMAND]
        for r in range(data.windows.shape[1])
    ]
    return np.array(
        [(cost or _typical(data.penalty) or 1.0) / (_typical(amounts) or 1.0) for amounts in used]
    )


def has_dominant_fixed_cost(data: Data) -> bool:
    """Whether there is one fleet, and fewer routes matter more than shorter ones."""
    if data.slots[:, ID].any():
        return False
    cost, size = data.arcs[0, COST], data.size
    fixed = cost[size, 1:size].min(initial=np.inf) + cost[1:size, size].min(initial=np.inf)
    arc = _typical(cost[1 : size : 1 + size // SAMPLED_ROWS, 1:size], data.forbidden)
    return bool(not data.may_omit and DOMINANT * arc < fixed < data.forbidden)


def visit_cost(data: Data, roster: Roster, with_ends: bool) -> float:
    """The mean cost of a roster's arcs, plus what a visit's timing typically costs.

    The arcs at the ends of routes are best left out where they carry fixed costs or penalties.
    """
    routes = roster.routes
    costs = [
        data.arcs[data.slots[slot, PROFILE], COST, routes[slot, : n + 1], routes[slot, 1 : n + 2]]
        for slot, n in enumerate(roster.lengths)
        if n
    ]
    inner = [arcs[1:-1] for arcs in costs]
    if not with_ends and sum(map(len, inner)) >= FAIR_SAMPLE:
        costs = inner
    travel = _typical(np.concatenate([[], *costs]), data.forbidden)
    if data.latency or not data.has_shifts:
        travel += TIMING_SHARE * float(roster.totals[:, VISIT_COST].sum()) / data.items
    travel = travel or _typical(_sample(data)[:, COST], data.forbidden)
    return float(travel + _costs_per_day(data).mean()) or _typical(data.penalty) / 4 or 1.0


def _sample(data: Data) -> Floats:
    return data.arcs[:, :, :: 1 + data.items // SAMPLED_ROWS]


def _costs_per_day(data: Data) -> Floats:
    return data.shifts[:, 1 : data.size, COST_PER_DAY]


def _typical(values: Floats, ceiling: float = np.inf) -> float:
    """The mean size of the non-zero values under a ceiling; 0 if there are none."""
    sizes = np.abs(values[(values != 0) & (values < ceiling)])
    return float(sizes.mean()) if sizes.size else 0.0
