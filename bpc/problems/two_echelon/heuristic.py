"""Solutions from a search over how many vehicles each satellite has."""

import math
from collections.abc import Iterator, Sequence
from itertools import count, permutations
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from bpc.framework import Fleet, Formulation, Tour
from bpc.problems.two_echelon.placement import Placement
from bpc.problems.two_echelon.problem import TwoEchelonProblem
from bpc.problems.two_echelon.trucks import Trucks, vehicles_for
from pricing import Network, Resource

if TYPE_CHECKING:
    from bpc.framework import State

Counts = tuple[int, ...]  # the most vehicles at each satellite

TRIAL_EFFORT, FULL_EFFORT = 40, 300  # iterations for each customer
FULL_SIZE = 50  # customers; a smaller problem needs less effort for each
TRIALS, FINALISTS = 24, 3
ALONE_LAPS = 2  # doublings of the effort, when no LP will follow
HEAT = 0.3  # of a run that starts from known routes


class VehicleShifting:
    """Given the vehicles of each satellite, what remains is nearly a multi-depot problem.

    Ruin and recreate solves that without regard to the trucks, and `Placement` adds them. At first
    vehicles are shifted between satellites one by one; later the LP suggests their numbers.
    """

    def __init__(self, problem: TwoEchelonProblem, trucks: Trucks) -> None:
        self._problem, self._trucks = problem, trucks
        self._capacity = problem.capacity or float(problem.demand.sum()) or 1.0
        self._room = np.array([math.inf if r is None else r for r in problem.satellite_capacity])
        self._tried: dict[Counts, tuple[float, Sequence[Tour]]] = {}
        self._polished: set[Counts] = set()
        self._work = 0

    def improve(self, state: "State") -> None:
        """Find a first solution, or try the LP's numbers of vehicles if they are new."""
        share = state.parameters.heuristic_share
        if state.alone:
            self._begin(state)
            for lap in count(1):
                if not (state.best and state.best.tours):
                    break
                if lap > ALONE_LAPS and state.parameters.time_limit is None:
                    break
                self._explore(state, FULL_EFFORT << min(lap, ALONE_LAPS))
        elif share and not state.tours:
            self._begin(state)
            self._work = 0
        elif share and self._work <= share * state.work:
            routes = state.flows[:, 0].sum(axis=1)
            counts = self._spread(state, routes, math.ceil(routes.sum() - 1e-6))
            if counts not in self._polished:
                self._polish(state, counts, FULL_EFFORT)

    def _begin(self, state: "State") -> None:
        satellites, total = self._problem.satellites, float(self._problem.demand.sum())
        useful = np.ceil(self._room / self._capacity)
        for wish in (np.ones(satellites), *np.eye(satellites)):
            fewest = vehicles_for(total, self._capacity)
            for needed in range(fewest, fewest + satellites):
                counts = self._spread(state, wish, needed, useful)
                if np.minimum(np.multiply(counts, self._capacity), self._room).sum() >= total:
                    break
            counts = self._spread(state, wish, sum(counts) * 9 // 8 + 1, useful)
            if counts not in self._tried:
                self._try(state, counts, ())
        self._explore(state, FULL_EFFORT)

    def _explore(self, state: "State", effort: int) -> None:
        """Try untried neighbours of the best outcomes briefly, and then the best at length."""
        for _ in range(TRIALS):
            ranked = sorted(self._tried.values(), key=lambda outcome: outcome[0])[:FINALISTS]
            fresh = (
                (counts, tours)
                for _, tours in ranked
                for counts in self._shifted(state, tours)
                if counts not in self._tried
            )
            if (trial := next(fresh, None)) is None:
                break
            self._try(state, *trial)
        for counts in sorted(self._tried, key=lambda key: self._tried[key][0])[:FINALISTS]:
            self._polish(state, counts, effort)

    def _spread(
        self, state: "State", wish: np.ndarray, vehicles: int, useful: ArrayLike = math.inf
    ) -> Counts:
        """Share out the vehicles in proportion to a wish, as far as the limits allow."""
        most = np.minimum([fleet.maximum for fleet in state.formulation.fleets], useful)
        vehicles = min(vehicles, int(most.sum()), self._problem.max_vehicles or vehicles)
        counts, due = np.zeros(len(most), np.int64), wish / wish.sum() * vehicles
        for _ in range(vehicles):
            counts[np.where(counts < most, due - counts, -np.inf).argmax()] += 1
        return tuple(counts.tolist())

    def _shifted(self, state: "State", tours: Sequence[Tour]) -> Iterator[Counts]:
        """Yield the routes' own numbers of vehicles, and those with one more or one shifted."""
        unit = np.eye(self._problem.satellites)
        used = unit[[tour.fleet for tour in tours]].sum(axis=0)
        sites = np.flatnonzero(used)
        within = [used + unit[new] - unit[old] for old, new in permutations(sites, 2)]
        more = [used + row for row in unit]
        opened = [used + row - unit[old] for old in sites for row in unit[used == 0]]
        for wish in (used, *within, *more, *opened) if tours else ():
            yield self._spread(state, wish, int(wish.sum()))

    def _polish(self, state: "State", counts: Counts, effort: int) -> None:
        self._polished.add(counts)
        self._try(state, counts, (), effort)

    def _try(
        self, state: "State", counts: Counts, start: Sequence[Tour], effort: int = TRIAL_EFFORT
    ) -> None:
        """Route with so many vehicles at each satellite, add the trucks, and offer the plan."""
        self._tried.setdefault(counts, (math.inf, ()))
        for fleets in self._layouts(state, counts):
            if (tours := self._route(state, fleets, start, effort)) is None:
                continue
            placement = Placement(state.formulation, self._trucks, self._problem.demand, self._room)
            cost, plan = placement.complete(tours, state)
            self._work += placement.work
            if cost < state.best_cost:
                state.offer(plan)
            if cost <= self._tried[counts][0]:
                self._tried[counts] = cost, plan.tours
            if cost < math.inf:
                break

    def _layouts(self, state: "State", counts: Counts) -> Iterator[list[tuple[int, Fleet]]]:
        """Yield fleets with their satellites: as they are, then shrunk to fit the satellites."""
        networks = [fleet.network for fleet in state.formulation.fleets]
        sites = [(site, vehicles) for site, vehicles in enumerate(counts) if vehicles]
        if sites:
            yield [(site, Fleet(networks[site], 0, vehicles)) for site, vehicles in sites]
        if (np.multiply(counts, self._capacity) <= self._room).all():
            return
        # First all of a satellite's vehicles are shrunk alike, and then as few as can be.
        for alike in (True, False):
            fleets = []
            for site, vehicles in sites:
                room = min(self._room[site], vehicles * self._capacity)
                full = 0 if alike else min(int(room / self._capacity), vehicles - 1)
                rest = (room - full * self._capacity) / (vehicles - full)
                for most, capacity in ((full, self._capacity), (vehicles - full, rest)):
                    if most:
                        fleets.append(
                            (site, Fleet(self._shrunk(networks[site], capacity), 0, most))
                        )
            yield fleets

    def _shrunk(self, network: Network, capacity: float) -> Network:
        demand = self._problem.demand[: network.size]
        fits = demand <= capacity
        cost = np.where(fits[:, None] & fits, network.cost, np.inf)
        return Network(cost, [Resource.load(demand * fits, capacity)])

    def _route(
        self, state: "State", fleets: list[tuple[int, Fleet]], start: Sequence[Tour], effort: int
    ) -> list[Tour] | None:
        from bpc.framework import RuinRecreate  # not earlier, since it imports this package

        sites, customers = [site for site, _ in fleets], state.formulation.size - 1
        routing = Formulation([fleet for _, fleet in fleets], loads=state.formulation.loads)
        search = RuinRecreate(routing, int(state.random.integers(2**63)))
        iterations = effort * min(customers, customers**2 // FULL_SIZE + 1)

        def should_stop() -> bool:
            state.poll()
            return False

        if kept := [Tour(sites.index(site), visits) for site, visits in start if site in sites]:
            search.anneal(iterations, kept, HEAT, should_stop)
        else:
            search.improve(iterations, should_stop)
        self._work += search.work
        return search.best and [Tour(sites[fleet], visits) for fleet, visits in search.best]
