"""Sets of items that routes enter a fractional number of times, to branch on."""

import numpy as np

from master.columns import Floats
from master.separation.capacity_search import Sets

LARGEST_SET = 20
SEEDS = 200


def fractional_sets(edges: Floats, random: np.random.Generator) -> tuple[Sets, Floats]:
    """Grow a set from each item. Return the most fractional of each, once, and their borders."""
    size, degree = len(edges), edges.sum(axis=1)
    seeds = random.permutation(np.arange(1, size))[:SEEDS]
    trials = np.arange(len(seeds))
    inside = np.zeros((len(seeds), size), np.bool_)
    inside[trials, seeds] = True
    linked, crossings = edges[seeds], degree[seeds]
    best, best_crossings, best_score = inside.copy(), crossings.copy(), np.zeros(len(seeds))
    for _ in range(min(LARGEST_SET, size - 1) - 1):
        # Growing along the heaviest link keeps the border light, where a branch bites most.
        newest = np.where(inside, -1, linked)[:, 1:].argmax(axis=1) + 1
        crossings = crossings + degree[newest] - 2 * linked[trials, newest]
        inside[trials, newest] = True
        linked = linked + edges[newest]
        score = (1 - np.abs(crossings % 2 - 1)) / np.sqrt(np.ceil(crossings / 2).clip(1))
        better = score > best_score + 1e-3
        best[better], best_crossings[better] = inside[better], crossings[better]
        best_score[better] = score[better]
    distinct = list({best[trial].tobytes(): trial for trial in trials}.values())
    return best[distinct], best_crossings[distinct]
