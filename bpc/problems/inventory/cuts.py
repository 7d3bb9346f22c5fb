"""The limits of the vehicles as cuts, and further cuts and splits that follow from the stocks."""

from collections.abc import Iterator

import numpy as np
from ortools.graph.python.max_flow import SimpleMaxFlow

from bpc.framework import Candidate, State, SumRow, branch_on
from bpc.framework.numbers import Floats
from bpc.problems.inventory.rounded_cuts import rounded_cuts
from bpc.problems.inventory.sums import Sums

OVERLOAD = 1e-8  # of a vehicle; a load that is further over the capacity gets a cut
WORTHWHILE = 1e-3  # the least violation of a cut that is not needed
FLOW_UNITS = 2**40
CUTS_OF_A_CUSTOMER = 2
# Cuts near the root serve many nodes, so the search for them goes on until a try finds plenty.
WALKS, ROOT_TRIES, PLENTY = 60, 16, 6


class StockCuts:
    """A separator and a branching rule. Without its cuts, no route has a capacity."""

    def __init__(self, sums: Sums) -> None:
        self._sums = sums

    def separate(self, state: State) -> Iterator[SumRow]:
        """Yield cuts for each day, for each customer, and for sets of customers over some days."""
        sums, edges = self._sums, (state.flows + state.flows.transpose(0, 2, 1)) / 2
        surplus, visits = sums.surplus(state.values), state.flows.sum(axis=1)
        deliveries = np.diff(surplus, axis=0, prepend=0) + sums.needs
        for day in range(len(edges)):
            inside = np.zeros(surplus.shape, bool)
            inside[day], excess = _most_overloaded(edges[day], deliveries[day])
            if excess > OVERLOAD:
                yield sums.row(0, deliveries=-1.0 * inside, entries=inside)
        for customer in range(1, surplus.shape[1]):
            own = (values[:, customer] for values in (surplus, deliveries, visits))
            yield from self._layer_cuts(customer, *own)
        for _ in range(max(ROOT_TRIES >> state.depth, 1)):
            state.poll()
            cuts = list(rounded_cuts(sums, edges, surplus, WALKS, state.random))
            yield from cuts
            if len(cuts) >= PLENTY:
                break

    def candidates(self, state: State) -> Iterator[Candidate]:
        """Offer the number of each customer's visits."""
        for customer, own in enumerate(np.eye(state.formulation.size)[1:], 1):
            yield from branch_on(("visits", customer), SumRow(visits=own), state)

    def _layer_cuts(
        self, customer: int, surplus: Floats, deliveries: Floats, visits: Floats
    ) -> Iterator[SumRow]:
        """Number a customer's units in the order of delivery, and take a layer of them.

        A day can bring only the part of it that lies between the least before and the most then,
        and only with a visit. By some day the layer is due, or else as much of it as is delivered.
        """
        sums, days = self._sums, np.arange(len(visits))
        least, most, needs = (own[:, customer] for own in (sums.least, sums.most, sums.needs))
        # The axes are the layer's bottom, its top, and the day.
        bottom = np.unique([0, *least, *most])[:, None, None]
        top, last = np.append(least, most)[:, None], np.tile(days, 2)[:, None]
        parts = np.clip(np.minimum(top, most) - np.maximum(bottom, least - needs), 0, 1)
        parts *= days <= last
        due = np.append(least, least + surplus) - bottom[:, :, 0]
        sizes = np.maximum(parts.max(axis=2), WORTHWHILE)
        violations = (due - np.minimum(parts * visits, deliveries).sum(axis=2)) / sizes
        for index in np.argsort(-violations, axis=None, kind="stable")[:CUTS_OF_A_CUSTOMER]:
            low, high = divmod(int(index), len(top))
            if violations[low, high] > WORTHWHILE:
                by_visit, scale = parts[low, high] * visits <= deliveries, 1 / sizes[low, high]
                weights = np.zeros((3, *sums.least.shape))
                weights[:2, :, customer] = (
                    parts[low, high] * by_visit,
                    ~by_visit * (days <= last[high]),
                )
                weights[2, last[high], customer] = -(high >= len(days))
                on_visits, on_deliveries, on_surplus = scale * weights
                lower = scale * (least[high % len(days)] - bottom[low].item())
                yield sums.row(
                    lower, surplus=on_surplus, deliveries=on_deliveries, visits=on_visits
                )


def _most_overloaded(edges: Floats, deliveries: Floats) -> tuple[np.ndarray, float]:
    """Return the set that gets the most beyond the routes that enter it, by a minimum cut."""
    size, flow = len(deliveries), SimpleMaxFlow()
    network = np.pad(edges, (0, 1))
    network[size, :size] = np.maximum(deliveries, 0)
    network[size, 0] = 1  # so that both ends are in the network
    tails, heads = np.nonzero(network > 0)
    flow.add_arcs_with_capacity(tails, heads, (network[tails, heads] * FLOW_UNITS).astype(np.int64))
    flow.solve(size, 0)
    inside = np.isin(np.arange(size), flow.get_source_side_min_cut())
    return inside, float(deliveries[inside].sum() - edges[np.ix_(inside, ~inside)].sum())
