"""What arc routing adds to the search: a first bound, cuts and branching, all on deadheading."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from numpy.typing import NDArray

from bpc.framework import Candidate, State, SumRow
from bpc.framework.numbers import FRACTIONAL
from bpc.problems.arc_routing.borders import Borders, crossings, most_violated
from bpc.problems.arc_routing.relaxation import cut_bounds
from bpc.problems.arc_routing.stops import Stops

CUTS_IN_ROUND = 60


class Deadheading:
    """A bounder, separator and branching rule.

    A leg counts for a border only if its ends lie on different sides. That makes the cuts stronger
    than they are on streets (Bartolini, Cordeau and Laporte, 2013), and alike for all classes.
    """

    def __init__(self, stops: Stops, borders: Borders) -> None:
        self._stops, self._borders = stops, borders
        self._binding = np.zeros((0, len(stops.junctions)), np.bool_)

    def bounds(self, state: State) -> Iterator[float]:
        """Yield the bounds of the LP without routes, and keep its sets for the master."""
        for bound, sets in cut_bounds(self._stops, self._borders, state):
            self._binding = sets
            yield bound + state.formulation.base_cost

    def separate(self, state: State) -> list[SumRow]:
        """Return odd cuts and capacity cuts."""
        borders, legs = self._borders, self._stops.deadheading(state)
        known = self._binding
        sets = borders.violated(legs, CUTS_IN_ROUND, state.random)
        sets = np.vstack([most_violated(known, borders.needs(known), legs, len(known)), sets])
        sets = np.unique(sets, axis=0)
        pairs = zip(sets, borders.needs(sets), strict=True)
        return [self._stops.crossing(inside, lower=need) for inside, need in pairs]

    def candidates(self, state: State) -> Iterator[Candidate]:
        """Offer the legs across a border, of which it is known whether they are odd or even."""
        legs = self._stops.deadheading(state)
        sets = np.vstack([np.eye(len(legs), dtype=np.bool_), self._binding])
        for inside, crossed in zip(sets, crossings(sets, legs), strict=True):
            parity = int(self._borders.odd[inside].sum()) % 2
            pairs, fraction = divmod((crossed - parity) / 2, 1)
            if FRACTIONAL < fraction < 1 - FRACTIONAL and pairs >= 0:
                split = partial(self._split, inside, parity + 2 * pairs)
                yield Candidate(("border", inside.tobytes()), fraction, split)

    def _split(self, inside: NDArray[np.bool_], most: float) -> tuple[SumRow, SumRow]:
        row = partial(self._stops.crossing, inside)
        return row(upper=most), row(lower=most + 2)
