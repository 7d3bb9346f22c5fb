"""Branching on how often routes enter a set of items that the LP's own flows suggest."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from bpc.engine.plugins import Candidate
from bpc.engine.search.branching.rules import border, on_arc_sum
from bpc.engine.search.state import State
from master.separation.capacity import edges_at_depot
from master.separation.fractional_sets import fractional_sets


class SetRule:
    """Grows a set from each item, and offers the one whose border is most fractional."""

    def candidates(self, state: State) -> Iterator[Candidate]:
        flow, size = state.node_flows.sum(axis=0), len(state.omitted)
        sets, borders = fractional_sets(edges_at_depot(flow, np.zeros(size)), state.random)
        for members, crossings in zip(sets, borders, strict=True):
            weights = partial(border, np.pad(members, (0, len(flow) - size)))
            yield from on_arc_sum(("set", members.tobytes()), crossings, weights, step=2)
