"""Ways to damage a roster. They change the routes and leave the summaries to the caller."""

from bpc.engine.heuristic.data import Data
from bpc.engine.heuristic.nights import exchange_nights
from bpc.engine.heuristic.recreate import ANY_ROUTE, EMPTY_ROUTE
from bpc.engine.heuristic.roster import ABSENT, Roster, position_of
from bpc.engine.heuristic.state import (
    ANY_FLEET,
    OPENER,
    REACH,
    REMOVED,
    STRANDED,
    WORK,
    Settings,
    State,
    below,
    touch,
    uniform,
)
from pricing.jit import inlined

RECALLED = 16  # The most items without a route that one iteration tries to place.


@inlined
def damage(
    data: Data, current: Roster, trial: Roster, state: State, settings: Settings
) -> tuple[int, float]:
    """Ruin the trial roster around a random item, and recall some near it that have no route.

    Return the routes that the first insertion may use, and the payback to expect.
    """
    centre = 1 + below(state.random, data.items)
    if state.counters[STRANDED] and uniform(state.random) < 0.5:
        centre = state.counters[STRANDED]
    mean_removed = settings.mean_removed
    draw = uniform(state.random)
    regroup = 1 - draw < settings.regroup_rate
    if draw < settings.reconnect_rate:
        reconnect(data, current, trial, state, centre)
        mean_removed /= 2
    elif draw < settings.reconnect_rate + settings.night_rate:
        exchange_nights(data, current, trial, state, centre)
        mean_removed = max(mean_removed * settings.night_removed, 1.0)
    remove_strings(data, trial, state, settings, centre, mean_removed, regroup)
    if data.may_omit or state.counters[STRANDED]:
        recall(data, current, state, centre)
    state.counters[OPENER] = ANY_FLEET
    if regroup:
        fleet = below(state.random, len(state.driving))
        if uniform(state.random) < settings.loyalty:
            state.counters[OPENER] = fleet
        return fleet, 0.0
    opening = uniform(state.random) < settings.new_route_rate
    return EMPTY_ROUTE if opening else ANY_ROUTE, settings.payback


@inlined
def recall(data: Data, current: Roster, state: State, centre: int) -> None:
    """Add to the removed the nearest items that have no route."""
    wanted = RECALLED if state.counters[STRANDED] else 1 + below(state.random, RECALLED)
    for item in data.neighbours[centre]:
        state.counters[WORK] += 3
        if current.slot_of[item] == ABSENT and data.leads[item]:
            state.removed[state.counters[REMOVED]] = item
            state.counters[REMOVED] += 1
            wanted -= 1
            if wanted == 0:
                break


@inlined
def remove_strings(
    data: Data,
    roster: Roster,
    state: State,
    settings: Settings,
    centre: int,
    mean_removed: float,
    whole: bool,
) -> None:
    """Remove a string of consecutive visits from each of a few routes that pass near `centre`.

    With `whole`, most of the strings are whole routes, unless those are long. Free vertices stay.
    """
    driving = 0
    for slot in range(state.counters[REACH]):
        driving += roster.lengths[slot] > 0
    longest = min(settings.longest_string, data.items / max(driving, 1), 2 * mean_removed - 1)
    strings = 1 + below(state.random, 4 * mean_removed / (1 + longest) - 1)
    # Several strings may come from one route only where routes are too few to give one each.
    repeats = strings > driving
    ruined = 0  # A bit for each slot; that slots 63 apart share one does no harm.
    for item in data.neighbours[centre]:
        slot = roster.slot_of[item]
        if slot == ABSENT or (ruined >> (slot % 63) & 1 and not repeats):
            continue
        ruined |= 1 << (slot % 63)
        touch(state, slot)
        route, length = roster.routes[slot], roster.lengths[slot]
        taken = 1 + below(state.random, min(length, longest))
        if whole and length <= 2 * mean_removed and uniform(state.random) < 0.75:
            taken = length
        spared = 0
        if 1 < taken < length and uniform(state.random) < settings.split_rate:
            spared = 1 + below(state.random, length - taken)
        span = taken + spared
        position = position_of(data, roster, item)
        lowest, highest = max(1, position - span + 1), min(position, length - span + 1)
        first = lowest + below(state.random, highest - lowest + 1)
        gap = first + 1 + below(state.random, taken - 1)
        kept = first
        for position in range(first, length + 2):
            taking = data.item[route[position]]
            if position >= first + span or gap <= position < gap + spared or not taking:
                route[kept] = route[position]
                kept += 1
            else:
                roster.slot_of[taking] = ABSENT
                state.removed[state.counters[REMOVED]] = taking
                state.counters[REMOVED] += 1
        roster.lengths[slot] = kept - 2
        strings -= 1
        if strings == 0 or (whole and state.counters[REMOVED] > 2 * mean_removed):
            break


@inlined
def reconnect(data: Data, current: Roster, trial: Roster, state: State, centre: int) -> None:
    """Make a change too large for reinsertion to find, by joining `centre` to a neighbour.

    Within a route, the visits between the two are reversed. Two routes exchange their tails.
    Now and then a whole route, or its tail, goes to another vehicle instead.
    """
    random = state.random
    rank = min(1 + below(random, 10), data.neighbours.shape[1] - 1)
    neighbour = data.neighbours[centre, rank]
    one, other = current.slot_of[centre], current.slot_of[neighbour]
    if one == ABSENT or other == ABSENT:
        return
    cut, other_cut = position_of(data, current, centre), position_of(data, current, neighbour) - 1
    if uniform(random) < 0.2:
        other = below(random, state.counters[REACH])
        other_cut = min(cut, current.lengths[other])
        if len(state.driving) > 1 and uniform(random) < 0.5:
            cut, other_cut = 0, 0
        if one == other:
            cut, other_cut = 0, current.lengths[one] - 1
    if one != other and current.lengths[one] + current.lengths[other] + 2 > data.positions:
        return
    touch(state, one)
    touch(state, other)
    if one == other:
        first, last = min(cut, other_cut + 1) + 1, max(cut, other_cut + 1)
        for position in range(first, last + 1):
            trial.routes[one, position] = current.routes[one, first + last - position]
        return
    for _ in range(2):
        tail = current.lengths[other] - other_cut
        for offset in range(1, tail + 1):
            vertex = current.routes[other, other_cut + offset]
            trial.routes[one, cut + offset] = vertex
            trial.slot_of[data.item[vertex]] = one
        trial.lengths[one] = cut + tail
        trial.routes[one, cut + tail + 1] = trial.routes[one, 0]
        one, other, cut, other_cut = other, one, other_cut, cut
