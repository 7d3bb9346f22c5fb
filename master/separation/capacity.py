"""Rounded capacity cuts: a set of items is entered once for each vehicle that it needs."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from master.columns import Floats
from master.rows import ArcRow, Row
from master.separation.capacity_search import (
    ROUNDING,
    Sets,
    Support,
    Walker,
    choose_unlike,
    merge_tight,
    walk,
)

MIN_VIOLATION = 0.02
SEARCH_STEPS = 4e6  # groups scanned in one call, at most
PASSES, NOISE = 3, 0.6
MAX_SIMILARITY = 0.95


def capacity_cuts(
    flow: Floats,
    omitted: Floats,
    demand: Floats,
    capacity: float,
    existing: Sequence[Row],
    limit: int,
    random: np.random.Generator,
    effort: float = 1.0,
) -> list[ArcRow]:
    """Return up to `limit` violated cuts, most violated first.

    `flow` is by the nodes of `Items`. `omitted` and `demand` have a 0, and then one for each item.
    """
    if capacity <= 0:
        return []
    share = demand / capacity
    borders = [row for row in existing if isinstance(row, ArcRow) and row.counts_omitted]
    known = np.array([row.weights[0, : len(share)] for row in borders], np.bool_)
    known = known.reshape(-1, len(share))
    sets = violated_sets(edges_at_depot(flow, omitted), share, known, limit, random, effort)
    nodes = np.pad(sets, ((0, 0), (0, len(flow) - len(share))))
    return list(map(capacity_row, nodes, vehicles_for(sets, share)))


def violated_sets(
    edges: Floats,
    share: Floats,
    known: Sets,
    limit: int,
    random: np.random.Generator,
    effort: float = 1.0,
) -> Sets:
    """Return up to `limit` sets whose border is too light for their shares of a vehicle.

    The search starts from the `known` sets, from single items, and from all items but one.
    """
    support, group = _support(edges, share)
    size = len(support.share)
    walker = Walker(np.empty(size, np.bool_), np.empty(size), *np.empty((2, size), np.int64))
    levels = min(int(share.sum()), size) + 2
    starts = [(members, 0) for members in known[:, np.unique(group, return_index=True)[1]]]
    for seed in np.eye(size, dtype=np.bool_)[random.permutation(size - 1) + 1]:
        starts += [(seed, 1), (~seed, -1)]
    found, work = [(np.zeros((0, size), np.bool_), np.zeros(0))], 0
    for trial, (start, way) in enumerate(starts * PASSES):
        # The first pass follows the flow alone. Further ones, with noise, run if it finds nothing.
        if work > effort * SEARCH_STEPS or (trial == len(starts) and len(found) > 1):
            break
        lean = random.random(size) * (0.01 if trial < len(starts) else NOISE)
        walker.inside[:], walker.inside[0] = start, False
        sets, violations = np.zeros((levels, size), np.bool_), np.full(levels, MIN_VIOLATION)
        work += walk(support, walker, way, lean, sets, violations)
        if violations.max() > MIN_VIOLATION:
            found.append((sets, violations))

    sets, violations = map(np.concatenate, zip(*found, strict=True))
    violated = violations > MIN_VIOLATION
    sets, violations = sets[violated], violations[violated]
    sets = sets.take(group, axis=1)
    sets = sets[np.lexsort((sets.sum(axis=1), -violations.round(3)))]
    chosen = np.empty(limit, np.int64)
    return sets[chosen[: choose_unlike(sets, MAX_SIMILARITY, chosen)]]


def _support(edges: Floats, share: Floats) -> tuple[Support, NDArray[np.int64]]:
    """Return the graph in which tightly linked items are one, and each item's group."""
    edges, group = np.where(edges > 1e-9, edges, 0), np.arange(len(share))
    merge_tight(edges, group)
    while (group[group] != group).any():
        group = group[group]
    leaders, group = np.unique(group, return_inverse=True)
    edges = edges[np.ix_(leaders, leaders)]
    degree = edges.sum(axis=1)
    edges[:, 0] = 0
    tails, heads = np.nonzero(edges)
    starts = np.searchsorted(tails, np.arange(len(leaders) + 1))
    weights = edges[tails, heads]
    return Support(
        starts, heads.copy(), weights, degree, np.bincount(group, share).astype(float)
    ), group


def edges_at_depot(flow: Floats, omitted: Floats) -> Floats:
    """Return the flow in both directions between 0 and the items, such that each item has 2.

    A vertex without an item counts as 0, and an item that is left out as served alone.
    """
    size = len(omitted)
    edges = (flow + flow.T)[:size]
    edges[1:, 0] += edges[1:, size:].sum(axis=1) + 2 * omitted[1:]
    edges[0, 1:size] = edges[1:, 0]
    return np.ascontiguousarray(edges[:, :size])


def vehicles_for(sets: Sets, share: Floats) -> Floats:
    """Return how many vehicles each set needs."""
    return np.maximum(np.ceil(np.einsum("si,i->s", sets, share) - ROUNDING), 1)


def capacity_row(members: NDArray[np.bool_], vehicles: float) -> ArcRow:
    """Return the cut for a set that needs so many vehicles.

    It counts the edges that cross the set's border, which is the same in both directions of travel.
    """
    border = (members[:, None] != members).astype(np.int8)
    return ArcRow(border, lower=2.0 * vehicles, counts_omitted=True)
