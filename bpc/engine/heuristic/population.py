"""A few good and different solutions, and their recombination."""

from bisect import bisect
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from bpc.engine.formulation import Formulation, Tour
from bpc.engine.heuristic.data import Vertices
from pricing.evaluation import start_days

# A splice falls on the day of a visit. Plans differ little on the late days, where none has a cost.
FREE_ODDS = 0.1
# So often two routes change over on an earlier day as well. Annealing seldom makes both changes,
# as either alone is dear.
TWIST_RATE = 0.8


class Member(NamedTuple):
    """A feasible solution."""

    cost: float
    tours: list[Tour]
    edges: frozenset[tuple[int, int]]


class Population:
    """The cheapest solutions seen, of which no two are nearly the same; cheapest first."""

    def __init__(self, formulation: Formulation, capacity: int, spacing: float) -> None:
        self._formulation = formulation
        self.members: list[Member] = []
        self._capacity = capacity
        self._spacing = spacing

    @property
    def best_cost(self) -> float:
        """The cost of the first member; infinite if there is none."""
        return self.members[0].cost if self.members else np.inf

    def add(self, tours: Sequence[Tour], cost: float) -> None:
        """Admit a solution in place of those it resembles, unless one of them is as cheap."""
        served = (_items_of(self._formulation, tour) for tour in tours)
        arcs = (arc for items in served for arc in pairwise((0, *items, 0)))
        edges = frozenset((i, j) if i < j else (j, i) for i, j in arcs)
        others = []
        for member in self.members:
            if len(edges - member.edges) > self._spacing * len(edges):
                others.append(member)
            elif member.cost <= cost:
                return
        others.append(Member(cost, list(tours), edges))
        self.members = sorted(others, key=lambda member: member.cost)[: self._capacity]

    def parents(self, generator: np.random.Generator) -> tuple[list[Tour], list[Tour]]:
        """Two members, likelier the cheaper; the same one twice if there is no other."""
        ranks = np.arange(len(self.members))
        drawn = np.argsort(generator.random(len(ranks)) * (ranks + 2))[:2]
        return self.members[drawn[0]].tours, self.members[drawn[-1]].tours


def crossover(
    formulation: Formulation,
    host: list[Tour],
    donor: list[Tour],
    neighbours: Vertices,
    generator: np.random.Generator,
) -> list[Tour]:
    """Graft some of the donor's routes, from one region, in place of the host's most like them.

    The child may miss items or repeat them; of repeated visits the first counts.
    """
    shared = set(host)
    served = {tour: _items_of(formulation, tour) for tour in (*host, *donor)}
    owner = {item: tour for tour in donor if tour not in shared for item in served[tour]}
    if not owner:
        return host
    centre = list(owner)[generator.integers(len(owner))]
    nearby = list(dict.fromkeys(owner[v] for v in neighbours[centre].tolist() if v in owner))
    grafts = nearby[: 1 + generator.integers(max(len(nearby) // 2, 1))]
    covered = {item for tour in grafts for item in served[tour]}
    by_overlap = sorted(host, key=lambda t: len(covered.intersection(served[t])) / len(t.visits))
    kept = by_overlap[: max(len(host) - len(grafts), 0)]

    spare = Counter({f: fleet.maximum for f, fleet in enumerate(formulation.fleets)})
    spare.subtract(tour.fleet for tour in grafts)
    child, displaced = list(grafts), []
    for tour in kept:
        if spare[tour.fleet] > 0:
            spare[tour.fleet] -= 1
            child.append(tour)
        else:
            displaced.append(tour)
    networks = [fleet.network for fleet in formulation.fleets]
    for fleet, tour in zip(spare.elements(), displaced, strict=False):
        if np.array_equal(networks[fleet].items, networks[tour.fleet].items):
            child.append(Tour(fleet, tour.visits))
    return child


def splice(
    formulation: Formulation, host: list[Tour], donor: list[Tour], generator: np.random.Generator
) -> list[Tour]:
    """Follow the host up to a random day, and the donor after it. All fleets must be alike.

    The child misses the items that the donor has served by then, and the host has not.
    """
    networks = [fleet.network for fleet in formulation.fleets]
    days = {tour: start_days(networks[tour.fleet], tour.visits) for tour in (*host, *donor)}
    assert networks[0].shifts is not None
    costly = networks[0].shifts.cost_per_day[[v for tour in host for v in tour.visits]] > 0
    odds = costly + FREE_ODDS
    last = generator.choice([day for tour in host for day in days[tour]], p=odds / odds.sum())
    heads = [Tour(tour.fleet, tour.visits[: bisect(days[tour], last)]) for tour in host]
    if len(host) > 1 and last and generator.random() < TWIST_RATE:
        (one, other), day = generator.choice(len(host), 2, replace=False), generator.integers(last)
        cut, other_cut = bisect(days[host[one]], day), bisect(days[host[other]], day)
        (fleet, own), (other_fleet, theirs) = heads[one], heads[other]
        heads[one] = Tour(fleet, own[:cut] + theirs[other_cut:])
        heads[other] = Tour(other_fleet, theirs[:other_cut] + own[cut:])
    done = {item for head in heads for item in _items_of(formulation, head)}
    tails = [
        tuple(
            v for v in tour.visits[bisect(days[tour], last) :] if networks[0].items[v] not in done
        )
        for tour in donor
    ]

    def joint(pair: tuple[int, int]) -> float:
        (fleet, head), tail = heads[pair[0]], tails[pair[1]]
        cost, end = networks[fleet].cost, head[-1] if head else 0
        return float(cost[end, tail[0]] + cost[tail[-1], 0])

    pairs = product(range(len(heads)), (k for k, tail in enumerate(tails) if tail))
    tail_of: dict[int, int] = {}
    for head, tail in sorted(pairs, key=joint):
        if head not in tail_of and tail not in tail_of.values():
            tail_of[head] = tail
    return [
        Tour(fleet, visits + (tails[tail_of[k]] if k in tail_of else ()))
        for k, (fleet, visits) in enumerate(heads)
    ]


def _items_of(formulation: Formulation, tour: Tour) -> list[int]:
    items = formulation.fleets[tour.fleet].network.items[list(tour.visits)]
    return [item for item in items.tolist() if item]
