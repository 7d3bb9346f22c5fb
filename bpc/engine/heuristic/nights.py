"""Moves whole nights. Reinsertion seldom does: a night that has lost a job draws in the next."""

from bpc.engine.heuristic.data import ID, TIME, Data
from bpc.engine.heuristic.roster import ABSENT, Roster, position_of
from bpc.engine.heuristic.state import REACH, WORK, State, below, touch, uniform
from pricing.jit import inlined

ALL = 1 << 20  # nights
NEIGHBOURS = 12
# The kinds of exchange, by cumulative shares: all nights from a day on, all up to one, some from
# the same day on, some for none. The rest exchange some with some at a neighbour.
TAILS, HEADS, SAME_DAY, ONE_WAY = 0.15, 0.3, 0.5, 0.7
TURN_RATE = 0.25

Stretch = tuple[int, int, int]  # a slot, and a range of positions


@inlined
def exchange_nights(data: Data, current: Roster, trial: Roster, state: State, centre: int) -> None:
    """Let some nights from that of `centre` on change places with others, or with none.

    The others are those of a neighbour, or begin on the same day on another vehicle.
    """
    random = state.random
    rank = min(1 + below(random, NEIGHBOURS), data.neighbours.shape[1] - 1)
    neighbour = data.neighbours[centre, rank]
    one, other = current.slot_of[centre], current.slot_of[neighbour]
    if one == ABSENT or other == ABSENT:
        return
    day = _day(data, current, one, position_of(data, current, centre))
    other_day = _day(data, current, other, position_of(data, current, neighbour))
    other_day += below(random, 3) - 1
    nights = other_nights = 1 + below(random, 2) * below(random, 3)
    kind = uniform(random)
    if kind < SAME_DAY:
        if one == other:
            other = below(random, state.counters[REACH])
        other_day = day
        if kind < TAILS:
            nights = other_nights = ALL
        elif kind < HEADS:
            day, other_day, nights, other_nights = 0, 0, day + 1, day + 1
    elif kind < ONE_WAY:
        other_nights = 0
    own = _stretch(data, current, one, day, nights)
    theirs = _stretch(data, current, other, other_day, other_nights)
    _exchange(data, current, trial, state, own, theirs)


@inlined
def _day(data: Data, roster: Roster, slot: int, position: int) -> int:
    time = roster.clocks[0, roster.routes[slot, position], TIME]
    return int(time / data.day_length[data.slots[slot, ID]])


@inlined
def _stretch(data: Data, roster: Roster, slot: int, day: int, nights: int) -> Stretch:
    return slot, _dawn(data, roster, slot, day), _dawn(data, roster, slot, day + nights)


@inlined
def _dawn(data: Data, roster: Roster, slot: int, day: int) -> int:
    """Return the position of a route's first visit on this day or later, or of its end."""
    position = 1
    while position <= roster.lengths[slot] and _day(data, roster, slot, position) < day:
        position += 1
    return position


@inlined
def _exchange(
    data: Data,
    current: Roster,
    trial: Roster,
    state: State,
    first: Stretch,
    second: Stretch,
) -> None:
    """Exchange two stretches. Either may be turned round."""
    if second < first:
        first, second = second, first
    (one, begin, end), (other, other_begin, other_end) = first, second
    overlap = one == other and other_begin < end
    if overlap or current.lengths[one] + current.lengths[other] + 2 > data.positions:
        return
    touch(state, one)
    touch(state, other)
    turned, other_turned = uniform(state.random) < TURN_RATE, uniform(state.random) < TURN_RATE
    at = _write(data, current, trial, second, other_turned, one, begin)
    if one == other:
        at = _write(data, current, trial, (one, end, other_begin), False, one, at)
        _write(data, current, trial, first, turned, one, at)
        return
    at = _write(data, current, trial, (one, end, current.lengths[one] + 1), False, one, at)
    trial.lengths[one], trial.routes[one, at] = at - 1, trial.routes[one, 0]
    at = _write(data, current, trial, first, turned, other, other_begin)
    rest = other, other_end, current.lengths[other] + 1
    at = _write(data, current, trial, rest, False, other, at)
    trial.lengths[other], trial.routes[other, at] = at - 1, trial.routes[other, 0]
    state.counters[WORK] += 10 * (trial.lengths[one] + trial.lengths[other])


@inlined
def _write(
    data: Data,
    current: Roster,
    trial: Roster,
    stretch: Stretch,
    turned: bool,
    slot: int,
    at: int,
) -> int:
    """Copy a stretch into a trial route, from a position on; return the position after it."""
    source, begin, end = stretch
    for offset in range(end - begin):
        vertex = current.routes[source, end - 1 - offset if turned else begin + offset]
        trial.routes[slot, at + offset], trial.slot_of[data.item[vertex]] = vertex, slot
    return at + end - begin
