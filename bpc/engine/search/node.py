"""A node of the tree, and the decisions that lead to one."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from master.columns import Columns
from master.master import Master
from master.rows import ANY_FLEET, ArcRow
from master.sums import SumRow
from pricing.domain import Domain


class Window(NamedTuple):
    """A decision that limits the first resource at a customer, such as the day of a job."""

    customer: int
    lower: float
    upper: float


Decision = ArcRow | SumRow | Window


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
    failed_ratio
        Labels allowed for each ng label within the gap, when enumeration last failed.
    mip_tried_at
        The size of the pool when the MIP last ran.
    parent
        The number of the node that was split into this one.
    like_root
        Whether no node above has had its full rounds of cuts.
    """

    master: Master
    domains: tuple[Domain, ...]
    bound: float
    pool: tuple[Columns, ...] | None = None
    decisions: tuple[Decision, ...] = ()
    fixed_at: float = math.inf
    failed_ratio: float = 0
    mip_tried_at: float = math.inf
    parent: int | None = None
    like_root: bool = True

    @property
    def depth(self) -> int:
        """The number of decisions since the root."""
        return len(self.decisions)

    @property
    def pool_size(self) -> float:
        """The number of enumerated routes; infinite before enumeration."""
        return math.inf if self.pool is None else sum(map(len, self.pool))

    def use_pool(self, pool: tuple[Columns, ...]) -> None:
        """Confine the node, and so its master, to the given routes."""
        self.pool = pool
        keys = np.concatenate([columns.keys for columns in pool])
        self.master.ban(~np.isin(self.master.columns.keys, keys))

    def child(self, decision: Decision) -> "Node":
        """Return the part of this node in which the decision holds."""
        master, domains = self.master.copy(), self.domains
        if isinstance(decision, Window):
            here = np.arange(master.size) == decision.customer
            lower, upper = np.where(here, decision.lower, 0), np.where(here, decision.upper, np.inf)
            domains = tuple(domain.with_windows(lower, upper) for domain in domains)
        else:
            master.add_rows([replace(decision, removable=False)])
            if decision.upper == 0:
                excluded = _excluded_arcs(decision, len(domains), master.size)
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


def _excluded_arcs(row: ArcRow | SumRow, fleets: int, size: int) -> NDArray[np.bool_]:
    """Return each fleet's arcs that cannot be used if the row's sum is at most 0."""
    if isinstance(row, ArcRow):
        counted = (np.arange(fleets) == row.fleet) | (row.fleet == ANY_FLEET)
        return counted[:, None, None] & (row.weights > 0)
    weights = row.arc_weights(size)
    offset = weights.min() < 0 or min(row.variables.values(), default=0) < 0
    return np.broadcast_to((weights > 0) & (not offset), (fleets, size, size))
