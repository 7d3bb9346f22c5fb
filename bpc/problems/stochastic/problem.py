"""Customers whose service takes a time that is known only on arrival."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from numpy.typing import ArrayLike

from bpc.framework import InputError, Problem
from bpc.framework.inputs import Array, Nodes, Span, listed, number, whole_number
from bpc.problems.stochastic.simulation import simulated_costs

TOLERANCE = 1e-9  # of the sum of a customer's probabilities

Distribution = tuple[tuple[float, float], ...]


@dataclass(frozen=True, eq=False, init=False, repr=False)
class StochasticProblem(Problem):
    """Routes are fixed in advance, at least cost of travel and expected trips home.

    Node 0 is the depot, and the others are the customers. A vehicle leaves with `working_time`
    left. Travel uses that up, but never below 0. If a service takes longer than what is left, the
    route pays for the way to the depot and back. After the service it then has `working_time` less
    the way from the depot and less the service, but not below 0. The way home never fails.

    Parameters
    ----------
    travel_cost
        A square matrix over all nodes. It need not be symmetric or obey the triangle inequality.
        Infinity or a NumPy mask means that there is no arc, but those at the depot must exist.
    vehicles
        There are exactly so many routes.
    working_time
        What a vehicle has when it leaves the depot.
    service_times
        For each customer, the pairs of a time and its probability. Customers are independent.
    travel_time
        A matrix like `travel_cost`, which is the default. All times may be time spans.
    coordinates
        Shape (nodes, 2), for plots only.
    name
        Shown in results.
    notes
        Remarks on the input. Results repeat them.

    Raises
    ------
    InputError
        If a value is not valid. Valid data that admit no solution are not an error.
    """

    travel_cost: Array
    vehicles: int
    working_time: float
    service_times: tuple[Distribution, ...]
    travel_time: Array
    coordinates: Array | None
    name: str
    notes: tuple[str, ...]

    def __init__(
        self,
        travel_cost: ArrayLike,
        *,
        vehicles: int,
        working_time: float | Span,
        service_times: Sequence[Iterable[Sequence[Any]]],
        travel_time: ArrayLike | None = None,
        coordinates: ArrayLike | None = None,
        name: str = "",
        notes: Iterable[str] = (),
    ) -> None:
        nodes = Nodes(travel_cost, "travel_cost", notes=notes)
        rows = listed(nodes.labels.rows(service_times, "service_times", 1), "service_times")
        if len(rows) != nodes.size - 1:
            raise InputError(
                f"service_times must have {nodes.size - 1} entries, one for each customer and none "
                f"for the depot, but has {len(rows)}"
            )
        vars(self).update(
            travel_time=nodes.travel_time(travel_time),
            travel_cost=nodes.distance,
            vehicles=whole_number(vehicles, "vehicles", least=1),
            working_time=number(nodes.times.spans(working_time, "working_time"), "working_time"),
            service_times=tuple(
                _distribution(nodes, row, f"service_times[{k}]") for k, row in enumerate(rows)
            ),
            coordinates=nodes.coordinates(coordinates),
            name=str(name),
            notes=nodes.notes(),
        )
        for customer in range(1, nodes.size):
            if self.travel_cost[0, customer] + self.travel_cost[customer, 0] == math.inf:
                raise InputError(
                    f"customer {customer} lacks an arc from or to the depot, which a vehicle needs "
                    "if it runs out of time there"
                )

    @property
    def customers(self) -> int:
        """The number of customers."""
        return len(self.service_times)

    def with_mean_times(self) -> "StochasticProblem":
        """Return the problem in which each service always takes its mean time."""
        means = (math.fsum(time * chance for time, chance in own) for own in self.service_times)
        return replace(self, service_times=tuple(((round(mean, 12), 1),) for mean in means))

    def simulate(self, routes: Iterable[Any], days: int = 10_000, seed: int = 0) -> Array:
        """Drive routes on many days with random service times, and return each day's cost.

        Parameters
        ----------
        routes
            Each is a `Route`, or a list of customers.
        days
            The number of days.
        seed
            Selects the service times.
        """
        days, seed = whole_number(days, "days", least=1), whole_number(seed, "seed")
        paths = [listed(getattr(own, "visits", own), "a route") for own in listed(routes, "routes")]
        for visit in (visit for path in paths for visit in path):
            if visit not in range(1, self.customers + 1):
                raise InputError(f"routes: there is no customer {visit!r}")
        travel = self.travel_cost, self.travel_time
        return simulated_costs(*travel, self.working_time, self.service_times, paths, days, seed)

    def __repr__(self) -> str:
        return f"StochasticProblem(name={self.name!r}, customers={self.customers})"


def _distribution(nodes: Nodes, values: Any, place: str) -> Distribution:
    chances: dict[float, float] = defaultdict(float)
    for index, entry in enumerate(listed(values, place)):
        here = f"{place}[{index}]"
        if len(pair := listed(entry, here)) != 2:
            raise InputError(
                f"{here} must be a time and its probability, but has {len(pair)} entries"
            )
        time = number(nodes.times.spans(pair[0], here), f"{here}: the time")
        chances[time] += number(pair[1], f"{here}: the probability", most=1)
    if abs((total := math.fsum(chances.values())) - 1) > TOLERANCE:
        raise InputError(f"{place}: the probabilities must add up to 1, not {total:.12g}")
    return tuple(sorted((time, min(chance, 1.0)) for time, chance in chances.items() if chance))
