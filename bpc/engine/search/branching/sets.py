"""Branching on how often routes enter a set of items that the LP's own flows suggest."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from bpc.engine.plugins import Candidate
from bpc.engine.search.branching.rules import border, on_arc_sum
from bpc.engine.search.state import State
from master.separation.capacity import edges_at_depot

LARGEST_SET = 20
SEEDS = 200


class SetRule:
    """Grows a set from each item, and offers the one whose border is most fractional."""

    def candidates(self, state: State) -> Iterator[Candidate]:
        flow, size = state.node_flows.sum(axis=0), len(state.omitted)
        edges, degree = edges_at_depot(flow, np.zeros(size)), 2 - 2 * state.omitted
        seeds = state.random.permutation(np.arange(1, size))[:SEEDS]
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

        distinct = {best[trial].tobytes(): trial for trial in trials}
        for key, trial in distinct.items():
            weights = partial(border, np.pad(best[trial], (0, len(flow) - size)))
            yield from on_arc_sum(("set", key), best_crossings[trial], weights, step=2)
