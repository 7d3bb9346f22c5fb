"""The depth-first search of both branching strategies, as a kernel that can pause and resume.

A move puts a job directly after a planned job or a start. It is coded as predecessor * n + job.
"""

from typing import NamedTuple

import numpy as np

from bpc.framework.kernels import hot_kernel, inlined
from bpc.problems.tamping.baselines.assignment import NONE, Assignment
from bpc.problems.tamping.baselines.instance import Floats, Instance, Ints
from bpc.problems.tamping.baselines.node_bounds import (
    Scratch,
    add_travel_bound,
    append_customer_bound,
    include_customer_bound,
    list_nodes,
    schedule,
)
from bpc.problems.tamping.baselines.workload import Workload

ROOT, DEPTH, PHASE, EVALUATED, NODES = range(5)  # the entries of Tree.state
OPENING, EVALUATING, DESCENDING = range(3)  # what the deepest node is doing
PAUSED, FOUND, FINISHED = range(3)  # why `explore` returned


class Tree(NamedTuple):
    """The path from a subtree's root to the current node. Depth counts the planned jobs."""

    append: bool  # else the strategy is Include
    order: Ints  # in which Include plans the jobs
    state: Ints
    successor: Ints  # the current partial solution
    found: Ints  # the newest complete one below the cutoff
    bound: Floats  # of the node at each depth
    child_move: Ints  # (depths, children); those that survive are sorted by bound
    child_bound: Floats
    moves: Ints  # at each depth: the number of children,
    kept: Ints  # of those that survived,
    taken: Ints  # and of those that were entered


def new_tree(instance: Instance, append: bool, order: Ints) -> Tree:
    """Return the search state of one thread."""
    n, m = instance.jobs, instance.machines
    width = n * (m if instance.allow_idle else 2) if append else n + m
    moves, kept, taken = np.zeros((3, n), dtype=np.int64)
    successor, found = np.zeros((2, n + m), dtype=np.int64)
    child_move, child_bound = np.empty((n, width), dtype=np.int64), np.empty((n, width))
    state, bound = np.zeros(5, dtype=np.int64), np.zeros(n)
    return Tree(
        append, order, state, successor, found, bound, child_move, child_bound, moves, kept, taken
    )


@hot_kernel
def explore(
    instance: Instance,
    load: Workload,
    tree: Tree,
    scratch: Scratch,
    work: Assignment,
    cutoff: float,
    steps: int,
    descend: bool,
) -> tuple[int, float]:
    """Bound up to `steps` nodes. Without `descend`, finish after the children of the root.

    Returns why it stopped, and a bound on the plans below the cutoff that are still to be seen.
    """
    state, successor, n = tree.state, tree.successor, instance.jobs
    depth, status = state[DEPTH], PAUSED
    while steps > 0 and status == PAUSED:
        if state[PHASE] == DESCENDING:
            child = tree.taken[depth]
            if descend and child < tree.kept[depth] and tree.child_bound[depth, child] < cutoff:
                _apply(successor, tree.child_move[depth, child], n)
                tree.taken[depth] += 1
                tree.bound[depth + 1] = tree.child_bound[depth, child]
                depth += 1
                state[PHASE] = OPENING
            elif depth == state[ROOT]:
                status = FINISHED
            else:
                depth -= 1
                _undo(successor, tree.child_move[depth, tree.taken[depth] - 1], n)
            continue
        if state[PHASE] == EVALUATING and state[EVALUATED] == tree.moves[depth]:
            state[PHASE] = DESCENDING
            continue
        steps -= 1
        move = NONE if state[PHASE] == OPENING else tree.child_move[depth, state[EVALUATED]]
        if move != NONE:
            _apply(successor, move, n)
        # A node is bounded once more when it is opened, which gives its children their warm start.
        bound, last = _bound(instance, load, tree, scratch, work, depth + (move != NONE), cutoff)
        bound = max(bound, tree.bound[depth])
        if move == NONE:
            tree.bound[depth] = bound
            tree.moves[depth] = _list_moves(instance, tree, depth, last) if bound < cutoff else 0
            tree.kept[depth] = tree.taken[depth] = state[EVALUATED] = 0
            state[PHASE] = EVALUATING
            continue
        state[EVALUATED] += 1
        state[NODES] += 1
        if bound < cutoff and depth + 1 < n:
            _keep_child(tree, depth, move, bound)
        elif bound < cutoff:
            for row in range(len(successor)):
                tree.found[row] = successor[row]
            status = FOUND
        _undo(successor, move, n)
    state[DEPTH] = depth
    return status, _open_bound(tree, depth)


@inlined
def _apply(successor: Ints, move: int, n: int) -> None:
    predecessor, job = move // n, move % n
    successor[job], successor[predecessor] = successor[predecessor], job


@inlined
def _undo(successor: Ints, move: int, n: int) -> None:
    predecessor, job = move // n, move % n
    successor[predecessor], successor[job] = successor[job], NONE


@inlined
def _bound(
    instance: Instance,
    load: Workload,
    tree: Tree,
    scratch: Scratch,
    work: Assignment,
    depth: int,
    cutoff: float,
) -> tuple[float, int]:
    """Return the bound of the current node, exact if it is complete, and its last job."""
    successor, complete = tree.successor, depth == instance.jobs
    # Without the triangle inequality, a job that is included later can make others earlier.
    times = instance.time if tree.append or complete else instance.fastest
    cost, last, day, minute = schedule(instance, times, successor, scratch.day)
    if complete:
        return cost + instance.cost[last, successor[last]], last
    if tree.append:
        bound = cost + append_customer_bound(instance, load, successor, last, day, minute)
    else:
        bound = include_customer_bound(instance, load, successor, scratch.day)
    if bound < cutoff:
        size = list_nodes(instance, successor, last if tree.append else NONE, scratch)
        bound = add_travel_bound(instance, successor, scratch, work, size, depth, bound, cutoff)
    return bound, last


@inlined
def _list_moves(instance: Instance, tree: Tree, depth: int, last: int) -> int:
    """Write the moves that can still lead to a plan, and return their number."""
    n, successor = instance.jobs, tree.successor
    empty = 0
    for depot in range(n, len(successor)):
        empty += successor[depot] == depot
    only_empty = empty == n - depth and not instance.allow_idle
    count = 0
    for predecessor in range(len(successor)):
        if successor[predecessor] == NONE or (only_empty and successor[predecessor] != predecessor):
            continue
        if not tree.append:
            tree.child_move[depth, count] = predecessor * n + tree.order[depth]
            count += 1
            continue
        # Routes are filled one after the other, and only idle machines may be passed over.
        ahead = predecessor - successor[last]
        opens_route = ahead > 0 if instance.allow_idle else ahead == 1 and last < n
        if predecessor == last or opens_route:
            for job in range(n):
                if successor[job] == NONE:
                    tree.child_move[depth, count] = predecessor * n + job
                    count += 1
    return count


@inlined
def _keep_child(tree: Tree, depth: int, move: int, bound: float) -> None:
    """Sort a child into the survivors, which overwrite only moves that were evaluated."""
    place = tree.kept[depth]
    tree.kept[depth] += 1
    while place > 0 and tree.child_bound[depth, place - 1] > bound:
        tree.child_bound[depth, place] = tree.child_bound[depth, place - 1]
        tree.child_move[depth, place] = tree.child_move[depth, place - 1]
        place -= 1
    tree.child_bound[depth, place], tree.child_move[depth, place] = bound, move


@inlined
def _open_bound(tree: Tree, depth: int) -> float:
    expanded = tree.state[PHASE] == DESCENDING
    bound = np.inf if expanded else tree.bound[depth]
    for level in range(tree.state[ROOT], depth + expanded):
        if tree.taken[level] < tree.kept[level]:
            bound = min(bound, tree.child_bound[level, tree.taken[level]])
    return bound
