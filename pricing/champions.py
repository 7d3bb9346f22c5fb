"""Labels that have lately dominated others, and are likely to do so again.

Where labels differ in more than cost and one resource, no single rival stops the extensions over
long arcs. A block of champions for each vertex stops most of them before they are queued.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pricing.graph import Graph
from pricing.jit import inlined
from pricing.labels import Labels, copy_label, new_labels
from pricing.operations import dominator_in
from pricing.penalties import Counters, count_visit
from pricing.simd import LANES

CHAMPION_WORK = 15


class Champions(NamedTuple):
    """Copies of settled labels that remember only their own vertex."""

    labels: Labels  # block v is that of vertex v
    turns: NDArray[np.int64]  # (V,): the lane to be replaced next


def new_champions(size: int, resources: int, words: int) -> Champions:
    """Allocate empty blocks."""
    labels = new_labels(size * LANES, resources, words)
    labels.cost[:] = np.nan
    return Champions(labels, np.zeros(size, np.int64))


@inlined
def crown(champions: Champions, labels: Labels, label: int, vertex: int) -> None:
    """Let a label replace the vertex's oldest champion."""
    copy_label(labels, label, champions.labels, vertex * LANES + champions.turns[vertex])
    champions.turns[vertex] = (champions.turns[vertex] + 1) % LANES


@inlined
def is_outdone(
    graph: Graph, counters: Counters, champions: Champions, trial: Labels, row: int, vertex: int
) -> bool:
    """Whether a champion dominates an extension, which this lets visit the vertex."""
    trial.memory[row] = 1
    trial.cost[row] += count_visit(counters, trial.states, row, vertex)
    return dominator_in(graph, counters, champions.labels, vertex, trial, row)[0] >= 0
