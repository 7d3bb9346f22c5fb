"""A node of the tree, and the decisions that lead to one."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from master.columns import Columns
from master.items import Items
from master.master import Master
from master.rows import ANY_FLEET, ArcRow
from master.sums import SumRow
from pricing.domain import Domain
from pricing.lattice import Stops
from pricing.network import Ints, Resource


class Window(NamedTuple):
    """A decision that limits the first resource at an item, such as the day of a job."""

    item: int
    lower: float
    upper: float

    def applied(self, domain: Domain, nodes: Ints) -> Domain:
        """Return a domain, whose vertices are of these nodes, under the decision."""
        here = nodes == self.item
        return domain.with_windows(
            np.where(here, self.lower, 0), np.where(here, self.upper, np.inf)
        )


class Precedence(NamedTuple):
    """The decision that a route which serves `first` does, or does not, serve `second` later."""

    first: int
    second: int
    follows: bool

    def applied(self, domain: Domain, nodes: Ints) -> Domain:
        """Return a domain with a resource that is 1 after `first`, or from it until `second`."""
        size = len(nodes)
        upper = nodes != (0 if self.follows else self.second)
        resets = np.flatnonzero((nodes == self.second) & self.follows).tolist()
        flag = Resource(np.zeros((size, size)), (nodes == self.first) * 1.0, upper * 1.0, resets)
        return replace(domain, resources=(*domain.resources, flag))


class Surveyed(NamedTuple):
    """The routes of the latest surveys, newest first, and the stops of each fleet's lattice."""

    surveys: tuple[Columns, ...]
    stops: tuple[Stops, ...]


Pool = tuple[Columns, ...]  # routes, by fleet
Decision = ArcRow | SumRow | Window | Precedence


@dataclass(eq=False)
class Node:
    """A part of the solution space.

    Attributes
    ----------
    domains
        For each fleet, the arcs and windows that a better solution can still use.
    pool
        For each fleet, all routes that a better solution can still use, once they are enumerated.
    bound
        No solution here that beats the incumbent costs less.
    fixed_at
        The gap when elimination last ran.
    pool_at
        The gap at which enumeration is expected to succeed.
    mip_tried_at
        The size of the pool when the MIP last ran.
    parent
        The number of the node that was split into this one.
    like_root
        Whether no node above has had its full rounds of cuts.
    surveyed
        What labelling has seen, here or above, if the node is priced in lattices.
    """

    master: Master
    domains: tuple[Domain, ...]
    bound: float
    pool: Pool | None = None
    decisions: tuple[Decision, ...] = ()
    fixed_at: float = math.inf
    pool_at: float = 0
    mip_tried_at: float = math.inf
    parent: int | None = None
    like_root: bool = True
    surveyed: Surveyed | None = None

    @property
    def depth(self) -> int:
        """The number of decisions since the root."""
        return len(self.decisions)

    @property
    def pool_size(self) -> float:
        """The number of enumerated routes; infinite before enumeration."""
        return math.inf if self.pool is None else sum(map(len, self.pool))

    def use_pool(self, pool: Pool) -> None:
        """Confine the node, and so its master, to the given routes."""
        self.pool, self.surveyed = pool, None
        keys = np.concatenate([columns.keys for columns in pool])
        self.master.ban(~self.master.columns.among(keys))

    def child(self, decision: Decision) -> "Node":
        """Return the part of this node in which the decision holds."""
        master, domains = self.master.copy(), self.domains
        if isinstance(decision, Window | Precedence):
            domains = tuple(map(decision.applied, domains, master.items.nodes))
        else:
            master.add_rows([replace(decision, removable=False)])
            if decision.upper == 0:
                excluded = _excluded_arcs(decision, master.items)
                domains = tuple(
                    domain.without_arcs(arcs) if arcs.any() else domain
                    for domain, arcs in zip(domains, excluded, strict=True)
                )
        return replace(
            self,
            master=master,
            domains=domains,
            decisions=(*self.decisions, decision),
            like_root=False,
        )


def _excluded_arcs(row: ArcRow | SumRow, items: Items) -> list[NDArray[np.bool_]]:
    """Return each fleet's arcs that cannot be used if the row's sum is at most 0."""
    if isinstance(row, ArcRow):
        return [
            items.on_vertices(row.weights > 0, fleet) & (row.fleet in (fleet, ANY_FLEET))
            for fleet in range(len(items.nodes))
        ]
    weights = row.arc_weights(items.vertices)
    offset = weights.min() < 0 or min(row.variables.values(), default=0) < 0
    return [
        (weights[fleet % len(weights), : len(nodes), : len(nodes)] > 0) & (not offset)
        for fleet, nodes in enumerate(items.nodes)
    ]
