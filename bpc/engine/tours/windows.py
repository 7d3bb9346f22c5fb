"""What time windows imply for a tour through everyone: tighter windows, an order, fewer arcs.

Every rule rests on shortest paths, so none needs the triangle inequality.
"""

from typing import NamedTuple

import numpy as np

from bpc.engine.tours.twins import Marks, twin_rules
from pricing.budget import Budget
from pricing.network import Floats, Resource

MAX_ROUNDS = 4
WORTHWHILE = 0.02  # another round follows one that removed this share of the arcs


class Windows(NamedTuple):
    """What the tours of interest keep to. Vertex 0 opens for the start and closes for the end."""

    time: Floats  # (V, V)
    earliest: Floats  # (V,)
    latest: Floats  # (V,)
    arcs: Marks  # (V, V)
    before: Marks  # (V, V): customer i is visited before customer j
    shortest: Floats  # (V, V): the least time from one customer to another
    slack: float  # covers the rounding error of a sum of times; 0 on whole numbers


def first_windows(cost: Floats, clock: Resource, budget: Budget) -> Windows | None:
    """Return windows that some optimal tour keeps to; None if they show that there is no tour."""
    before, needless = twin_rules(cost, clock, budget)
    windows = Windows(
        time=clock.consumption,
        earliest=clock.lower,
        latest=clock.upper + clock.tolerance,
        arcs=np.isfinite(cost) & ~needless,
        before=before,
        shortest=np.zeros(cost.shape),
        slack=10 * clock.tolerance,
    )
    return tightened(windows, budget)


def tightened(windows: Windows, budget: Budget) -> Windows | None:
    """Draw the consequences of the windows and arcs; return None if no tour is left."""
    for _ in range(MAX_ROUNDS):
        count = windows.arcs.sum()
        windows = _narrowed(_ordered(windows, budget))
        if windows.before.diagonal().any() or (windows.earliest > windows.latest).any():
            return None
        arcs = _arcs_with_room_for_all(windows, budget)
        if not (arcs.any(axis=0) & arcs.any(axis=1)).all():
            return None
        windows = windows._replace(arcs=arcs)
        if arcs.sum() > (1 - WORTHWHILE) * count:
            break
    return windows


def _ordered(windows: Windows, budget: Budget) -> Windows:
    """Find shortest times, and put i before j where i cannot be reached in time from j."""
    time, earliest, latest, arcs, before, _, slack = windows
    in_time = earliest[:, None] + time <= latest + slack
    shortest = np.where(arcs & in_time, time, np.inf)
    np.fill_diagonal(shortest, 0)
    for via in range(1, len(time)):
        np.minimum(shortest, shortest[:, via, None] + shortest[via], out=shortest)
        budget.spend(2 * time.size)
    before = before | (earliest[:, None] + shortest > latest + slack).T
    before[0] = before[:, 0] = False
    for via in range(1, len(time)):
        before[before[:, via]] |= before[via]
    return windows._replace(arcs=arcs & in_time, before=before, shortest=shortest)


def _narrowed(windows: Windows) -> Windows:
    """Leave time for some neighbour on each side, and for all who come before or after."""
    time, earliest, latest, arcs, before, shortest, slack = windows
    earliest, latest = earliest.copy(), latest.copy()
    for j in np.argsort(earliest[1:], kind="stable") + 1:
        by_arc = (earliest + time[:, j]).min(where=arcs[:, j], initial=np.inf)
        by_order = (earliest + shortest[:, j]).max(where=before[:, j], initial=by_arc)
        earliest[j] = max(earliest[j], by_order - slack)
    if np.isfinite(earliest).all():
        for i in np.argsort(-latest[1:], kind="stable") + 1:
            by_arc = (latest - time[i]).max(where=arcs[i], initial=-np.inf)
            by_order = (latest - shortest[i]).min(where=before[i], initial=by_arc)
            latest[i] = min(latest[i], by_order + slack)
    return windows._replace(earliest=earliest, latest=latest)


def _arcs_with_room_for_all(windows: Windows, budget: Budget) -> Marks:
    """Keep the arcs that let each other customer come either before or after them."""
    time, earliest, latest, arcs, before, shortest, slack = windows
    tails, heads = np.nonzero(arcs & ~before.T & (earliest[:, None] + time <= latest + slack))
    arrival = np.maximum(earliest[tails] + time[tails, heads], earliest[heads])
    departure = np.minimum(latest[heads] - time[tails, heads], latest[tails])
    keep = np.ones(len(tails), np.bool_)
    for other in range(1, len(time)):
        at_tail = np.where(before[:, other], np.inf, earliest[other] + shortest[other] - slack)
        at_head = np.where(before[other], -np.inf, latest[other] - shortest[:, other] + slack)
        at_tail[0], at_head[0] = np.inf, -np.inf
        at_tail[other], at_head[other] = -np.inf, np.inf
        keep &= (at_tail[tails] <= departure) | (arrival <= at_head[heads])
        budget.spend(5 * len(tails))
    kept = np.zeros_like(arcs)
    kept[tails[keep], heads[keep]] = True
    return kept
