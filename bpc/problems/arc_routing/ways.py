"""The ways that a class of vehicles takes from one junction to another."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction

from bpc.framework.checks import written

Junction = int | str
Step = tuple[Junction, Junction, int]  # from, to, and the street's index


class Ways:
    """The cheapest way, and the fastest of those. Sums are exact, so ties are true ties."""

    def __init__(self, steps: Iterable[Step], cost: Sequence[float], time: Sequence[float]) -> None:
        import networkx as nx  # it is slow to import

        (self._cost_unit, costs), (self._time_unit, times) = _whole(cost), _whole(time)
        self._longest = sum(times) + 1
        self._graph = nx.DiGraph()
        for tail, head, street in steps:
            weight = costs[street] * self._longest + times[street]
            if weight < self._graph.get_edge_data(tail, head, {"weight": math.inf})["weight"]:
                self._graph.add_edge(tail, head, weight=weight, street=street)
        self._trees: dict[Junction, tuple[dict, dict]] = {}

    def steps(self, start: Junction, end: Junction) -> list[Step] | None:
        """Return the way street by street, or None if there is none."""
        before, weights = self._tree(start)
        if end not in weights:
            return None
        steps = []
        while end != start:
            tail = before[end][0]
            steps.append((tail, end, self._graph[tail][end]["street"]))
            end = tail
        return steps[::-1]

    def length(self, start: Junction, end: Junction) -> tuple[float, float]:
        """Return the way's cost and time, which are infinite if there is none."""
        weight = self._tree(start)[1].get(end)
        if weight is None:
            return math.inf, math.inf
        cost, time = divmod(weight, self._longest)
        return cost / self._cost_unit, time / self._time_unit

    def _tree(self, start: Junction) -> tuple[dict, dict]:
        import networkx as nx

        if start not in self._trees:
            self._graph.add_node(start)
            self._trees[start] = nx.dijkstra_predecessor_and_distance(self._graph, start)
        return self._trees[start]


def _whole(values: Sequence[float]) -> tuple[int, list[int]]:
    """Return a factor that makes numbers whole as they are written, and the products."""
    fractions = [Fraction(written(value)) for value in values]
    factor = math.lcm(*(value.denominator for value in fractions))
    return factor, [int(value * factor) for value in fractions]
