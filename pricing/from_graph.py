"""Reads a network from a networkx graph. That library need not be installed for the rest."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from pricing.network import Floats, Network, Resource
from pricing.terms import Ends


def from_networkx(
    graph: Any,
    source: Hashable,
    target: Hashable | None = None,
    *,
    cost: str = "weight",
    resources: Mapping[str, float | str] | None = None,
) -> Network:
    """Return the network of a graph's paths from `source` to `target`, through other nodes.

    Both ends become vertex 0, and an edge from the one straight to the other is no path. All nodes
    keep their names, and the others are numbered in the graph's order.

    Parameters
    ----------
    graph
        A directed or undirected graph of networkx, without parallel edges.
    source
        The node at which paths start.
    target
        By default paths return to the source.
    cost
        The edge attribute that holds the costs.
    resources
        For each edge attribute that is consumed: a limit on its sum, or the name of a node
        attribute that holds (lower, upper) windows. An attribute that no edge has is a demand of
        the nodes between the ends, with a limit on its sum. Put the tightest first.
    """
    target = source if target is None else target
    if graph.is_multigraph():
        raise ValueError("graph: parallel edges are not supported")
    for end in (source, target):
        if end not in graph:
            raise ValueError(f"graph: there is no node {end!r}")
    others = [node for node in graph if node not in (source, target)]
    tails = {node: vertex for vertex, node in enumerate([source, *others])}
    heads = {node: vertex for vertex, node in enumerate([target, *others])}

    def matrix(attribute: str, missing: float) -> Floats:
        values = np.full((len(tails), len(tails)), missing)
        for tail, vertex in tails.items():
            for head, data in graph.adj[tail].items():
                if head in heads:
                    values[vertex, heads[head]] = _read(data, attribute, f"edge {(tail, head)!r}")
        return values

    def of_nodes(attribute: str, nodes: list[Hashable]) -> list[Any]:
        return [_read(graph.nodes[node], attribute, f"node {node!r}") for node in nodes]

    def resource(attribute: str, limit: float | str) -> Resource:
        if isinstance(limit, str):
            start, *windows, end = of_nodes(limit, [*tails, target])
            if any(np.shape(window) != (2,) for window in (start, *windows, end)):
                raise ValueError(f"graph: each node's {limit!r} must be a pair (lower, upper)")
            return Resource.time(matrix(attribute, 0.0), [(start[0], end[1]), *windows])
        if any(attribute in data for _, _, data in graph.edges(data=True)):
            return Resource.time(matrix(attribute, 0.0), [(0, limit)] * len(tails))
        return Resource.load([0, *of_nodes(attribute, others)], limit)

    limits = [resource(attribute, limit) for attribute, limit in (resources or {}).items()]
    ends = source if source == target else Ends(source, target)
    return Network(matrix(cost, np.inf), limits, names=(ends, *others))


def _read(data: Mapping[str, Any], attribute: str, place: str) -> Any:
    if attribute not in data:
        raise ValueError(f"graph: {place} has no attribute {attribute!r}")
    return data[attribute]
