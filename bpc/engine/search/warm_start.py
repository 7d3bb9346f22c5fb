"""Good first duals, and a first useful bound, without an LP.

With long routes or many items the master is so degenerate that its duals say little for hundreds of
solves. So duals start from the incumbent's costs, and `Ascent` improves them.
"""

from dataclasses import replace

import numpy as np

from bpc.engine.search.ascent import Ascent
from bpc.engine.search.context import Context, columns_of
from bpc.engine.search.first_duals import FirstDuals, fills, first_duals
from bpc.engine.search.lattices import Lattices
from bpc.engine.search.node import Node
from bpc.engine.search.routes import Routes
from master.columns import Columns, Floats
from master.engines.program import least, reduced_costs
from pricing.labeller import Labeller, Stage
from pricing.network import Network
from pricing.ng import nearest_neighbourhoods

LARGE, LARGE_NG_SIZE = 250, 5  # from so many items on, the ascent prices a relaxation
# Rounds, their stage, and the share by which the duals are lowered for a proof.
HURRIED = 10, Stage(bucket_size=1), 0.04
CAREFUL = 40, Stage(bucket_size=2), 0.005
BEFORE_LATTICES = 15, Stage(bucket_size=1), 0.005  # which go on from there more quickly
ROUTES_KEPT = 10  # for each item


def warm_start(context: Context, routes: Routes, node: Node) -> None:
    """Give the root's master a centre for its duals, and the routes that are cheap near it."""
    # The costs of routes say nothing of the duals that side rows pass on to the items.
    if not context.incumbent.tours or context.formulation.variables:
        return
    master, items = node.master, context.items
    incumbent = routes.costed(columns_of(context.incumbent.tours))
    centre = np.zeros(len(master.lower))
    start = first_duals(context, routes, incumbent)
    centre[master.cover_rows] = start.items[1:]

    if context.parameters.dual_warm_start and (context.has_long_routes or items.count >= LARGE):
        with context.clock.charge("pricing"):
            centre, columns = _ascend(context, routes, node, start, incumbent)
        columns = routes.costed(routes.oriented(columns).distinct())
        reduced = reduced_costs(columns.costs, master.coefficients(columns), centre)
        columns = columns[np.sort(least(reduced, ROUTES_KEPT * items.count))]
        master.add_columns(columns[master.lacks(columns)])

    centre[master.fleet_rows] = 0
    reduced, fleets = master.reduced_costs(centre), range(len(routes.pricers))
    cheapest = [reduced[master.columns.fleets == k].min(initial=np.inf) for k in fleets]
    centre[master.fleet_rows] = np.where(np.isfinite(cheapest), cheapest, 0)
    master.centre = master.duals = centre


def _ascend(
    context: Context, routes: Routes, node: Node, start: FirstDuals, incumbent: Columns
) -> tuple[Floats, Columns]:
    pricers, phases = routes.pricers, [CAREFUL]
    if context.items.count >= LARGE:
        fleets = enumerate(context.formulation.fleets)
        networks = [_relaxed(own.network, incumbent[incumbent.fleets == k]) for k, own in fleets]
        pricers = [Labeller(own, nearest_neighbourhoods(own, LARGE_NG_SIZE)) for own in networks]
        phases = [HURRIED, CAREFUL]
    elif Lattices(context, routes).suit(node):
        phases = [BEFORE_LATTICES]
    ascent = Ascent(context, routes, pricers, start)
    for rounds, stage, caution in phases:
        stage = routes.shortened(stage)
        ascent.climb(node, rounds, stage)
        ascent.prove(node, stage, caution)
    return ascent.point(node, ascent.duals), ascent.columns


def _relaxed(network: Network, routes: Columns) -> Network:
    """Return the network with only the resource of which these routes use most, if that can be."""
    if not network.arc_costs_only or len(network.free):
        return network
    return replace(network, resources=[network.resources[int(fills(network, routes).argmax())]])
