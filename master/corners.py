"""Follows an LP's optimum in a dense tableau, as columns are banned and sums are limited."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from master.columns import Floats
from master.engines.program import BASIC, Basis, Program
from master.probing import Probe, pivot
from master.rows import Matrix
from master.sifting import Sifter
from master.tableau import Point, Singles, apply_pivots

BATCH, MOST_BATCHES = 32, 60  # so many pivots are applied to the tableau at a time


class Part(NamedTuple):
    """What branching has decided."""

    banned: NDArray[np.bool_]  # for each variable of a `Point`
    limits: Floats  # (2, sums): from below and from above


class Corner(NamedTuple):
    """A part's optimum, whose tableau has lost the columns that can no longer enter."""

    part: Part
    value: float
    tableau: Singles
    point: Point


class Corners:
    """Reaches the optima of a program's parts. Like a `Probe` it proves nothing.

    Parameters
    ----------
    basis, duals
        Optimal ones.
    sums
        Of shape (columns, sums): further rows, which only a part limits.

    Attributes
    ----------
    first
        That of the basis.
    cutoff
        Only parts of a lower value matter. Values count from that of the basis.
    """

    def __init__(
        self, program: Program, basis: Basis, duals: Floats, sums: Matrix, sifter: Sifter
    ) -> None:
        self._sifter, count = sifter, sums.shape[1]
        self._columns, self._first_sum = len(program.costs), sum(program.matrix.shape)
        limits = np.array([np.zeros(count), np.full(count, np.inf)])
        program = program._replace(
            matrix=np.hstack([program.matrix, sums]),
            lower=np.append(program.lower, limits[0]),
            upper=np.append(program.upper, limits[1]),
        )
        basis = basis._replace(rows=np.append(basis.rows, np.full(count, BASIC)))
        probe = Probe(program, basis, np.pad(duals, (0, count)), 1.0, sifter)
        whole = Part(np.zeros(self._first_sum + count + 1, np.bool_), limits)
        self.first, self.cutoff = Corner(whole, 0.0, probe.tableau, probe.point), np.inf

    def columns(self, corner: Corner) -> tuple[NDArray[np.int64], Singles]:
        """Return the basic columns and their values."""
        own = corner.point.basic < self._columns
        return corner.point.basic[own], corner.point.below[own]

    def sums(self, corner: Corner) -> tuple[NDArray[np.int64], Floats]:
        """Return the basic sums and their values."""
        places, sums = self._basic_sums(corner)
        return sums, corner.part.limits[0, sums] + corner.point.below[places]

    def estimate(self, corner: Corner, part: Part, pivots: int) -> float:
        """Return the value that a narrower part reaches in so many pivots, up to the cutoff."""
        return self._pivot(corner, self._confined(corner, part), pivots)[0]

    def reach(self, corner: Corner, part: Part) -> Corner | None:
        """Return the optimum of a narrower part, unless it is cut off or too far away."""
        point = self._confined(corner, part)
        for _ in range(MOST_BATCHES):
            self._sifter.poll()
            value, lefts, rights = self._pivot(corner, point, BATCH)
            if not value < self.cutoff:
                return None
            is_cheap = (point.costs < self.cutoff - value) | (point.others >= self._columns)
            kept = np.flatnonzero(is_cheap & (point.ways != 0)).astype(np.uint32)
            point = point.with_others(kept)
            tableau = np.empty((len(corner.tableau), len(kept)), np.float32)
            apply_pivots(corner.tableau, kept, lefts, rights.take(kept, 1), tableau, point.norms)
            self._sifter.work += 100_000 + tableau.size * (24 + len(lefts)) // 40
            corner = Corner(part, value, tableau, point)
            if len(lefts) < BATCH:
                return corner
        return None

    def _basic_sums(self, corner: Corner) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        places = np.flatnonzero(corner.point.basic[:-1] >= self._first_sum)
        return places, corner.point.basic[places] - self._first_sum

    def _confined(self, corner: Corner, part: Part) -> Point:
        """Return the corner's point with a part's limits. Only basic sums may have new ones."""
        point = corner.point.copy()
        point.ways[part.banned[point.others]] = 0
        banned = part.banned[point.basic]
        point.above[banned] = -point.below[banned]
        if part.limits is not corner.part.limits:
            (places, sums), (_, values) = self._basic_sums(corner), self.sums(corner)
            point.below[places] = values - part.limits[0, sums]
            point.above[places] = part.limits[1, sums] - values
        return point

    def _pivot(self, corner: Corner, point: Point, most: int) -> tuple[float, Singles, Singles]:
        room = self.cutoff - corner.value
        gain, lefts, rights = pivot(corner.tableau, point, most, room, self._sifter)
        return corner.value + gain if gain < room else self.cutoff, lefts, rights
