"""The public face of the search: cooling runs, and a strategy that combines them."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from bpc.engine.formulation import Formulation, Tour, cost_terms
from bpc.engine.heuristic.annealer import Annealer
from bpc.engine.heuristic.population import Population, crossover, splice
from bpc.engine.heuristic.records import pooled_tours
from bpc.engine.heuristic.state import Settings

ELITE_TOURS = 3000
LONGEST_RUN = 3000  # Iterations for each item.
LONGEST_FIRST_RUN = 15_000  # Iterations; a run that is stopped while hot gives a poor solution.
CHILD_HEAT = (0.03, 0.25)  # The range of a child's heat; problems differ in what suits them.


class Breeding(NamedTuple):
    """How runs are combined."""

    founders: int = 6  # Runs from scratch that begin a population, which holds as many solutions.
    later_founders: int = 6  # Those of each further population.
    crowd: int = 750  # Founders times items at most: a large problem needs its time for one.
    spacing: float = 0.06  # Members differ in more than this share of their edges.
    run_length: int = 50  # Iterations for each item, at first.
    growth: float = 1.1  # Of that, whenever a run does not beat the population's best.
    patience: int = 12  # Runs in a row without such a gain, after which a new population begins.
    splice_rate: float = 0.0  # How often the parents change over on a day, and not in a region.


# Plans under shifts fall into many families, and a few members soon all belong to one of them.
UNDER_SHIFTS, MOST_JOBS = Breeding(12, 16, 3300, 0.3, 15, 1.002, 400, 0.8), 400


def _breeding(formulation: Formulation) -> Breeding:
    networks = [fleet.network for fleet in formulation.fleets]
    alike = all(own.shifts and np.array_equal(own.items, networks[0].items) for own in networks)
    return UNDER_SHIFTS if alike and formulation.items <= MOST_JOBS else Breeding()


def _never() -> bool:
    return False


def solution_cost(formulation: Formulation, tours: Sequence[Tour]) -> float:
    """The exact cost, which has the last word over the kernels' sums; infinite if not feasible."""
    driving, terms = Counter(tour.fleet for tour in tours), cost_terms(formulation, tours)
    fleets = enumerate(formulation.fleets)
    fits = all(fleet.minimum <= driving[f] <= fleet.maximum for f, fleet in fleets)
    return sum(terms) if fits and terms is not None else math.inf


class RuinRecreate:
    """Finds good solutions by ruin and recreate under simulated annealing.

    The same calls with the same seed give the same results, unless `should_stop` cuts one short.

    Parameters
    ----------
    formulation
        What to solve.
    seed
        Of all random choices.

    Attributes
    ----------
    best
        The cheapest feasible solution so far, or None.
    best_cost
        Its cost; infinite if there is none.
    """

    def __init__(self, formulation: Formulation, seed: int = 0) -> None:
        self.best: list[Tour] | None = None
        self.best_cost = math.inf
        self._formulation, self._size = formulation, formulation.items + 1
        self._generator = np.random.default_rng(seed % 2**64)
        self._annealer = Annealer(formulation, self._generator, Settings())
        self._breeding = breeding = _breeding(formulation)
        self._run_length = min(breeding.run_length, LONGEST_FIRST_RUN / self._size)
        self._found_population(breeding.founders)

    @property
    def work(self) -> int:
        """A repeatable measure of the work done so far, very roughly in nanoseconds."""
        return self._annealer.work

    def anneal(
        self,
        iterations: int,
        start: Sequence[Tour] | None = None,
        heat: float = 1.0,
        should_stop: Callable[[], bool] = _never,
    ) -> None:
        """Make one complete cooling run.

        Parameters
        ----------
        iterations
            How often to ruin and recreate.
        start
            Routes to begin with. They may be infeasible; missing items are inserted.
        heat
            Scales the starting temperature. About 0.05 keeps the outline of `start`;
            0 accepts nothing worse.
        should_stop
            Polled every few hundredths of a second; the run ends when it returns True.
        """

        def poll() -> bool:
            # A first solution is worth having before a long run ends.
            if self.best is None and (first := self._annealer.best_of_run()) is not None:
                self._keep_if_best(first)
            return should_stop()

        try:
            self._annealer.run(max(int(iterations), 0), start or [], heat, poll)
        finally:  # `should_stop` may raise, and a long run has much to lose
            if (tours := self._annealer.best_of_run()) is not None:
                self.offer(tours)

    def improve(
        self,
        effort: int,
        should_stop: Callable[[], bool] = _never,
        heat: tuple[float, float] = CHILD_HEAT,
    ) -> None:
        """Make short runs, from scratch and from crossovers, going on where the last call ended.

        Parameters
        ----------
        effort
            About the number of iterations to spend.
        should_stop
            As for `anneal`.
        heat
            The range from which a crossover's heat is drawn.
        """
        remaining = effort
        while remaining > 0:
            iterations = min(int(self._run_length * self._size), effort)
            self._breed(iterations, should_stop, heat)
            remaining -= iterations
            if should_stop():
                return

    def offer(self, tours: Sequence[Tour]) -> None:
        """Take in a solution found elsewhere.

        Parameters
        ----------
        tours
            Its routes. A solution that is not feasible is ignored.
        """
        tours = [Tour(fleet, tuple(visits)) for fleet, visits in tours if len(visits)]
        cost = self._keep_if_best(tours)
        if cost < math.inf:
            self._population.add(tours, cost)

    def elite_tours(self) -> list[Tour]:
        """Return distinct feasible routes of good solutions, those of the best first."""
        members = [tour for member in self._population.members for tour in member.tours]
        pooled = pooled_tours(self._annealer.data, self._annealer.records, ELITE_TOURS)
        return list(dict.fromkeys([*(self.best or []), *members, *pooled]))

    def _keep_if_best(self, tours: list[Tour]) -> float:
        cost = solution_cost(self._formulation, tours)
        if cost < self.best_cost:
            self.best, self.best_cost = tours, cost
        return cost

    def _found_population(self, founders: int) -> None:
        self._founders = min(max(self._breeding.crowd // self._size, 1), founders)
        self._population = Population(self._formulation, self._founders, self._breeding.spacing)
        self._runs = 0
        self._failures = 0

    def _breed(
        self, iterations: int, should_stop: Callable[[], bool], heats: tuple[float, float]
    ) -> None:
        """Make one run for the population."""
        population, generator, breeding = self._population, self._generator, self._breeding
        leader = population.best_cost
        self._runs += 1
        founding = self._founders > 1 and self._runs <= self._founders
        if founding or not population.members:
            self.anneal(iterations, should_stop=should_stop)
        else:
            (host, donor), near = population.parents(generator), self._annealer.data.neighbours
            if breeding.splice_rate and host and generator.random() < breeding.splice_rate:
                child = splice(self._formulation, host, donor, generator)
            else:
                child = crossover(self._formulation, host, donor, near, generator)
            heat = math.exp(generator.uniform(*np.log(heats)))
            self.anneal(iterations, child, heat, should_stop)

        if population.best_cost < leader or self._runs <= self._founders:
            self._failures = 0
            return
        self._failures += 1
        self._run_length = min(breeding.growth * self._run_length, LONGEST_RUN)
        if self._failures >= breeding.patience:
            self._found_population(breeding.later_founders)
