"""The first level: a tour for each set of satellites, and what the trucks on them deliver.

Satellites count from 0 here. Tour t visits the set whose bit mask is t + 1.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

import numpy as np

from bpc.framework.checks import allowance
from bpc.framework.numbers import Floats, decimal_factor
from bpc.problems.two_echelon.problem import TwoEchelonProblem

ROUNDING = 1e-9  # a load that exceeds whole vehicles by less than this share of one needs no more
_NONE = math.inf, list[int]()


def vehicles_for(load: float, capacity: float) -> int:
    """Return how many vehicles a load needs at least."""
    return max(math.ceil(load / capacity - ROUNDING), 1) if load > 0 else 0


def usable_room(problem: TwoEchelonProblem, limit: float | None) -> float:
    """Return the most goods that the check lets a limit pass: it forgives at both levels."""
    if limit is None:
        return math.inf
    limits = [problem.capacity, problem.truck_capacity, *problem.satellite_capacity]
    exact = decimal_factor(problem.demand, [each or 0 for each in limits]) is not None
    return limit if exact else limit + (1 + problem.satellites) * allowance(limit)


def tour_of(satellites: Iterable[int]) -> int:
    """Return the tour that visits just these satellites."""
    return sum(1 << satellite for satellite in satellites) - 1


class Trucks:
    """The trucks of a problem, and every tour that is worth driving.

    Attributes
    ----------
    capacity
        What a truck can usefully carry. It is positive.
    most
        The most trucks.
    members
        Whether a tour visits a satellite, shape (tours, satellites).
    orders, costs
        The cheapest order of each tour, and its cost, which is infinite if no order has its arcs.
        A larger set may be cheaper, so a truck may pass a satellite and leave nothing.
    """

    def __init__(self, problem: TwoEchelonProblem) -> None:
        total, limit = float(problem.demand.sum()), problem.truck_capacity
        self._limit = limit
        self.capacity = min(usable_room(problem, limit) or total, total) or 1.0
        self.most = math.inf if problem.max_trucks is None else problem.max_trucks
        if limit == 0:
            self.most = 0
        masks = np.arange(1, 1 << problem.satellites)
        self.members = (masks[:, None] >> np.arange(problem.satellites)) & 1 > 0
        nodes = [*problem.satellite_nodes.values(), 0]
        lengths, self.orders = _cheapest_orders(problem.distance[np.ix_(nodes, nodes)])
        np.multiply(lengths, problem.truck_distance_cost, out=lengths, where=np.isfinite(lengths))
        self.costs = problem.truck_fixed_cost + lengths
        self._prices: list[float] = self.costs.tolist()

    def meeting(self, tour: int) -> list[int]:
        """Return the tours that share a satellite with this one."""
        return np.flatnonzero(self.members[:, self.members[tour]].any(axis=1)).tolist()

    def deliveries(
        self, counts: Sequence[float], loads: Sequence[Fraction]
    ) -> Iterator[tuple[int, list[Fraction]]]:
        """Yield each truck's tour and deliveries, which add up to the loads if any do.

        This is a maximum flow in exact numbers, so that the check finds no rounding error.
        """
        import networkx as nx

        room = sum(loads) if self._limit is None else Fraction(repr(self._limit))
        driven = {tour: round(count) for tour, count in enumerate(counts) if count > 0.5}
        graph = nx.DiGraph()
        graph.add_node("depot")
        for satellite, load in enumerate(loads):
            graph.add_edge(("satellite", satellite), "customers", capacity=load)
        for tour, count in driven.items():
            graph.add_edge("depot", tour, capacity=count * room)
            graph.add_edges_from((tour, ("satellite", stop)) for stop in self.orders[tour])
        method = nx.algorithms.flow.edmonds_karp  # the default's flow depends on hashes
        _, flow = nx.maximum_flow(graph, "depot", "customers", flow_func=method)
        for tour, count in driven.items():
            left = [flow[tour]["satellite", stop] for stop in self.orders[tour]]
            for _ in range(count):
                amounts: list[Fraction] = []
                for index, wanted in enumerate(left):
                    amounts.append(Fraction(min(wanted, room - sum(amounts))))
                    left[index] -= amounts[-1]
                yield tour, amounts

    def supply(self, loads: Sequence[float]) -> tuple[float, list[int]]:
        """Return the cost and the tours of a good way to bring the loads; infinite if none is seen.

        The satellites are put in a row and cut into runs. Within a run each truck leaves full but
        the last, so one single run needs the fewest trucks of all.
        """
        served = [satellite for satellite, load in enumerate(loads) if load > 0]
        order = self.orders[tour_of(served)] if served else ()

        return min(self._cut(order, loads), self._cut(order[::-1], loads))

    def counts(self, tours: Iterable[int]) -> list[float]:
        """Return how many trucks drive each tour."""
        counts = Counter(tours)
        return [float(counts[tour]) for tour in range(len(self.costs))]

    def _cut(self, row: Sequence[int], loads: Sequence[float]) -> tuple[float, list[int]]:
        # The cheapest way to supply the first so many satellites, by the number of trucks.
        best: list[dict[int, tuple[float, list[int]]]] = [{0: (0.0, [])}, *({} for _ in row)]
        for start in range(len(row)):
            for end, tours in enumerate(self._runs(row[start:], loads), start + 1):
                price = sum(self._prices[tour] for tour in tours)
                for before, (cost, earlier) in best[start].items():
                    trucks = before + len(tours)
                    if trucks <= self.most and cost + price < best[end].get(trucks, _NONE)[0]:
                        best[end][trucks] = cost + price, earlier + tours
        return min(best[-1].values(), default=_NONE)

    def _runs(self, row: Sequence[int], loads: Sequence[float]) -> Iterator[list[int]]:
        """Yield the tours that supply the first satellite, the first two, and so on."""
        masks, before = list[int](), 0.0
        for satellite in row:
            first = int(before / self.capacity + ROUNDING)
            before += loads[satellite]
            last = max(vehicles_for(before, self.capacity), first + 1)
            masks += [0] * (last - len(masks))
            for truck in range(first, last):
                masks[truck] |= 1 << satellite
            yield [mask - 1 for mask in masks]


def _cheapest_orders(distance: Floats) -> tuple[Floats, list[tuple[int, ...]]]:
    """Solve a TSP on each set of satellites, by Held and Karp. The depot is the last node."""
    count = len(distance) - 1
    satellites, between = np.arange(count), distance[:-1, :-1]
    # The shortest path from the depot through a set, by its last stop; and the stop before that.
    length = np.full((1 << count, count), np.inf)
    previous = np.zeros(length.shape, np.int64)
    length[1 << satellites, satellites] = distance[-1, :-1]
    lengths, orders = [], []
    for mask in range(1, 1 << count):
        fresh = satellites[(mask >> satellites) & 1 == 0]
        extended = length[mask, :, None] + between[:, fresh]
        length[mask | 1 << fresh, fresh] = extended.min(axis=0)
        previous[mask | 1 << fresh, fresh] = extended.argmin(axis=0)

        closed = length[mask] + distance[:-1, -1]
        order, left, last = [], mask, int(closed.argmin())
        if closed[last] == np.inf:
            order, left = np.setdiff1d(satellites, fresh).tolist(), 0
        while left:
            order.append(last)
            left, last = left ^ 1 << last, int(previous[left, last])
        lengths.append(closed.min())
        orders.append(tuple(order[::-1]))
    return np.array(lengths), orders
