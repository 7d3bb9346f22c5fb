"""How much deadheading must cross the border of a set of junctions that lacks the depot.

Routes cross it an even number of times, so an odd number of required streets on it calls for one
more crossing: the odd cut. They also enter it once for each load that the streets within it and on
its border fill: the capacity cut. Both are those of Belenguer and Benavent (2003).
"""

from collections.abc import Iterator
from typing import NamedTuple

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from bpc.framework import Load
from bpc.framework.kernels import inlined, kernel
from bpc.framework.numbers import Floats
from bpc.problems.arc_routing.stops import Stops

Sets = NDArray[np.bool_]  # a row for each, and a column for each junction

MIN_VIOLATION = 0.01
SEARCH_WORK = 2e7  # junctions scanned in one search, at most
ROUNDING = 1e-9
GRID = 10**6  # networkx needs whole capacities for exact flows


class Tasks(NamedTuple):
    """The required streets between each two junctions. A loop is on the diagonal."""

    streets: Floats
    loads: Floats  # their demand, in loads of the largest vehicle
    unloads: NDArray[np.bool_]  # whether a junction is a disposal site


class Borders:
    """Finds the sets whose borders a given deadheading crosses too rarely."""

    def __init__(self, stops: Stops, load: Load) -> None:
        size = len(stops.junctions)
        first = np.unique(stops.items, return_index=True)[1][1:]
        ends = stops.entry[first], stops.exit[first]
        count, loads = np.zeros((2, size, size))
        np.add.at(count, ends, 1)
        np.add.at(loads, ends, load.demand[1:] / (load.capacity or np.inf))
        count, loads = (part + part.T - np.diag(part.diagonal()) for part in (count, loads))
        self._tasks = Tasks(count, loads, np.isin(np.arange(size), stops.entry[stops.sites]))
        self.odd = (count.sum(axis=1) - count.diagonal()) % 2 == 1

    def needs(self, sets: Sets) -> Floats:
        """Return the least number of legs that cross each border."""
        count, loads, unloads = self._tasks
        needs = np.empty(len(sets))
        for row, inside in enumerate(sets):
            load = loads[inside].sum() - np.triu(loads[inside][:, inside], 1).sum()
            border = count[inside][:, ~inside].sum()
            needs[row] = _need_of(border, load, unloads[inside].sum())
        return needs

    def violated(self, legs: Floats, limit: int, random: np.random.Generator) -> Sets:
        """Return up to `limit` sets of either kind, the most violated first."""
        size = len(legs)
        trials = int(np.clip(SEARCH_WORK / (3 * size**2), 4, 4 * size))
        found, shortfalls = np.zeros((trials, 3, size), np.bool_), np.zeros((trials, 3))
        if size > 1:
            _search(self._tasks, legs, int(random.integers(2**31)), found, shortfalls)
        sets = np.unique([*found.reshape(-1, size), *self._odd_sets(legs)], axis=0)
        return most_violated(sets, self.needs(sets), legs, limit)

    def _odd_sets(self, legs: Floats) -> Iterator[NDArray[np.bool_]]:
        """The least odd cut is among those of a Gomory-Hu tree (Padberg and Rao, 1982)."""
        graph = nx.from_numpy_array(np.rint(legs * GRID).astype(int), edge_attr="capacity")
        for part in nx.connected_components(graph):
            sides = [part]
            if len(part) > 2 and self.odd[list(part)].sum() % 2 == 0 and self.odd[list(part)].any():
                tree = nx.gomory_hu_tree(graph.subgraph(part).copy())
                for a, b, weight in list(tree.edges(data="weight")):
                    if weight < (1 - MIN_VIOLATION) * GRID:
                        tree.remove_edge(a, b)
                        side = nx.node_connected_component(tree, a)
                        sides += side, part - side
                        tree.add_edge(a, b)
            for side in sides:
                inside = np.isin(np.arange(len(legs)), list(side))
                yield inside != inside[0]


def crossings(sets: Sets, legs: Floats) -> Floats:
    """Return how many legs cross each border."""
    tails, heads = np.nonzero(np.triu(legs))
    return np.einsum("sl,l->s", sets[:, tails] != sets[:, heads], legs[tails, heads])


def most_violated(sets: Sets, needs: Floats, legs: Floats, limit: int) -> Sets:
    """Return up to `limit` sets with too few crossings; among equals, those with a small side."""
    shortfall, sizes = needs - crossings(sets, legs), sets.sum(axis=1)
    order = np.lexsort([np.minimum(sizes, len(legs) - sizes), -shortfall.round(2)])
    return sets[order[shortfall[order] > MIN_VIOLATION][:limit]]


@inlined
def _need(border: float, load: float, sites: int) -> float:
    entries = np.ceil(load - ROUNDING)
    if sites:  # a vehicle that enters once may serve all of it
        entries = min(entries, 1.0)
    return float(max(2 * entries - border, border % 2))


@kernel
def _need_of(border: float, load: float, sites: int) -> float:
    return _need(border, load, sites)


@kernel
def _search(tasks: Tasks, legs: Floats, seed: int, found: Sets, shortfalls: Floats) -> None:
    """Tabu search that moves one junction in or out. Each third of a trial keeps its best set."""
    np.random.seed(seed)
    size = len(legs)
    layers = (legs, tasks.streets, tasks.loads)
    degrees = np.zeros((3, size))
    for layer in range(3):
        for junction in range(size):
            degrees[layer, junction] = layers[layer][junction].sum()
    for trial in range(len(found)):
        inside, links = np.zeros(size, np.bool_), np.zeros((3, size))
        free_at = np.zeros(size, np.int64)
        crossed, border, load, sites = 0.0, 0.0, 0.0, 0
        # Sets that need several vehicles are large, so half of the trials begin with all.
        filling = size - 1 if trial % 2 else 0
        lean, first = np.random.random(), 1 + np.random.randint(size - 1)
        for step in range(-filling, 3 * size):
            best, chosen, after = -np.inf, 0, (0.0, 0.0, 0.0, 0)
            for v in range(1, size):
                if free_at[v] > max(step, 0) or (step < 0 and v != -step):
                    continue
                if step == 0 and v != first:
                    continue
                sign = -1 if inside[v] else 1
                moved = (
                    crossed + sign * (degrees[0, v] - 2 * links[0, v]),
                    border + sign * (degrees[1, v] - tasks.streets[v, v] - 2 * links[1, v]),
                    load + sign * (degrees[2, v] - links[2, v]),
                    sites + sign * tasks.unloads[v],
                )
                shortfall = _need(moved[1], moved[2], moved[3]) - moved[0]
                third = max(step, 0) // size
                if shortfall > shortfalls[trial, third] + 1e-6:
                    shortfalls[trial, third] = shortfall
                    for other in range(size):
                        found[trial, third, other] = inside[other] != (other == v)
                # Unrounded loads lead the way across the steps of the rounded ones.
                entries = lean * moved[2] + (1 - lean) * np.ceil(moved[2] - ROUNDING)
                score = 2 * entries - moved[1] - moved[0] + 0.2 * np.random.random()
                if score > best:
                    best, chosen, after = score, v, moved
            if chosen:
                sign = -1 if inside[chosen] else 1
                inside[chosen] = not inside[chosen]
                crossed, border, load, sites = after
                free_at[chosen] = 0 if step < 0 else step + 3 + np.random.randint(2 + size // 4)
                for layer in range(3):
                    for other in range(size):
                        links[layer, other] += (
                            sign * layers[layer][chosen, other] * (other != chosen)
                        )
