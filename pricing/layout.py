"""Which numbers a label carries, and in which rows.

The rows that labelling cannot do without come first, so that a relaxation is a prefix of them.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pricing.custom import CustomResource
from pricing.cycles import has_cycle
from pricing.distances import distances_from_start
from pricing.linking import FIRST_ROW, Table, link
from pricing.network import Floats, Latency, Network, Resource, visit_limit
from pricing.rounding import noise

# A cycle is idle if a path could run through its arcs this many times for each vertex.
IDLE_LAPS = 200


class Row(NamedTuple):
    """One number of a label, in one direction of travel. Limits include tolerances."""

    consumption: Floats
    lower: Floats
    upper: Floats
    span: float  # two halves fit if their values add up to at most this
    origin: float
    ordered: bool = True  # whether a label needs at most another's value to dominate it
    resets: Sequence[int] = ()


class Layout:
    """Orders a network's resources, and adds a count of visits if labelling might not end.

    No elementary path is lost to that count. `further` resources join the network's own.

    Attributes
    ----------
    size, essential
        The number of rows, and of those that a relaxation keeps.
    latency_row
        The row of the detour so far (backwards, the weight to come); 0 without latency.
    least_latency
        Shape (V,): what a visit costs if it is reached without a detour.
    custom
        The custom resources, in the order of their rows.
    reversible
        Whether backward labels know every resource. Otherwise they only give bounds.
    """

    def __init__(
        self, network: Network, count_visits: bool = True, further: Sequence[Resource] = ()
    ) -> None:
        self._network = network
        self._latency, self.least_latency = _split_latency(network)
        first, *others = network.resources
        custom = [resource for resource in others if isinstance(resource, CustomResource)]
        self._kept: list[Resource | CustomResource] = [first, *custom, *further]
        self._relaxed = [resource for resource in others if isinstance(resource, Resource)]
        self.led, self._counts_backward = isinstance(first, CustomResource), False
        if isinstance(first, CustomResource):
            custom.append(first)
            if first.reverse is None:  # backward labels, which ignore it, must end all the same
                self._counts_backward = True
                self._relaxed.append(visit_limit(network.items))
        elif count_visits and has_cycle((idle := idle_arcs(network))[1:, 1:]):
            self._kept.append(visit_limit(network.items))
            if has_cycle(idle[np.ix_(network.free, network.free)]):
                self._kept, self._relaxed = self._kept + self._relaxed, []
        self.custom = [own for own in self._kept if isinstance(own, CustomResource)]
        self.reversible = all(resource.reverse is not None for resource in custom)
        kept_rows = len(self._kept) + sum(len(resource.initial) - 1 for resource in custom)
        self.latency_row = 0 if network.latency is None else kept_rows
        self.essential = kept_rows + (network.latency is not None)
        self.size = self.essential + len(self._relaxed)

    def table(self, backward: bool) -> Table:
        """Return the functions of the custom resources."""
        return link(self._kept, backward)

    def bounded(self) -> list[tuple[CustomResource, int]]:
        """Return the resources that bound the rest of a path, each with its first row."""
        if not any(own.bound for own in self.custom):
            return []
        rows = self.table(backward=False)[:, FIRST_ROW].tolist()
        return [(own, row) for own, row in zip(self.custom, rows, strict=True) if own.bound]

    def rows(self, backward: bool) -> list[Row]:
        """Return all rows."""
        size, latency = self._network.size, self._latency
        rows = [row for resource in self._kept for row in _rows(resource, size, backward)]
        if latency is not None:
            growth = latency.time if not backward else self.rate(False).T
            rows.append(Row(growth, np.zeros(size), np.full(size, np.inf), np.inf, 0.0))
        rows += [row for resource in self._relaxed for row in _rows(resource, size, backward)]
        if self._counts_backward and not backward:
            rows[-1] = rows[-1]._replace(consumption=np.zeros((size, size)))
        return rows

    def rate(self, backward: bool) -> Floats:
        """Return what each arc costs for a unit of the latency row after it."""
        latency = self._latency
        if latency is None:
            return np.zeros((0, 0))
        rate = latency.time.T if backward else np.tile(latency.weight, (len(latency.weight), 1))
        return np.ascontiguousarray(rate)


def _split_latency(network: Network) -> tuple[Latency | None, Floats]:
    """Return the latency of detours, and each visit's cost for the wait that none can avoid.

    A backward label then already pays for the way from the start, which strengthens dominance.
    """
    latency = network.latency
    if latency is None:
        return None, np.zeros(network.size)
    earliest = distances_from_start(np.where(np.isfinite(network.cost), latency.time, np.inf))
    reachable = np.isfinite(earliest)
    earliest[~reachable] = earliest[0] = 0
    detour = np.maximum(earliest[:, None] + latency.time - earliest, 0)
    return Latency(detour, latency.weight), earliest * latency.weight


def _rows(resource: Resource | CustomResource, size: int, backward: bool) -> list[Row]:
    if isinstance(resource, Resource):
        consumption, lower, upper = resource.consumption, resource.lower, resource.upper
        horizon, tolerance = float(upper.max()), resource.tolerance
        if backward:
            consumption, lower, upper = consumption.T, horizon - upper, horizon - lower
        span = horizon + tolerance
        return [Row(consumption, lower, upper + tolerance, span, lower[0], resets=resource.resets)]

    # The ordinary update passes these rows on as they are, for the resource's own to change.
    free = Row(np.zeros((size, size)), np.full(size, -np.inf), np.full(size, np.inf), np.inf, 0.0)
    own = resource.reverse if backward else resource
    if own is None:
        return [free] * len(resource.initial)
    rows = [free._replace(origin=value, ordered=not own.comparison) for value in own.initial]
    if resource.reverse is not None:
        rows[0] = rows[0]._replace(span=resource.limit + noise(size) * abs(resource.limit))
    return rows


def idle_arcs(network: Network) -> NDArray[np.bool_]:
    """Mark the arcs that consume nothing of the first resource, or next to nothing."""
    main = network.main
    idle = main.consumption * IDLE_LAPS * network.size <= main.upper.max()
    return idle & np.isfinite(network.cost)
