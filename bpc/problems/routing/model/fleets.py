"""The fleets of a routing problem: one for each vehicle type, and one for each lock."""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bpc.problems.routing.model.draft import Draft
from bpc.problems.routing.model.scales import Scales
from bpc.problems.routing.problem import RoutingProblem
from bpc.problems.routing.vehicles import VehicleType


class Crew(NamedTuple):
    """Vehicles of one type whose routes all begin with the `locked` nodes."""

    kind: VehicleType
    locked: tuple[int, ...] = ()


def crews(problem: RoutingProblem) -> list[Crew]:
    """Return the vehicles of each type that are left over, and then one for each lock."""
    if not problem.locked:
        return [Crew(kind) for kind in problem.fleet]
    locks = [tuple(map(problem.nodes.__getitem__, lock.visits)) for lock in problem.locked]
    taken = {node for nodes in locks for node in nodes}
    taken.update(member for group in problem.groups if taken & set(group) for member in group)
    counts, result = Counter(lock.vehicle for lock in problem.locked), []
    free = {
        kind.name: {c for c in range(1, problem.customers + 1) if kind.serves(c)} - taken
        for kind in problem.fleet
    }
    for kind in problem.fleet:
        fewest = max(kind.min_count - counts[kind.name], 0)
        most = kind.max_count and max(kind.max_count - counts[kind.name], 0)
        result.append(
            Crew(replace(kind, min_count=fewest, max_count=most, customers=free[kind.name]))
        )
    kinds = {kind.name: kind for kind in problem.fleet}
    for lock, nodes in zip(problem.locked, locks, strict=True):
        kind = kinds[lock.vehicle]
        own = {node for node in nodes if node not in kind.reload_at and kind.serves(node)}
        allowed = own if lock.complete else own | free[kind.name]
        result.append(Crew(replace(kind, min_count=1, max_count=1, customers=allowed), nodes))
    return result


def draft_of(problem: RoutingProblem, crew: Crew, scales: Scales) -> Draft:
    """Return a crew's draft, whose arcs keep its locked places first and in order.

    Arcs may skip a locked customer, so that a heuristic can take it out and put it back. No
    solution uses them, since no other vehicle may serve that customer.
    """
    draft = Draft(problem, crew.kind, scales, crew.locked)
    if locked := draft.vertices.locked:
        ranks = np.full(draft.vertices.places, len(locked))
        ranks[locked], ranks[0] = range(len(locked)), -1
        rank = ranks[draft.vertices.place]
        forbidden = rank[:, None] > rank
        for own, place in enumerate(locked):
            if place > problem.customers:
                forbidden |= (rank[:, None] == own - 1) & (rank == own + 1)
        forbidden[:, 0] = False
        draft.cost[forbidden] = np.inf
    return draft
