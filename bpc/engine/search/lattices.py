"""Pricing under shifts that remembers: labelling surveys routes, and lattices recombine them."""

import math

import numpy as np

from bpc.engine.search.context import Context
from bpc.engine.search.node import Node, Surveyed
from bpc.engine.search.rounds import COLUMNS_PER_CALL, margin_at
from bpc.engine.search.routes import CALL_WORK, Priced, Routes
from master.columns import Columns, Floats
from master.duals import least_in_pool
from master.engines.program import least
from pricing.labeller import EXACT, Found, Stage
from pricing.paths import Paths
from pricing.recombining import NARROW

FEWEST_ITEMS = 30  # below this, labelling is about as quick
SURVEYS_KEPT, ROUTES_PER_ITEM, FROM_MASTER = 3, 10, 500
ROUGH, REHEARSAL = Stage(bucket_size=2), Stage(bucket_size=24)
DEAR = 2.5  # a proof is dear from so many times the work of a rehearsal
# A survey reaches this far above the best route: in gaps, and at least in the master's units.
BREADTH, LEAST_BREADTH = 0.7, 3.0
# A label may seem this much dearer than the best: in gaps, and at least in units. A narrow beam can
# afford many, whereas in a wide one the slack is what limits the labels.
SLACK, NARROW_SLACK, SLACK_PER_LABEL = 0.3, 4.0, 1 / 16


class Lattices:
    """Keeps what a node has surveyed up to date, and prices in it."""

    def __init__(self, context: Context, routes: Routes) -> None:
        self._context, self._routes = context, routes
        self._share = -(-COLUMNS_PER_CALL // len(context.formulation.fleets))
        self._work: dict[int, int] = {}  # of the latest survey with each bucket size

    @property
    def proof_is_dear(self) -> bool:
        """Whether exact labelling takes far more work than a rehearsal."""
        guess = DEAR * self._work.get(ROUGH.bucket_size, math.inf)
        return self.proof_work > DEAR * self._work.get(REHEARSAL.bucket_size, guess)

    @property
    def proof_work(self) -> int:
        """That of the latest exact labelling, for all fleets."""
        return self._routes.exact_work * len(self._routes.pricers)

    def suit(self, node: Node) -> bool:
        """Whether time is all that limits the node's routes, and they are long enough to pay."""
        context, parameters = self._context, self._context.parameters
        return (
            parameters.recombination
            and parameters.heuristic_pricing
            and context.outline.has_shifts
            and context.items.count >= FEWEST_ITEMS
            and node.pool is None
            and all(pricer.has_only_a_clock for pricer in self._routes.pricers)
        )

    def survey(self, node: Node, duals: Floats, stage: Stage, to_the_end: bool = False) -> Priced:
        """Price by labelling, and renew the node's lattices from what that finds.

        Unless it goes `to_the_end`, even an exact stage gives up on routes that go on and on.
        """
        context, routes, master = self._context, self._routes, node.master
        before, fleet_duals = context.budget.work, duals[master.fleet_rows]
        breadth = max(BREADTH * context.gap_above(node.bound), LEAST_BREADTH * master.unit)
        count, limits = ROUTES_PER_ITEM * context.items.size, self._limits(node, duals)

        def label(fleet: int) -> Found:
            context.budget.spend(CALL_WORK)
            pricer = routes.pricers[fleet]
            return pricer.survey(
                prices[fleet], limits[fleet], breadth, count, stage, context.budget
            )

        with context.clock.charge("pricing"):
            prices = routes.prices(master, duals)
            stage = stage if to_the_end else routes.shortened(stage)
            found = routes.each_fleet(label)
            self._remember(node, duals, self._columns([own.paths for own in found]))
            near = (own.paths[own.costs <= limits[fleet]] for fleet, own in enumerate(found))
            columns = self._columns([paths[: self._share] for paths in near])
        work = context.budget.work - before
        cheapest = np.array([own.bound for own in found]) - fleet_duals
        if exact := bool((cheapest > -np.inf).all()):
            routes.exact_work = work // len(found)
        self._work[stage.bucket_size] = work
        return Priced(columns, cheapest, exact, work)

    def recombine(self, node: Node, duals: Floats, width: int) -> Priced:
        """Price in the node's lattices, with so many labels at each stop."""
        context, routes, master = self._context, self._routes, node.master
        assert node.surveyed is not None
        stops, before = node.surveyed.stops, context.budget.work
        limits = self._limits(node, duals)
        units = NARROW_SLACK if width == NARROW else width * SLACK_PER_LABEL
        beam = width, max(SLACK * context.gap_above(node.bound), units * master.unit)

        def search(fleet: int) -> Paths:
            context.budget.spend(CALL_WORK)
            return routes.pricers[fleet].recombine(
                stops[fleet], prices[fleet], limits[fleet], self._share, *beam, context.budget
            )

        with context.clock.charge("pricing"):
            prices = routes.prices(master, duals)
            columns = self._columns(routes.each_fleet(search))
        return Priced(columns, np.full(len(stops), -np.inf), False, context.budget.work - before)

    def _limits(self, node: Node, duals: Floats) -> Floats:
        """Return the price up to which each fleet's routes are of interest.

        A fleet's dual may lie far below all of its routes, once the others have been lowered.
        """
        master = node.master
        above = least_in_pool(master, duals).clip(0, master.penalty)
        return duals[master.fleet_rows] + above + margin_at(self._context, node)

    def _columns(self, found: list[Paths]) -> Columns:
        return Columns.joined(
            Columns.of_fleet(fleet, paths, pricer.costs(paths))
            for fleet, (pricer, paths) in enumerate(zip(self._routes.pricers, found, strict=True))
        )

    def _timely(self, columns: Columns) -> Columns:
        """Leave out the routes that go on and on: their stops would make a lattice slow."""
        ends = self._routes.timetable(columns).max(axis=1, initial=0)
        return columns[ends <= self._routes.shortened(EXACT).reach]

    def _remember(self, node: Node, duals: Floats, found: Columns) -> None:
        """A fleet's lattice has its own surveys, and the master's best routes of like fleets."""
        master, like = node.master, np.array(self._context.items.like)
        earlier = node.surveyed.surveys[: SURVEYS_KEPT - 1] if node.surveyed else ()
        surveys = self._timely(found), *earlier
        cheapest = master.columns[np.sort(least(master.reduced_costs(duals), FROM_MASTER))]
        cheapest = self._timely(cheapest)
        best = Columns.joined([cheapest, master.routes_at(np.flatnonzero(master.basis.columns))])
        stops = []
        for fleet, pricer in enumerate(self._routes.pricers):
            own = (survey[survey.fleets == fleet] for survey in surveys)
            known = Columns.joined([best[like[best.fleets] == like[fleet]], *own])
            stops.append(pricer.stops_of(known.paths, self._context.budget))
        node.surveyed = Surveyed(surveys, tuple(stops))
