"""The vertices of a vehicle type's network, and what each stands for."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bpc.problems.routing.check.timing import timetable
from bpc.problems.routing.problem import RoutingProblem
from bpc.problems.routing.vehicles import VehicleType

# Where the driver rests on the way to a vertex: not at all, on arrival, or before setting out.
NO_REST, ON_ARRIVAL, BEFORE_LEAVING = range(3)
ANY_WINDOW = -1


class Vertex(NamedTuple):
    """One way to visit a `place`: the start, a customer, or a depot at which to reload."""

    place: int
    window: int = ANY_WINDOW
    rest: int = NO_REST


def chooses_departure(problem: RoutingProblem) -> bool:
    """Whether a route may have to leave later than it could, which rules out windows."""
    lasts = any(kind.max_duration is not None or kind.time_cost for kind in problem.fleet)
    return problem.release is not None or (lasts and problem.has_waiting)


class Vertices:
    """Vertex p is the first way to visit place p. Further ways follow.

    Place 0 is the start and the end, and place j is customer j. Then come the depots for reloading,
    and one more for each reload among the `locked` nodes.

    Attributes
    ----------
    place, window, rest
        Those of each `Vertex`.
    nodes
        The problem's node of each vertex; for vertex 0, the start.
    places
        Their number.
    locked
        The places with which every route begins.
    is_reload, reloads
        The vertices at which the vehicle reloads, as a mask and by their numbers.
    """

    def __init__(self, problem: RoutingProblem, kind: VehicleType, locked: Sequence[int]) -> None:
        self._problem, self._kind = problem, kind
        nodes = [kind.ends[0], *range(1, problem.customers + 1), *kind.reload_at]
        self.locked = []
        for node in locked:
            self.locked.append(len(nodes) if node in kind.reload_at else node)
            nodes += [node] * (node in kind.reload_at)
        # A path must say which window it uses, unless that is always the first still open.
        several = problem.several_windows if chooses_departure(problem) else {}
        ways = [
            [
                Vertex(place, window, rest)
                for rest in range(3 if kind.rest and place else 1)
                for window in (range(len(several[node])) if node in several else [ANY_WINDOW])
            ]
            for place, node in enumerate(nodes)
        ]
        vertices = [*(own[0] for own in ways), *(way for own in ways for way in own[1:])]
        self._numbers = {vertex: number for number, vertex in enumerate(vertices)}
        self.places, self._several = len(nodes), several
        self.place, self.window, self.rest = np.array(vertices).T.copy()
        self.nodes: NDArray[np.int64] = np.array(nodes)[self.place]
        self.is_reload: NDArray[np.bool_] = self.place > problem.customers
        self.reloads: list[int] = np.flatnonzero(self.is_reload).tolist()

    def __len__(self) -> int:
        return len(self.nodes)

    def among(self, places: Iterable[int]) -> NDArray[np.bool_]:
        """Mark the vertices of some places."""
        return np.isin(self.place, list(places))

    def path(self, visits: list[int]) -> tuple[int, ...]:
        """Return the vertices of a valid route through some nodes, with its best timetable."""
        problem, kind = self._problem, self._kind
        reloads = {node: problem.customers + 1 + k for k, node in enumerate(kind.reload_at)}
        later = (reloads.get(node, node) for node in visits[len(self.locked) :])
        places = [*self.locked, *later]
        if len(self) == self.places:
            return tuple(places)
        table = timetable(problem, kind, [kind.ends[0], *visits, kind.ends[1]])
        rested = table.leaves_rested
        path, before = list[int](), table.times[0]
        for timed in table.times[1:-1]:
            stop, rest = timed.event.stop, BEFORE_LEAVING if rested and not path else NO_REST
            if before.event.is_break:
                rest = ON_ARRIVAL if before.event.stop == stop else BEFORE_LEAVING
            if not timed.event.is_break:
                window = timed.window if visits[stop - 1] in self._several else ANY_WINDOW
                path.append(self._numbers[Vertex(places[stop - 1], window, rest)])
            before = timed
        return tuple(path)
