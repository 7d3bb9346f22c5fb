"""The kernel of the dynamic programme: from the states with k visits to those with k + 1."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bpc.engine.tours.completions import Completions
from pricing.budget import SLICE
from pricing.jit import hot_kernel, inlined
from pricing.network import Floats

Words = NDArray[np.int64]  # sets of vertices, 64 to a word along the last axis

ARC_WORK, CANDIDATE_WORK, LABEL_WORK, INSERT_WORK = 4, 80, 2, 120


class Moves(NamedTuple):
    """Where a partial tour may go."""

    successors: NDArray[np.int64]  # (V, V): customers only
    degree: NDArray[np.int64]  # (V,)
    time: Floats  # (V, V)
    earliest: Floats  # (V,)
    latest: Floats  # (V,)
    # After due[j, r] at vertex j it is too late to go on to the customers in overdue[j, r + 1].
    due: Floats  # (V, V), ascending and infinite at the end
    overdue: Words  # (V, V, W)


class States(NamedTuple):
    """Partial tours with equally many visits."""

    visited: Words  # (S, W)
    vertex: NDArray[np.int16]
    time: Floats
    cost: Floats  # reduced
    bound: Floats  # on the reduced cost of a whole tour; infinite once dominated
    parent: NDArray[np.int32]


class Table(NamedTuple):
    """Finds the states that share a vertex and a visited set."""

    slots: NDArray[np.int32]  # a state, or -1
    following: NDArray[np.int32]  # the next state in the same slot, or -1


@hot_kernel
def expand(
    moves: Moves,
    completions: Completions,
    limit: float,
    old: States,
    state: int,
    new: States,
    table: Table,
    listed: int,
    count: int,
) -> tuple[int, int, int]:
    """Extend old states from `state` on, to new ones whose bound is below `limit`.

    Of the `count` new states, `listed` are in the table already. Returns the next old state, the
    count and the work, when all are done, room is short, or it is time to poll.
    """
    work = INSERT_WORK * (count - listed)
    for row in range(listed, count):
        insert(new, table, row)
    while state < len(old.cost) and work < SLICE and count + len(moves.degree) <= len(new.cost):
        tail = old.vertex[state]
        for position in range(moves.degree[tail] if old.bound[state] < limit else 0):
            head = moves.successors[tail, position]
            work += ARC_WORK
            time = max(old.time[state] + moves.time[tail, head], moves.earliest[head])
            if time > moves.latest[head] or holds(old.visited, state, head):
                continue
            work += CANDIDATE_WORK
            if strands_someone(moves, old.visited, state, head, time):
                continue
            cost = old.cost[state] + completions.arcs[tail, head]
            rest, scanned = completion(completions, old.visited, state, head, time, limit - cost)
            work += LABEL_WORK * scanned
            if cost + rest < limit:
                for word in range(old.visited.shape[1]):
                    new.visited[count, word] = old.visited[state, word]
                new.visited[count, head >> 6] |= 1 << (head & 63)
                new.vertex[count], new.time[count], new.parent[count] = head, time, state
                new.cost[count], new.bound[count] = cost, max(cost + rest, old.bound[state])
                work += INSERT_WORK
                count += insert(new, table, count)
        state += 1
    return state, count, work


@inlined
def holds(sets: Words, row: int, vertex: int) -> int:
    return (sets[row, vertex >> 6] >> (vertex & 63)) & 1


@inlined
def first_at_least(values: Floats, low: int, high: int, value: float) -> int:
    """Search an ascending range; return `high` if all of it is less."""
    while low < high:
        middle = (low + high) >> 1
        if values[middle] < value:
            low = middle + 1
        else:
            high = middle
    return low


@inlined
def strands_someone(moves: Moves, visited: Words, row: int, vertex: int, time: float) -> bool:
    """Whether being at a vertex at this time leaves a customer that can no longer be visited."""
    passed = first_at_least(moves.due[vertex], 0, len(moves.degree), time)
    missing = 0
    for word in range(visited.shape[1]):
        missing |= moves.overdue[vertex, passed, word] & ~visited[row, word]
    return missing != 0


@inlined
def completion(
    labels: Completions, visited: Words, row: int, vertex: int, time: float, limit: float
) -> tuple[float, int]:
    """Return the least cost of a label that fits, infinite from `limit` on, and the labels read."""
    end = labels.first[vertex + 1]
    start = first_at_least(labels.reach, labels.first[vertex], end, time)
    if start == end or labels.cost[start] >= limit:
        return np.inf, 0
    taken = 0
    for bit in range(1, labels.sizes[vertex]):
        taken |= holds(visited, row, labels.members[vertex, bit]) << bit
    for label in range(start, end):
        if labels.cost[label] >= limit:
            return np.inf, label - start
        if (labels.deadline[label] >= time) & (labels.memory[label] & taken == 0):
            return labels.cost[label], label - start
    return np.inf, end - start


@inlined
def insert(states: States, table: Table, new: int) -> bool:
    """List a state and strike out those that it dominates, unless it is dominated itself."""
    key = np.uint64(states.vertex[new]) * np.uint64(0xC2B2AE3D27D4EB4F)
    for word in range(states.visited.shape[1]):
        key = (key ^ np.uint64(states.visited[new, word])) * np.uint64(0x9E3779B97F4A7C15)
        key ^= key >> np.uint64(32)
    slot = np.int64((key * np.uint64(0x9E3779B97F4A7C15)) >> np.uint64(33)) & (len(table.slots) - 1)

    previous, other = -1, table.slots[slot]
    while other >= 0:
        alike = states.vertex[other] == states.vertex[new]
        for word in range(states.visited.shape[1]):
            alike &= states.visited[other, word] == states.visited[new, word]
        if alike and no_worse(states, other, new):
            return False
        if alike and no_worse(states, new, other):
            states.bound[other] = np.inf
            if previous < 0:
                table.slots[slot] = table.following[other]
            else:
                table.following[previous] = table.following[other]
        else:
            previous = other
        other = table.following[other]
    table.following[new], table.slots[slot] = table.slots[slot], new
    return True


@inlined
def no_worse(states: States, state: int, other: int) -> bool:
    return states.time[state] <= states.time[other] and states.cost[state] <= states.cost[other]
