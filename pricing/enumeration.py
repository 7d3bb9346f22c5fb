"""Enumerates the elementary paths whose reduced cost is at most a threshold.

Of two partial paths to one vertex over the same set of items, one goes if the other uses no more of
any resource and is truly cheaper. Ties in cost are broken by a sum of fixed arc weights. The order
is thus the same in every call, and the solution that it ranks first is never lost, whichever
branching decisions the reduced costs reflect.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pricing.budget import SLICE, Budget, OverBudgetError
from pricing.graph import Costs, Graph, arrival, day_cost, is_ordered, start_in_shift
from pricing.jit import hot_kernel, inlined
from pricing.labelling import ARC_WORK, CANDIDATE_WORK, OUTLOOK_WORK
from pricing.labels import Labels, Settled, new_labels
from pricing.linking import compare_all, raise_faults
from pricing.network import Floats, Ints
from pricing.operations import completion_bound, extend, is_hopeless, join, visit
from pricing.paths import Paths
from pricing.penalties import Counters
from pricing.sweep import Direction

INSERT_WORK = 200
COST_TIE = 1e-12  # of the part of the cost that depends on the order; rounding errors are less


class Ranking(NamedTuple):
    """The order among paths over one set: by true cost, then by weight."""

    cost: Floats  # (V, V)
    weight: NDArray[np.int64]  # (V, V)
    keep_all: bool  # whether no path displaces another
    widest_tie: float  # a greater saving is real, however large the costs


def order_dependent(cost: Floats, items: Ints) -> Floats:
    """Return arc costs less what every path over a set pays: to start, to end, and to enter."""
    cost = cost.copy()
    for part in cost[:1].T, cost[:, :1]:
        part -= _least(part)
    entering = np.full(items.max() + 1, np.inf)
    np.minimum.at(entering, items, cost[1:].min(axis=0, initial=np.inf))
    entering[0] = 0  # how often a path passes a vertex without an item depends on the order
    cost -= np.nan_to_num(entering, posinf=0.0)[items]
    cost[0] -= _least(cost[0])
    return cost


def _least(costs: Floats) -> Floats:
    return np.nan_to_num(costs.min(axis=0, initial=np.inf), posinf=0.0)


class Tree(NamedTuple):
    """Partial paths in order of length, in a hash table by vertex and set of items."""

    labels: Labels
    vertex: NDArray[np.int16]  # 0 for a whole path
    dominated: NDArray[np.bool_]
    visited: NDArray[np.int64]  # (L, words)
    true_cost: Floats
    weight: NDArray[np.int64]
    length: NDArray[np.int32]
    collides: NDArray[np.int32]  # the next label in the same slot, or 0
    slots: NDArray[np.int32]


def enumerate_paths(
    direction: Direction,
    opposite: Settled,
    ranking: Ranking,
    threshold: float,
    max_labels: int,
    budget: Budget,
) -> Paths:
    """Return the paths, or raise `OverBudgetError` if they need more than `max_labels` labels."""
    resources, size = direction.graph.lower.shape
    words, set_words = len(direction.counters.guard), int(direction.graph.ng.items.max()) // 64 + 1
    label_bytes = 8 * (7 + resources + words + set_words)
    room = int(min(max_labels, budget.byte_limit // label_bytes)) + size + 1
    tree = Tree(
        new_labels(room, resources, words),
        np.empty(room, np.int16),
        np.zeros(room, np.bool_),
        np.empty((room, set_words), np.int64),
        np.empty(room),
        np.empty(room, np.int64),
        np.empty(room, np.int32),
        np.empty(room, np.int32),
        np.zeros(1 << room.bit_length(), np.int32),
    )
    for array in (*tree.labels, *tree[1:]):
        array[0] = 0
    tree.labels.used[:, 0] = direction.graph.origin

    label, count = 0, 1
    while label < count:
        if count + size >= room:
            raise OverBudgetError("too many partial paths")
        label, count, work = grow(*direction, opposite, ranking, threshold, tree, label, count)
        raise_faults(direction.graph.custom)
        budget.spend(work)

    ends = np.flatnonzero((tree.vertex[1:count] == 0) & ~tree.dominated[1:count]) + 1
    paths = np.zeros((len(ends), int(tree.length[ends].max(initial=1))), np.int16)
    write_paths(tree.labels.parent, tree.vertex, tree.length, ends, paths)
    return paths


@hot_kernel
def grow(
    graph: Graph,
    costs: Costs,
    counters: Counters,
    opposite: Settled,
    ranking: Ranking,
    threshold: float,
    tree: Tree,
    label: int,
    count: int,
) -> tuple[int, int, int]:
    """Extend labels from `label` on. Returns the next label, the number stored and the work."""
    labels, items, work = tree.labels, graph.ng.items, 0
    while label < count and work < SLICE and count + len(costs.degree) < len(labels.cost):
        tail = tree.vertex[label]
        goes_on = (tail > 0 or label == 0) and not tree.dominated[label]
        degree = costs.degree[tail] if goes_on else -1
        for position in range(-1, degree):
            head = costs.successors[tail, position] if position >= 0 else 0
            work += ARC_WORK
            reached = arrival(graph, labels.used[0, label], tail, head)
            if reached > graph.ceiling[tail, head] or has_served(tree, label, items[head]):
                continue
            cost = labels.cost[label] + costs.arc[tail, head]
            if (
                cost == np.inf
                or cost + completion_bound(graph, opposite, head, reached) > threshold
            ):
                continue
            work += OUTLOOK_WORK * len(graph.outlook)
            if is_hopeless(graph, labels, label, tail, head, threshold):
                continue
            work += graph.custom_work
            extra = extend(
                graph, costs, counters, labels, label, tail, head, reached, labels, count
            )
            if extra == np.inf:
                continue
            # All visited neighbours rule out a completion, not only the remembered ones.
            labels.memory[count] = 0
            for bit in range(graph.ng.sizes[head]):
                if has_served(tree, label, items[graph.ng.members[head, bit]]):
                    labels.memory[count] |= 1 << bit
            partner, _, joining = join(
                graph, counters, opposite, head, labels, count, threshold, True
            )
            work += joining + 2 * CANDIDATE_WORK
            if partner < 0:
                continue

            tree.vertex[count], tree.length[count] = head, tree.length[label] + 1
            tree.true_cost[count] = tree.true_cost[label] + ranking.cost[tail, head] + extra
            tree.weight[count] = tree.weight[label] + ranking.weight[tail, head]
            for word in range(tree.visited.shape[1]):
                tree.visited[count, word] = tree.visited[label, word]
            if head != 0:
                start = start_in_shift(graph, labels.used[0, count], head)
                labels.used[0, count] = start
                visit(graph, costs, counters, labels, count, head)
                tree.true_cost[count] += day_cost(graph, costs, start, head)
                tree.visited[count, items[head] >> 6] |= (items[head] > 0) << (items[head] & 63)
            work += INSERT_WORK
            if ranking.keep_all or insert(graph, ranking, tree, count):
                count += 1
        label += 1
    return label, count, work


@inlined
def has_served(tree: Tree, label: int, item: int) -> bool:
    return (tree.visited[label, item >> 6] >> (item & 63)) & 1 == 1


@inlined
def insert(graph: Graph, ranking: Ranking, tree: Tree, new: int) -> bool:
    """Enter a label in the table and strike out those it dominates, unless it is dominated."""
    key = np.uint64(tree.vertex[new])
    for word in range(tree.visited.shape[1]):
        key = (key * np.uint64(0xD6E8FEB86659FD93)) ^ np.uint64(tree.visited[new, word])
        key = (key ^ (key >> np.uint64(32))) * np.uint64(0x9E3779B97F4A7C15)
    slot = np.int64(key >> np.uint64(32)) & (len(tree.slots) - 1)

    other = tree.slots[slot]
    while other:
        alike = tree.vertex[other] == tree.vertex[new] and not tree.dominated[other]
        for word in range(tree.visited.shape[1]):
            alike &= tree.visited[other, word] == tree.visited[new, word]
        if alike:
            if dominates(graph, ranking, tree, other, new):
                return False
            if dominates(graph, ranking, tree, new, other):
                tree.dominated[other] = True
        other = tree.collides[other]
    tree.collides[new], tree.slots[slot] = tree.slots[slot], new
    return True


@inlined
def dominates(graph: Graph, ranking: Ranking, tree: Tree, label: int, other: int) -> bool:
    """Compare two labels with the same vertex and visited set."""
    saving = tree.true_cost[other] - tree.true_cost[label]
    if tree.vertex[label] != 0:
        used = tree.labels.used
        for row in range(len(used)):
            if used[row, label] > used[row, other] and (row == 0 or is_ordered(graph, row)):
                return False
        handicap = compare_all(graph.custom, False, used, label, used, other, 0)
        if handicap > 0:
            return bool(saving - handicap > COST_TIE * (abs(tree.true_cost[other]) + handicap))
    if abs(saving) <= min(COST_TIE * abs(tree.true_cost[other]), ranking.widest_tie):
        return tree.weight[label] <= tree.weight[other]
    return saving > 0


@hot_kernel
def write_paths(
    parent: NDArray[np.int32],
    vertex: NDArray[np.int16],
    length: NDArray[np.int32],
    ends: NDArray[np.int64],
    paths: Paths,
) -> None:
    for row in range(len(ends)):
        label = parent[ends[row]]
        while label != 0:
            paths[row, length[label] - 1] = vertex[label]
            label = parent[label]
