"""Climbs towards the master's duals without an LP, and proves a first bound with them.

Each round prices quickly on a few arcs, and then takes subgradient steps over the routes of the
last rounds. Every item follows the route through it that is cheapest (see `master.blame`), so one
round informs all duals, however many there are.
"""

import logging
from collections import deque
from contextlib import suppress

import numpy as np

from bpc.engine.search.context import Context
from bpc.engine.search.first_duals import FirstDuals
from bpc.engine.search.node import Node
from bpc.engine.search.routes import CALL_WORK, Routes
from master.blame import Blame, blame
from master.columns import Columns, Floats
from master.duals import lagrangian_bound
from pricing.budget import OverBudgetError
from pricing.labeller import EXACT, Labeller, Prices, Stage

log = logging.getLogger("bpc.search")

NEAR_ARCS, FAR_ARCS = 4, 5  # for each vertex; the far ones are drawn anew in each round
ROUTES_PER_ITEM, ROUNDS_KEPT, STEPS = 3, 8, 10
# A step, in the first round and in the last, as a share of an item's scale.
FIRST_STRIDE, LAST_STRIDE = 0.04, 0.006
MARGIN = 0.2  # of the scales of a route's items together; dearer routes are of no interest
FLEET_STRIDE = 0.1  # of the strides of a route's items together
NEW_SLOPE, MENDING = 0.3, 0.1  # their weights in a step
PROOFS, PROOF_WORK = 3, 1e4  # exact calls, and the work of each for an arc of the network
OVERSHOOT = 1.3  # of a repair: a route that was missed has many like it
ARC_WORK = 40


class Ascent:
    """The pricers may relax the fleets' networks.

    Attributes
    ----------
    duals, fleet_duals
        The first are by node.
    """

    def __init__(
        self, context: Context, routes: Routes, pricers: list[Labeller], start: FirstDuals
    ) -> None:
        self._context, self._routes, self._pricers = context, routes, pricers
        items = context.items
        by_item = start.items, start.scales, context.outline.penalties, start.scales > 0
        self.duals, self._scales, self._most, self._weights = (
            np.pad(own * 1.0, (0, int(items.has_free))) for own in by_item
        )
        self.fleet_duals = start.fleets
        for demand, _ in context.formulation.loads:
            self._weights[: len(demand)] += demand / (demand[1:].mean() or 1)
        self._orders = [np.argsort(pricer.network.proximity, axis=1) for pricer in pricers]
        self._recent: deque[Columns] = deque(maxlen=ROUNDS_KEPT)
        self.columns = self._used = Columns.joined([])

    def climb(self, node: Node, rounds: int, stage: Stage) -> None:
        """Improve the duals. They may end a little too high."""
        most = node.master.fleet_bounds[:, 1]
        margin = MARGIN * self._scales.sum() / len(self._context.incumbent.tours)
        slope, fleet_slope = np.zeros(len(self.duals)), np.zeros(len(most))
        for stride in np.geomspace(FIRST_STRIDE, LAST_STRIDE, rounds):
            self._context.pause(node.bound, True)
            self._price(self.duals, stage, margin)
            for _ in range(STEPS):
                shares, visits, amounts = self._blame(self.duals)
                slope += NEW_SLOPE * (np.maximum(1 - visits, -3) - slope)
                self.duals += stride * self._scales * slope + MENDING * shares
                self.duals = np.minimum(self.duals, self._most)
                used = np.bincount(self.columns.fleets, amounts, len(most))
                fleet_slope += NEW_SLOPE * ((most - used).clip(-1, 1) - fleet_slope)
                scale = FLEET_STRIDE * self._scales.sum() / max(used.sum(), 1)
                self.fleet_duals = np.minimum(self.fleet_duals + stride * scale * fleet_slope, 0)
            self._used = self.columns[amounts > 0]

    def prove(self, node: Node, stage: Stage, caution: float) -> None:
        """Raise the node's bound, by duals that are lowered by this share, and then as needed."""
        context, master = self._context, node.master
        duals = np.minimum(self.duals + self._blame(self.duals).shares, self._most)
        duals -= caution / 2 * np.abs(duals)
        work = PROOF_WORK * sum(pricer.network.size**2 for pricer in self._pricers) + 1e9
        with suppress(OverBudgetError):
            for own in (stage, *[EXACT] * PROOFS):
                with context.budget.at_most(work):
                    least = self._price(duals, own, 0.0)
                if own == EXACT:
                    bound = lagrangian_bound(master, self.point(node, duals), least)
                    log.debug("%.2f s: ascent proves %.2f", context.clock.seconds, bound)
                    node.bound = max(node.bound, bound)
                    context.verify(node, "the first duals")
                    if master.fleet_bounds[:, 1] @ least >= -caution * abs(bound):
                        return
                duals += OVERSHOOT * np.minimum(self._blame(duals).shares, 0)
                duals -= caution / 2 * np.abs(duals)

    def point(self, node: Node, duals: Floats) -> Floats:
        """Return duals by node, and those of the fleets, as duals of a master's rows."""
        master = node.master
        point = np.zeros(len(master.lower))
        point[master.cover_rows] = duals[1 : master.items.count + 1]
        point[master.fleet_rows] = self.fleet_duals
        return point

    def _blame(self, duals: Floats) -> Blame:
        self._context.budget.spend(2 * self._paths.size)
        costs = self.columns.costs - self.fleet_duals[self.columns.fleets]
        return blame(self._paths, costs, duals, self._weights)

    def _price(self, duals: Floats, stage: Stage, margin: float) -> Floats:
        """Take in routes of reduced cost up to `margin`; return the fleets' least, if exact."""
        context, items = self._context, self._context.items
        count = ROUTES_PER_ITEM * items.count // len(self._pricers) + 1
        arcs = [self._arcs(fleet, stage) for fleet in range(len(self._pricers))]

        def price(fleet: int) -> tuple[Columns, float]:
            pricer, half, dual = (
                self._pricers[fleet],
                duals[items.nodes[fleet]] / 2,
                self.fleet_duals[fleet],
            )
            context.budget.spend(CALL_WORK + ARC_WORK * arcs[fleet].size)
            prices = Prices.plain(arcs[fleet] - (half[:, None] + half))
            found = pricer.price(prices, dual + margin, count, stage, context.budget)
            costs = found.costs + 2 * half[found.paths].sum(axis=1)
            return Columns.of_fleet(fleet, found.paths, costs), found.bound - dual

        parts, least = zip(*self._routes.each_fleet(price), strict=True)
        self._recent.appendleft(Columns.joined(parts))
        self.columns = Columns.joined([self._used, *self._recent])
        self._paths = items.on_nodes(self.columns).paths
        return np.array(least)

    def _arcs(self, fleet: int, stage: Stage) -> Floats:
        """Return a fleet's arc costs; in a heuristic stage, those of few arcs only."""
        network, order = self._pricers[fleet].network, self._orders[fleet]
        size = network.size
        # Day costs make long arcs worth while, and no arc cost shows which.
        if stage == EXACT or network.shifts is not None or size <= 3 * NEAR_ARCS:
            return network.cost
        drawn = self._context.random.random((size, FAR_ARCS))
        far = NEAR_ARCS * (size / 3 / NEAR_ARCS) ** drawn
        kept = np.zeros((size, size), np.bool_)
        np.put_along_axis(kept, order[:, :NEAR_ARCS], True, axis=1)
        np.put_along_axis(kept, np.take_along_axis(order, far.astype(int), axis=1), True, axis=1)
        paths = self._used.paths[self._used.fleets == fleet]
        kept[0] = kept[paths[:, :-1], paths[:, 1:]] = True
        return np.where(kept | kept.T, network.cost, np.inf)
