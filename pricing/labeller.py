"""The engine behind pricing: cheapest ng-paths, elimination of arcs, and enumeration."""

from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pricing.budget import Budget
from pricing.domain import Domain
from pricing.enumeration import Ranking, enumerate_paths, order_dependent
from pricing.graph import Graph, build_costs, build_graph, first_resources
from pricing.guide import Guide
from pricing.joining import cheapest_paths
from pricing.labelling import Rules
from pricing.labels import Settled
from pricing.lattice import Lattice, Stops, linked, stops_of
from pricing.layout import Layout
from pricing.linking import raise_faults
from pricing.network import Floats, Network, is_mirrored, mirrored
from pricing.ng import Neighbourhoods
from pricing.outlook import Outlook
from pricing.parallel import side_by_side
from pricing.paths import Paths, first_occurrences, lower_end_first, reversed_paths, walk
from pricing.penalties import Counters, pack
from pricing.recombining import recombined
from pricing.survey import survey
from pricing.sweep import Direction, Sweep, sweep

MIDPOINT_STEP = 0.04
STOP_WORK, LINK_WORK = 40, 50
# Under latency backward labels die out by their own cost, so their work grows far more slowly.
LATENCY_HANDICAP, LATENCY_MIDPOINT = 10, 0.04
# How often relaxing the later resources may fail, net of successes, before it is given up.
RELAXATION_CREDIT = 4.0
BEAM = 40  # labels in a bucket


@dataclass(frozen=True)
class Stage:
    """How thoroughly to search. The defaults are exact.

    Attributes
    ----------
    neighbours
        Use only the arcs that are among so many cheapest at one of their ends, by true or by
        reduced cost; 0 for all arcs.
    bucket_size
        The most labels in one bucket; 0 for no limit. Dearer labels stay too if they save on a
        second resource.
    guided
        Whether such a search only guides a second one, which has neither limit; see `guide`.
    reach
        Under shifts: with a bucket size, no visit starts later than this. Without one, a survey
        gives up once most of its work lies beyond it.
    """

    neighbours: int = 0
    bucket_size: int = 0
    guided: bool = False
    reach: float = np.inf


EXACT = Stage()


class Prices(NamedTuple):
    """What a path costs: its arcs, its penalties, and `weight` times its resources' costs."""

    arcs: Floats
    counters: Counters
    weight: float = 1.0

    @classmethod
    def plain(cls, arcs: Floats) -> "Prices":
        """Return prices without penalties."""
        return cls(arcs, pack(None, len(arcs)))


class Found(NamedTuple):
    """Distinct paths, cheapest first. No path costs less than `bound`, if the stage was exact."""

    paths: Paths
    costs: Floats
    bound: float


class Completions(NamedTuple):
    """Labels that bound the cost of finishing any path within a threshold."""

    prices: Prices
    threshold: float
    opposite: Sweep
    outlook: Outlook | None = None


class Labeller:
    """Finds ng-paths of least cost in a network, by bidirectional labelling over buckets.

    Parameters
    ----------
    network
        The graph and its resources.
    ng
        The ng sets. They may be shared between pricers, and grow between calls.
    bidirectional
        Whether to meet in the middle; otherwise labelling runs forward only.
    executor
        Runs the backward direction beside the forward one, if given.
    count_visits
        May be False if the ng sets already forbid every cycle that consumes nothing.
    """

    def __init__(
        self,
        network: Network,
        ng: Neighbourhoods,
        bidirectional: bool = True,
        executor: Executor | None = None,
        count_visits: bool = True,
    ) -> None:
        self.network, self._layout = network, Layout(network, count_visits)
        self.ng, self._count_visits, self.domain = ng, count_visits, Domain.whole(network)
        self._mirror = np.arange(network.size) if network.mirror is None else network.mirror
        # Under shifts a backward label needs a copy for each day up to the horizon, whereas forward
        # labels die out once waiting has made the jobs too dear.
        self._bidirectional = bidirectional and network.shifts is None and self._layout.reversible
        # The weight to come follows from the set of visits, whereas the time so far does not.
        self._enumerates_backward = network.latency is not None and self._layout.reversible
        self._executor = executor
        self._midpoint = 0.5 if network.latency is None else LATENCY_MIDPOINT
        self._guide = Guide(network)
        self._credit = RELAXATION_CREDIT
        self.restrict(self.domain)

    def restrict(self, domain: Domain) -> None:
        """Confine all later calls to a domain."""
        if domain.resources != self.domain.resources:
            self._layout = Layout(self.network, self._count_visits, domain.resources)
        self.domain = domain
        self._lattice: Lattice | None = None
        self._nearest: dict[int, NDArray[np.bool_]] = {}
        self._forward = build_graph(self.network, self._layout, domain, self.ng, backward=False)
        self._backward = build_graph(self.network, self._layout, domain, self.ng, backward=True)
        self._symmetric = (
            self.network.mirror is not None
            and not domain.resources
            and np.array_equal(mirrored(self._forward.floor, self._mirror), self._backward.floor)
            and np.array_equal(
                mirrored(self._forward.ceiling, self._mirror), self._backward.ceiling
            )
        )
        self._true_costs = self._direction(self._forward, Prices.plain(self.network.cost)).costs

    def price(
        self,
        prices: Prices,
        threshold: float,
        count: int,
        stage: Stage,
        budget: Budget,
        margin: float = 0.0,
        share: float = 0.5,
    ) -> Found:
        """Return up to `count` paths that cost at most `threshold` plus `margin`.

        If an exact stage proves no bound of `threshold`, it returns a path that lies below the
        threshold by at least `share` of what the bound does.
        """
        limit = float(threshold + margin)
        if self._relaxing and stage == EXACT:
            # Resources that seldom bind only weaken dominance, so first try without them.
            found = self._search(prices, limit, count, stage, budget, self._layout.essential)
            feasible = np.isfinite(self.costs(found.paths))
            best = found.costs[feasible].min(initial=threshold)
            if (
                best <= found.bound
                or best - found.bound <= (1 - share) * (threshold - found.bound) < np.inf
            ):
                self._credit = min(self._credit + 0.25, RELAXATION_CREDIT)
                return found._replace(paths=found.paths[feasible], costs=found.costs[feasible])
            self._credit -= 1
        return self._search(prices, limit, count, stage, budget, self._layout.size)

    @property
    def has_only_a_clock(self) -> bool:
        """Whether there are shifts and no other resource, as `survey` and `recombine` need."""
        return (
            self.network.shifts is not None and self._layout.size == 1 and not self._forward.eager
        )

    def survey(
        self,
        prices: Prices,
        limit: float,
        breadth: float,
        count: int,
        stage: Stage,
        budget: Budget,
    ) -> Found:
        """Return the cheapest path over each arc on each day, up to `breadth` above the best.

        No bound above `limit` is proven.
        """
        rules = Rules(self._middle(False), np.inf, float(limit), stage.bucket_size)
        directions = self._directions(prices, 1)
        return Found(*survey(*directions, rules, stage.reach, breadth, count, budget))

    def stops_of(self, paths: Paths, budget: Budget) -> Stops:
        """Return where and when these paths make their visits."""
        budget.spend(STOP_WORK * int(np.count_nonzero(paths)))
        unhurried = (self._true_costs.per_day == 0) & (np.arange(self.network.size) > 0)
        return stops_of(self._forward, paths, self.timetable(paths), unhurried)

    def recombine(
        self,
        stops: Stops,
        prices: Prices,
        limit: float,
        count: int,
        width: int,
        slack: float,
        budget: Budget,
    ) -> Paths:
        """Return cheap paths through the stops; see `recombined`."""
        if self._lattice is None or self._lattice.stops is not stops:
            self._lattice = linked(self._forward, stops)
            budget.spend(LINK_WORK * len(self._lattice.before.others))
        direction = self._direction(self._forward, prices)
        return recombined(direction, self._lattice, float(limit), count, width, slack, budget)

    def eliminate(self, prices: Prices, threshold: float, budget: Budget) -> Completions:
        """Narrow the domain to the arcs and windows of paths that cost at most `threshold`."""
        threshold = float(threshold)
        resources = (
            self._layout.essential
            if self._relaxing and self._layout.reversible
            else self._layout.size
        )
        outlook = self._outlook(prices, budget)
        forward, backward = self._directions(prices, resources, outlook)
        horizon, middle = forward.graph.horizon, self._middle(forward is backward)
        slack = 2 * forward.graph.tolerance
        anywhere = Rules(np.inf, -np.inf, threshold, 0)

        half = sweep(forward, anywhere._replace(reach=middle + slack, test_from=np.inf), budget)
        # The opposite direction can test its far part against that half, and its near part later.
        rest = anywhere._replace(test_from=horizon - middle)
        near = anywhere._replace(reach=horizon - middle + slack)
        if backward is forward:
            ahead = sweep(forward, rest, budget, half.reflected(self._mirror).settled)
            behind = ahead.reflected(self._mirror)
            early = sweep(forward, near, budget, behind.settled)
            first_forward = np.minimum(ahead.first_use, early.first_use)
            first_backward = mirrored(first_forward, self._mirror)
        else:
            behind = sweep(backward, rest, budget, half.settled)
            ahead = sweep(forward, anywhere, budget, behind.settled)
            early = sweep(backward, near, budget, ahead.settled)
            first_forward = ahead.first_use
            first_backward = np.minimum(behind.first_use, early.first_use)
        self.restrict(
            replace(
                self.domain,
                first_forward=np.maximum(self.domain.first_forward, first_forward),
                first_backward=np.maximum(self.domain.first_backward, first_backward),
            )
        )
        if self._enumerates_backward:
            return Completions(prices, threshold, ahead)
        return Completions(prices, threshold, behind, outlook)

    def enumerate(
        self,
        completions: Completions,
        tie_weights: NDArray[np.int64] | None,
        limit: int,
        budget: Budget,
        widest_tie: float = np.inf,
    ) -> Paths:
        """Return the elementary paths within the threshold, the cheapest for each set of items.

        Without `tie_weights`, which rank paths of equal cost, all paths are returned. Costs that
        differ by more than `widest_tie` are never equal. Raises `OverBudgetError` if enumeration
        takes more than `limit` partial paths.
        """
        prices, threshold, opposite, outlook = completions
        # Two vertices of one item may differ in the latency that they cannot avoid.
        cost, graph = self.network.cost + self._layout.least_latency, self._forward
        weights = np.zeros(cost.shape, np.int64) if tie_weights is None else tie_weights
        if self._enumerates_backward:
            cost, weights, graph = cost.T.copy(), weights.T.copy(), self._backward
        cost = order_dependent(cost, self.network.items)
        ranking = Ranking(cost, weights, tie_weights is None, float(widest_tie))
        direction = self._direction(graph, prices, outlook)
        paths = enumerate_paths(direction, opposite.settled, ranking, threshold, limit, budget)
        return reversed_paths(paths) if self._enumerates_backward else paths

    def costs(self, paths: Paths) -> Floats:
        """Return the paths' true costs; infinite for those outside the domain or the ng rule."""
        return self._walk(paths, np.empty((0, 0)))

    def timetable(self, paths: Paths) -> Floats:
        """Return the first resource at each visit, in the shape of `paths`."""
        times = np.zeros(paths.shape)
        self._walk(paths, times)
        return times

    def _walk(self, paths: Paths, times: Floats) -> Floats:
        totals, state = np.empty(len(paths)), np.empty((self._layout.size, 1))
        walk(self._forward, self._true_costs, paths, state, totals, times)
        raise_faults(self._forward.custom)
        return totals

    @property
    def _relaxing(self) -> bool:
        return self._layout.essential < self._layout.size and self._credit > 0

    def _search(
        self,
        prices: Prices,
        threshold: float,
        count: int,
        stage: Stage,
        budget: Budget,
        resources: int,
    ) -> Found:
        sparse = prices
        # Day costs make long arcs worth while, and no arc cost shows which.
        if stage.neighbours and self.network.shifts is None:
            sparse = prices._replace(arcs=self._sparse(prices.arcs, stage.neighbours))
        if stage.guided and self._layout.bounded():
            # An outlook is a better guide, but does not keep the labels few.
            stage, sparse = Stage(bucket_size=BEAM), prices
        searched = prices if stage.guided else sparse
        outlook = self._outlook(searched, budget)
        # With an outlook, few paths dominate, so all that are cheap enough would be made.
        deepening = outlook.thresholds(threshold) if outlook and stage == EXACT else [threshold]
        directions = self._directions(searched, resources, outlook)
        rough = self._directions(sparse, resources, outlook) if stage.guided else directions
        for limit in deepening:
            found = self._label(directions, rough, limit, count, stage, budget)
            if len(found.costs):
                break
        return found

    def _label(
        self,
        directions: tuple[Direction, Direction],
        rough: tuple[Direction, Direction],
        threshold: float,
        count: int,
        stage: Stage,
        budget: Budget,
    ) -> Found:
        forward, backward = directions
        reach = min(self._middle(forward is backward), float(stage.reach))
        rules = Rules(reach, np.inf, threshold, stage.bucket_size)
        if stage.guided:
            ahead, behind = self._guided_halves(forward, backward, rules, rough, budget)
        else:
            ahead, behind = self._halves(forward, backward, rules, budget)
        if stage == EXACT:
            self._guide.exact_work = ahead.work + behind.work * (forward is not backward)

        twice = forward is backward
        paths, costs = cheapest_paths(forward, rules, ahead, behind, count << twice, budget)
        if twice:
            paths = lower_end_first(paths, self._mirror)
        keep = first_occurrences(paths)[:count]
        bound = float(costs[0]) if len(costs) else threshold
        return Found(paths[keep], costs[keep], bound if stage == EXACT else -np.inf)

    def _halves(
        self,
        forward: Direction,
        backward: Direction,
        rules: Rules,
        budget: Budget,
        guides: tuple[Settled | None, Settled | None] = (None, None),
    ) -> tuple[Sweep, Sweep]:
        """Label from both ends to the middle. `guides` are what each direction's test joins."""
        graph, middle = forward.graph, rules.reach
        if forward is backward and self._bidirectional:
            half = rules._replace(reach=middle + graph.tolerance)
            ahead = sweep(forward, half, budget, guides[0])
            return ahead, ahead.reflected(self._mirror)
        rest = graph.horizon - middle + graph.tolerance if self._bidirectional else -1.0
        behind, ahead = side_by_side(
            self._executor if self._bidirectional else None,
            [
                partial(sweep, backward, rules._replace(reach=rest), budget, guides[1]),
                partial(sweep, forward, rules, budget, guides[0]),
            ],
        )
        self._balance(ahead.work, behind.work)
        return ahead, behind

    def _guided_halves(
        self,
        forward: Direction,
        backward: Direction,
        rules: Rules,
        rough: tuple[Direction, Direction],
        budget: Budget,
    ) -> tuple[Sweep, Sweep]:
        whole, once = rules._replace(reach=np.inf), rough[0] is rough[1]
        tasks = [partial(sweep, direction, whole, budget) for direction in rough[: 2 - once]]
        first, *second = side_by_side(self._executor, tasks)
        guides = (first.reflected(self._mirror) if once else second[0]).settled, first.settled
        guided = self._guide.rules(rules, rough[0], first)
        ahead, behind = self._halves(forward, backward, guided, budget, guides)
        work = ahead.work + behind.work * (forward is not backward)
        self._guide.record(sum(part.work for part in (first, *second)), work)
        return ahead, behind

    def _sparse(self, arcs: Floats, neighbours: int) -> Floats:
        """Return the arc costs, infinite for those that a heuristic stage skips."""
        delay = self.network.typical_delay
        if neighbours not in self._nearest:
            self._nearest[neighbours] = among_cheapest(self._true_costs.arc + delay, neighbours)
        usable = np.where(self._forward.ceiling >= 0, arcs + delay, np.inf)
        keep = self._nearest[neighbours] | among_cheapest(usable, neighbours)
        return np.where(keep, arcs, np.inf)

    def _outlook(self, prices: Prices, budget: Budget) -> Outlook | None:
        if not (bounded := self._layout.bounded()):
            return None
        arcs = np.where(self._forward.ceiling >= 0, prices.arcs, np.inf)
        return Outlook(bounded, arcs, prices.weight, budget)

    def _directions(
        self, prices: Prices, resources: int, outlook: Outlook | None = None
    ) -> tuple[Direction, Direction]:
        """Return both directions; they are one object where a path costs what its reverse does."""
        forward = self._direction(first_resources(self._forward, resources), prices, outlook)
        if self._symmetric and is_mirrored(prices.arcs, self._mirror):
            return forward, forward
        return forward, self._direction(first_resources(self._backward, resources), prices)

    def _direction(self, graph: Graph, prices: Prices, outlook: Outlook | None = None) -> Direction:
        rates = np.zeros((2, self.network.size))
        if (shifts := self.network.shifts) is not None:
            rates[:, 1:] = prices.weight * np.array([shifts.cost_per_day, shifts.late_cost])[:, 1:]
        graph = graph._replace(cost_weight=prices.weight)
        if outlook is not None:
            graph = graph._replace(outlook=outlook.table)
        arcs = prices.arcs
        if graph.latency_row:
            arcs = arcs + prices.weight * self._layout.least_latency
        return Direction(graph, build_costs(graph, arcs, *rates), prices.counters)

    def _middle(self, symmetric: bool) -> float:
        if not self._bidirectional:
            return float(self._forward.span[0])
        return self._forward.horizon * (0.5 if symmetric else self._midpoint)

    def _balance(self, forward_work: int, backward_work: int) -> None:
        """Move the midpoint towards the direction that did more work."""
        step = MIDPOINT_STEP * min(self._midpoint, 1 - self._midpoint)
        forward_work *= 1 if self.network.latency is None else LATENCY_HANDICAP
        imbalance = np.clip(np.log2(backward_work / forward_work), -2, 2)
        self._midpoint = float(np.clip(self._midpoint + step * imbalance, 0.02, 0.98))


def among_cheapest(costs: Floats, count: int) -> NDArray[np.bool_]:
    """Mark the arcs at vertex 0, and those among the `count` cheapest at either end."""
    rank = min(count, len(costs) - 1)
    marked = costs <= np.partition(costs, rank, axis=1)[:, rank, None]
    marked |= costs <= np.partition(costs, rank, axis=0)[rank]
    marked[0] = marked[:, 0] = True
    return marked
