"""Branching within items: on the vertices that serve them, and on what lies between them."""

from collections.abc import Hashable, Iterator
from functools import partial

import numpy as np

from bpc.engine.plugins import FRACTIONAL, Candidate, between
from bpc.engine.search.node import Decision, Precedence
from bpc.engine.search.routes import Routes
from bpc.engine.search.state import State
from master.items import Items
from master.sums import SumRow


class VertexRule:
    """How often fleets that have the same vertices visit one; with `arcs`, use one's arcs.

    Where a route and its reverse are one, a vertex or an arc counts together with its mirror.
    """

    def __init__(self, routes: Routes, items: Items, arcs: bool = False) -> None:
        self._mirrors, self._items, self._arcs = routes.mirrors, items, arcs

    def candidates(self, state: State) -> Iterator[Candidate]:
        like = np.array(self._items.like)
        mirrors = self._mirrors or [np.arange(0)] * len(like)
        for first in np.unique(like).tolist() if not self._items.is_plain else ():
            fleets = like == first
            flow = state.flows[fleets].sum(axis=0)
            use = flow if self._arcs else flow.sum(axis=0)
            for place in map(tuple, np.argwhere(use > 0).tolist()):
                alike = {place}
                if self._mirrors:
                    alike |= {
                        tuple(mirrors[fleet][list(place[::-1])].tolist())
                        for fleet in np.flatnonzero(fleets)
                    }
                if any(place) and place == min(each for each in alike if use[each] > 0):
                    key: Hashable = "vertex", first, min(alike)
                    row = partial(self._row, fleets, use.shape, alike)
                    yield from between(key, sum(use[each] for each in alike), row)

    def _row(self, fleets: np.ndarray, shape: tuple[int, ...], places: set[tuple]) -> SumRow:
        weights = np.zeros(shape)
        weights[tuple(zip(*places, strict=True))] = 1
        if not fleets.all():
            weights = np.multiply.outer(fleets, weights)
        return SumRow(arcs=weights) if self._arcs else SumRow(visits=weights)


class PrecedenceRule:
    """Whether one item comes after another in its route.

    Routes that meet at a vertex without an item can trade their ends, which no arc's use shows.
    """

    def __init__(self, items: Items) -> None:
        self._items = items

    def candidates(self, state: State) -> Iterator[Candidate]:
        items, elementary = self._items, self._items.elementary(state.columns)
        served, after = np.zeros(items.size), np.zeros((items.size, items.size))
        paths = items.on_nodes(state.columns).paths[elementary]
        for path, amount in zip(paths, state.amounts[elementary], strict=True):
            own = path[(path > 0) & (path <= items.count)]
            served[own] += amount
            after[np.ix_(own, own)] += np.triu(np.full((len(own), len(own)), amount), 1)
        split = (after > FRACTIONAL) & (after < served[:, None] - FRACTIONAL)
        for first, second in np.argwhere(split).tolist():
            fraction = after[first, second] / served[first]
            yield Candidate(("after", first, second), fraction, partial(_split, first, second))


def _split(first: int, second: int) -> tuple[Decision, Decision]:
    return Precedence(first, second, False), Precedence(first, second, True)
