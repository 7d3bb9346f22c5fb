"""A bound from duals that are still far from the LP's optimum."""

import logging

import numpy as np

from bpc.engine.search.context import Context
from bpc.engine.search.lattices import ROUGH
from bpc.engine.search.node import Node
from bpc.engine.search.rounds import raise_bound
from bpc.engine.search.routes import Routes
from master.columns import Floats
from master.duals import least_in_pool
from pricing.labeller import EXACT

log = logging.getLogger("bpc.search")

FIRST_SHADE = 0.5  # of the doubt
TRIES, OVERSHOOT = 4, 1.5
CYCLING = 1.5  # visits for each item, in the fleets' best routes together


def secure(context: Context, routes: Routes, node: Node, duals: Floats, doubt: float) -> None:
    """Raise a node's bound by duals that may be too high by `doubt` in all.

    A cycle that barely pays is repeated up to the horizon, and ruins the bound. So all duals are
    lowered until the best routes are of a usual length, which loses little.
    """
    master, items = node.master, context.items.count
    duals, shade = duals.copy(), FIRST_SHADE * doubt / items
    stage, exact_work = ROUGH, routes.exact_work
    for left in reversed(range(TRIES)):
        duals[master.cover_rows] -= shade
        duals[master.fleet_rows] += least_in_pool(master, duals).clip(max=master.penalty)
        priced = routes.price(node, duals, stage if left else EXACT, len(routes.pricers), 0.0)
        if priced.exact:
            raise_bound(context, node, duals, priced)
        visits = np.count_nonzero(priced.columns.paths)
        if visits > CYCLING * items:
            shade, routes.exact_work = -OVERSHOOT * priced.least.sum() / visits, exact_work
        elif priced.exact:
            break
        else:
            stage, shade = EXACT, shade / 2  # exact labelling finds better cycles
    log.debug("%.2f s: bound %.2f", context.clock.seconds, node.bound)
