"""Dynamic programming over (visited set, last vertex, time), fathomed by completion bounds.

Each layer keeps only the states of least bound. That makes one run a heuristic and a proof at
once: no tour that it missed costs less than the least bound that it dropped.
"""

import math
from typing import NamedTuple

import numpy as np

from bpc.engine.tours.completions import Completions
from bpc.engine.tours.layers import Moves, States, Table, expand
from bpc.engine.tours.windows import Windows
from pricing.budget import Budget

LAYER_WORK, STATE_WORK = 60_000, 40


class Outcome(NamedTuple):
    """The best tour found, if any, and a bound on all tours below the cutoff."""

    visits: list[int] | None
    bound: float
    exact: bool  # no state was dropped that could have led to a better tour


def bytes_per_width(size: int) -> int:
    """Return the most memory that a run needs for each unit of its width."""
    return 6 * size + 6 * (40 + 8 * _words(size))


def best_tour(
    windows: Windows, completions: Completions, cutoff: float, width: int, budget: Budget
) -> Outcome:
    """Seek the cheapest tour below `cutoff`, with at most `width` states in a layer."""
    size = len(windows.time)
    moves, limit = _moves(windows, budget), cutoff - completions.offset
    states = _room_for(1, _words(size))
    for column in states:
        column[0] = 0
    states.time[0], states.bound[0] = windows.earliest[0], -np.inf

    trail, dropped = [], math.inf
    for _ in range(size - 1):
        states, least = _next_layer(moves, completions, limit, states, width, budget)
        dropped = min(dropped, least)
        trail.append((states.vertex, states.parent))
        if not len(states.cost):
            break

    last = states.vertex
    in_time = states.time + windows.time[last, 0] <= windows.latest[0]
    totals = np.where(
        in_time & windows.arcs[last, 0], states.cost + completions.arcs[last, 0], np.inf
    )
    best = float(totals.min(initial=np.inf))
    if best >= limit:
        return Outcome(None, dropped + completions.offset, dropped == math.inf)
    visits, state = [], int(totals.argmin())
    for vertex, parent in reversed(trail):
        visits.append(int(vertex[state]))
        state = parent[state]
    return Outcome(visits[::-1], min(best, dropped) + completions.offset, best <= dropped)


def _next_layer(
    moves: Moves, completions: Completions, limit: float, old: States, width: int, budget: Budget
) -> tuple[States, float]:
    """Return the next layer, and the least bound of the states that did not fit in it."""
    size, words = len(moves.degree), old.visited.shape[1]
    kept, state, dropped = _room_for(0, words), 0, math.inf
    while state < len(old.cost):
        count, listed = len(kept.cost), 0
        room = min(4 * max(len(old.cost), count), 2 * width) + 4 * size
        new = _room_for(room, words)
        for column, filled in zip(map(np.asarray, new), kept, strict=True):
            column[:count] = filled
        table = Table(np.full(1 << room.bit_length(), -1, np.int32), np.empty(room, np.int32))
        while state < len(old.cost) and count + size <= room:
            state, count, work = expand(
                moves, completions, min(limit, dropped), old, state, new, table, listed, count
            )
            listed = count
            budget.spend(work)

        rows = np.flatnonzero(new.bound[:count] < np.inf)
        if len(rows) > width:
            order = np.argpartition(new.bound[rows], width)
            dropped = min(dropped, float(new.bound[rows[order[width]]]))
            rows = np.sort(rows[order[:width]])
        kept = States._make(np.asarray(column)[rows] for column in new)
        budget.spend(LAYER_WORK + STATE_WORK * count)
    return kept, dropped


def _moves(windows: Windows, budget: Budget) -> Moves:
    size = len(windows.time)
    budget.allow_bytes(8 * size * size * _words(size))
    closed = ~windows.arcs
    closed[:, 0] = True
    due = np.where(windows.before.T, -np.inf, windows.latest - windows.shortest + windows.slack)
    np.fill_diagonal(due, np.inf)
    due[:, 0] = np.inf
    order = np.argsort(due, axis=1, kind="stable")
    overdue = np.zeros((size, size, _words(size)), np.int64)
    passed = order[:, :-1]
    overdue[np.arange(size)[:, None], np.arange(1, size), passed >> 6] = 1 << (passed & 63)
    np.bitwise_or.accumulate(overdue, axis=1, out=overdue)
    return Moves(
        successors=np.argsort(closed, axis=1, kind="stable"),
        degree=size - closed.sum(axis=1),
        time=windows.time,
        earliest=windows.earliest,
        latest=windows.latest,
        due=np.ascontiguousarray(np.take_along_axis(due, order, axis=1)),
        overdue=overdue,
    )


def _words(size: int) -> int:
    return (size + 63) // 64


def _room_for(count: int, words: int) -> States:
    return States(
        visited=np.empty((count, words), np.int64),
        vertex=np.empty(count, np.int16),
        time=np.empty(count),
        cost=np.empty(count),
        bound=np.empty(count),
        parent=np.empty(count, np.int32),
    )
