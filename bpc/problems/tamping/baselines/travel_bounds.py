"""Lower bounds on the travel cost of every plan.

All routes are read as one tour, in which the end of each machine leads to the start of the next
at no cost. Each bound is infinite if the problem has no plan.
"""

import math

import numpy as np

from bpc.framework import InputError
from bpc.framework.kernels import kernel
from bpc.problems.tamping.baselines.assignment import assign, connect_cycles, new_assignment
from bpc.problems.tamping.baselines.instance import Floats, Instance, flatten, is_feasible
from bpc.problems.tamping.problem import TampingProblem

LAST_STEP = 1e-3  # of the subgradient ascent, as a share of the first


def two_neighbour_bound(problem: TampingProblem) -> float:
    """Bound the travel cost by half of each node's cheapest way in and out.

    Parameters
    ----------
    problem
        A tamping problem without the rules of a calendar.
    """
    instance = _costs_only(problem)
    if not is_feasible(instance):
        return math.inf
    n, cost = instance.jobs, instance.cost
    total = cost[n:].min(axis=1).sum() + cost[:, n:].min(axis=0).sum()
    for job in range(n):
        # Only the two cheapest arcs of each side can be in the best pair of distinct neighbours.
        tails, heads = np.argsort(cost[:, job])[:2], np.argsort(cost[job])[:2]
        total += min(cost[i, job] + cost[job, k] for i in tails for k in heads if i != k or i >= n)
    return float(total / 2)


def assignment_bound(problem: TampingProblem) -> float:
    """Bound the travel cost by the cheapest choice of successors, which may form subtours.

    Parameters
    ----------
    problem
        A tamping problem without the rules of a calendar.
    """
    return _assignment_bound(problem, connect=False)


def christofides_bound(problem: TampingProblem) -> float:
    """Bound the travel cost by the assignment bound plus a price for joining its subtours.

    Parameters
    ----------
    problem
        A tamping problem without the rules of a calendar.
    """
    return _assignment_bound(problem, connect=True)


def _assignment_bound(problem: TampingProblem, connect: bool) -> float:
    instance = _costs_only(problem)
    if not is_feasible(instance):
        return math.inf
    n, size = instance.jobs, len(instance.cost)
    if n == 0:
        return 0.0
    work = new_assignment(size)
    # One node stands for the start of a machine and the end of the one before it.
    work.cost[:, :n] = instance.cost[:, :n]
    work.cost[:, n:] = np.roll(instance.cost[:, n:], 1, axis=1)
    np.fill_diagonal(work.cost, np.inf)
    total = assign(work, size, 0.0, math.inf)
    return connect_cycles(work, size, total, math.inf) if connect else total


def one_tree_bound(
    problem: TampingProblem, iterations: int = 100, *, step: float | None = None
) -> float:
    """Bound the travel cost by 1-trees, with Held and Karp's penalties on the nodes.

    Parameters
    ----------
    problem
        The problem. Each edge costs the lesser of its two directions.
    iterations
        Number of trees. The first has no penalties.
    step
        A constant step for the penalties, in units of cost. By default the step starts at a fifth
        of the first tree's mean edge, and shrinks.
    """
    if iterations < 1:
        raise InputError(f"iterations must be at least 1, not {iterations}")
    if step is not None and not 0 < step < math.inf:
        raise InputError(f"step must be above 0 and finite, not {step}")
    instance = _costs_only(problem)
    if not is_feasible(instance):
        return math.inf
    if instance.jobs == 0:
        return 0.0
    edges = _edge_costs(instance)
    penalty = np.zeros(len(edges))
    best, excess = _one_tree(edges, penalty)
    shrink = LAST_STEP ** (1 / max(iterations, 100)) if step is None else 1.0
    stride = best / len(edges) / 5 if step is None else step
    for _ in range(iterations - 1):
        if not excess.any():
            break  # the tree is a tour
        penalty += stride * excess
        stride *= shrink
        value, excess = _one_tree(edges, penalty)
        best = max(best, value)
    return best


def _edge_costs(instance: Instance) -> Floats:
    """Return symmetric costs among the jobs, the starts and the ends, in this order."""
    n, m = instance.jobs, instance.machines
    starts, ends = np.arange(n, n + m), np.arange(n + m, n + 2 * m)
    arcs = np.full((n + 2 * m, n + 2 * m), np.inf)
    arcs[: n + m, :n] = instance.cost[:, :n]
    arcs[: n + m, ends] = instance.cost[:, n:]
    arcs[ends, np.roll(starts, -1)] = 0.0
    return np.ascontiguousarray(np.minimum(arcs, arcs.T))


@kernel
def _one_tree(edges: Floats, penalty: Floats) -> tuple[float, Floats]:
    """Return the bound of the best 1-tree at node 0, and each node's degree less two."""
    size = len(edges)
    excess, distance, neighbour = np.empty(size), np.empty(size), np.empty(size, np.int64)
    for node in range(size):
        excess[node], distance[node], neighbour[node] = -2.0, np.inf, 1
    total, newest = 0.0, 1
    for _ in range(size - 2):  # Prim's algorithm; a node of the tree has no neighbour
        neighbour[newest] = -1
        nearest = 0
        for node in range(1, size):
            if neighbour[node] >= 0:
                weight = edges[newest, node] + penalty[newest] + penalty[node]
                if weight < distance[node]:
                    distance[node], neighbour[node] = weight, newest
                if distance[node] < distance[nearest]:
                    nearest = node
        total += edges[neighbour[nearest], nearest]
        excess[neighbour[nearest]] += 1
        excess[nearest] += 1
        newest = nearest
    taken = 0
    for _ in range(2):
        nearest, least = 0, np.inf
        for node in range(1, size):
            if node != taken and edges[0, node] + penalty[node] < least:
                nearest, least = node, edges[0, node] + penalty[node]
        total += edges[0, nearest]
        excess[0] += 1
        excess[nearest] += 1
        taken = nearest
    for node in range(size):
        total += penalty[node] * excess[node]
    return total, excess


def _costs_only(problem: TampingProblem) -> Instance:
    return flatten(problem, deadline=-math.inf)  # skips the shortest travel times
