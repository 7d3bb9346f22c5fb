"""A heuristic: branch-and-bound over a master's own columns, at a few milliseconds a node."""

import heapq
from collections.abc import Callable, Iterator

import numpy as np

from master.columns import Columns
from master.corners import Corner, Corners, Part
from master.master import Master

WHOLE = 0.01  # single precision, after thousands of pivots
CANDIDATES, PIVOTS = 4, 16
NODE_WORK = 500_000


class PoolTree:
    """Plunges from the open node of least value.

    It branches on whether two items share a route (Ryan and Foster, 1981), which only bans columns,
    on the numbers of routes, and on integer variables.

    Parameters
    ----------
    master, value
        A master that has just been solved, and its value.
    cutoff
        Tells what a solution must cost less than.
    """

    def __init__(
        self, master: Master, value: float, cutoff: Callable[[], float], random: np.random.Generator
    ) -> None:
        self._master, self._random = master, random
        self._cutoff = lambda: (cutoff() - value) / master.unit
        program, (sums, most) = master.program(), master.whole_sums()
        duals = master.duals / master.unit
        self._corners = Corners(program, master.basis, duals, sums, master.sifter)
        banned, limits = self._corners.first.part
        self._whole = Part(banned.copy(), np.array([limits[0], most]))
        self._whole.banned[: len(program.costs)] = master.unusable
        self._serves = np.zeros((master.items.count, len(banned)), np.bool_)
        self._serves[:, : len(program.costs)] = program.matrix[:, master.cover_rows].T > 0
        # A split's key is the number of a pair of items or, after those, of a sum.
        self._pairs = master.items.count**2
        self._scores = np.zeros(self._pairs + len(most))

    def nodes(self) -> Iterator[Columns | None]:
        """Yield once for each node: its routes if they are whole, but for rounding errors."""
        corners = self._corners
        corners.cutoff = self._cutoff()
        if (root := corners.reach(corners.first, self._whole)) is None:
            return
        waiting, count = [(root.value, 0, root.part)], 0
        while waiting and waiting[0][0] < corners.cutoff:
            corner = corners.reach(root, heapq.heappop(waiting)[-1])
            while corner is not None and (children := self._children(corner)):
                yield None
                corners.cutoff, count = self._cutoff(), count + 1
                (_, near), (value, far) = children
                heapq.heappush(waiting, (value, count, far))
                corner = corners.reach(corner, near)
            if corner is not None:
                columns, amounts = corners.columns(corner)
                yield self._master.routes_at(
                    np.repeat(columns, amounts.round().astype(int).clip(0))
                )
                corners.cutoff = self._cutoff()

    def _children(self, corner: Corner) -> list[tuple[float, Part]]:
        """Return the parts of the best split with their values, the lower first."""
        self._master.sifter.work += NODE_WORK
        corners, (keys, levels) = self._corners, self._fractional(corner)
        balance = levels % 1 * (1 - levels % 1)
        # Half of the candidates have done well before, and the others are new.
        known = np.argsort(-self._scores[keys] * balance, kind="stable")[: CANDIDATES // 2]
        known = known[self._scores[keys[known]] > 0]
        merit = balance * self._random.uniform(0.8, 1, len(keys)) + (keys >= self._pairs)
        new = np.argsort(-merit * (self._scores[keys] == 0), kind="stable")
        best, children = 0.0, []
        for k in np.union1d(known, new[: CANDIDATES - len(known)]):
            parts = self._split(corner.part, keys[k], levels[k])
            values = [corners.estimate(corner, part, PIVOTS) for part in parts]
            score = np.prod(np.subtract(values, corner.value).clip(1e-2))
            seen, before = score / balance[k], self._scores[keys[k]]
            self._scores[keys[k]] = (seen + before) / 2 if before else seen
            is_forced = max(values) >= corners.cutoff
            if is_forced or score > best:
                best, children = score, [(values[side], parts[side]) for side in np.argsort(values)]
            if is_forced:
                break
        return children

    def _fractional(self, corner: Corner) -> tuple[np.ndarray, np.ndarray]:
        """Return the keys of the splits that the corner lies between, and where it lies."""
        columns, amounts = self._corners.columns(corner)
        split = _is_fractional(amounts)
        serves, amounts = self._serves[:, columns[split]], amounts[split]
        # One item stands for all that are in the same routes.
        marks = np.einsum("ir,r->i", serves, self._random.random(len(amounts)))
        items = np.unique(marks, return_index=True)[1]
        own = serves[items].astype(np.float32)
        together = np.einsum("ir,jr->ij", own * amounts, own)
        first, second = np.nonzero(np.triu(_is_fractional(together), 1))
        sums, values = self._corners.sums(corner)
        split = _is_fractional(values)
        keys = np.append(items[first] * len(serves) + items[second], self._pairs + sums[split])
        return keys, np.append(together[first, second], values[split])

    def _split(self, part: Part, key: int, level: float) -> list[Part]:
        if key < self._pairs:
            one, other = self._serves[list(divmod(key, len(self._serves)))]
            return [part._replace(banned=part.banned | ban) for ban in (one & other, one ^ other)]
        down, up = part.limits.copy(), part.limits.copy()
        down[1, key - self._pairs], up[0, key - self._pairs] = np.floor(level), np.ceil(level)
        return [part._replace(limits=down), part._replace(limits=up)]


def _is_fractional(values: np.ndarray) -> np.ndarray:
    return np.abs(values - np.rint(values)) > WHOLE
