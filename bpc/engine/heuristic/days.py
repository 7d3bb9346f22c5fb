"""Visits under shifts: when they start, what they cost, and what the rest of a route does.

An insertion delays the later visits until one of them opens a day. Each visit therefore has a
summary of the rest of its route for that case: on any day if the shifts are regular, and else on
the open day after its present one, which is where a delay usually puts it.
"""

import numpy as np

from bpc.engine.heuristic.data import (
    CONSUMPTION,
    COST_PER_DAY,
    DUE,
    ID,
    LATE_COST,
    LATEST_START,
    LOWER,
    PROFILE,
    TIME,
    UPPER,
    Data,
    Vertices,
)
from pricing.jit import inlined
from pricing.network import Floats
from pricing.shifts import days_to_skip

# Columns of a roster's `days`. PAID is the day cost up to and with a visit. The others describe the
# rest of the route, were the visit to open a day d: it costs FRESH + d * RATE and is late by LATE,
# provided that the day begins between FIRST_DAWN and LAST_DAWN.
PAID, FRESH, RATE, LATE, FIRST_DAWN, LAST_DAWN = range(6)


@inlined
def start_of_work(data: Data, fleet: int, vertex: int, ready: float) -> tuple[float, float]:
    """The time and day at which a visit starts, if it could start from `ready` but for shifts."""
    day_length = data.day_length[fleet]
    day = arrival = np.floor(ready / day_length)
    if ready - day * day_length > data.shifts[fleet, vertex, LATEST_START]:
        day += 1
    if data.period:
        day += days_to_skip(data.skips[fleet], data.period, vertex, day)
    return ready if day == arrival else day * day_length, day


@inlined
def day_price(data: Data, fleet: int, vertex: int, day: float) -> float:
    """What a visit costs on a day."""
    price = day * data.shifts[fleet, vertex, COST_PER_DAY]
    if data.period:
        late = max(day - data.shifts[fleet, vertex, DUE], 0.0)
        price += late * data.shifts[fleet, vertex, LATE_COST]
    return price


@inlined
def summarise_any_day(data: Data, slot: int, rest: Vertices, days: Floats) -> int:
    """Let the first visit open day 0, and follow the rest to a visit that opens a day."""
    fleet, profile, origin = data.slots[slot, ID], data.slots[slot, PROFILE], rest[0]
    windows, time, cost, step = data.windows[fleet, 0], 0.0, 0.0, 0
    first_dawn, last_dawn = windows[origin, LOWER], windows[origin, UPPER]
    while step + 1 < len(rest):
        step += 1
        here = rest[step]
        ready = time + data.arcs[profile, CONSUMPTION, rest[step - 1], here]
        time, day = start_of_work(data, fleet, here, ready)
        if time > ready:
            cost += days[here, FRESH] + day * days[here, RATE]
            first_dawn = max(first_dawn, days[here, FIRST_DAWN] - time)
            last_dawn = min(last_dawn, days[here, LAST_DAWN] - time)
            break
        cost += day_price(data, fleet, here, day)
        first_dawn = max(first_dawn, windows[here, LOWER] - time)
        last_dawn = min(last_dawn, windows[here, UPPER] - time)
    days[origin, FRESH] = cost
    days[origin, RATE] = data.shifts[fleet, origin, COST_PER_DAY] + days[rest[1], RATE]
    days[origin, FIRST_DAWN], days[origin, LAST_DAWN] = first_dawn, last_dawn
    return 10 * step


@inlined
def summarise_next_day(data: Data, slot: int, rest: Vertices, clock: Floats, days: Floats) -> int:
    """Let the first visit open its next day, and follow the rest to a visit that does so too."""
    fleet, profile, origin = data.slots[slot, ID], data.slots[slot, PROFILE], rest[0]
    windows, day_length = data.windows[fleet, 0], data.day_length[fleet]
    morrow = (np.floor(clock[origin, TIME] / day_length) + 1) * day_length
    time, day = start_of_work(data, fleet, origin, morrow)
    days[origin, FIRST_DAWN] = days[origin, LAST_DAWN] = time
    cost, late = day_price(data, fleet, origin, day), max(time - windows[origin, UPPER], 0.0)
    step = 0
    while step + 1 < len(rest):
        step += 1
        here = rest[step]
        ready = time + data.arcs[profile, CONSUMPTION, rest[step - 1], here]
        time, day = start_of_work(data, fleet, here, max(ready, windows[here, LOWER]))
        if step + 1 < len(rest) and time == days[here, FIRST_DAWN]:
            cost, late = cost + days[here, FRESH], late + days[here, LATE]
            break
        cost += day_price(data, fleet, here, day)
        late += max(time - windows[here, UPPER], 0.0)
    days[origin, FRESH], days[origin, LATE] = cost, late
    return 14 * step
