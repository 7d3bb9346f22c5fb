"""Bounds on the cost of a completion under latency.

Two halves that have taken time T and have weight W to come cost T W more than their sum. The
cheapest completion is thus a concave function of T, and lies above the chords between any points.
"""

import numpy as np

from pricing.graph import Graph
from pricing.jit import hot_kernel, inlined
from pricing.labels import Settled
from pricing.simd import LANES

POINTS = 32  # point p lies at p * p units, so that they are dense where the function bends most
UNITS_IN_STEP = 4


def with_envelope(graph: Graph, settled: Settled, blocks: int) -> Settled:
    """Return finished labels with their envelope."""
    # The rates of one direction are the steps of the other.
    steps = np.where(graph.rate > 0, graph.rate, np.inf).min(axis=0)
    steps = steps[np.isfinite(steps)]
    unit = float(steps.mean()) / UNITS_IN_STEP if len(steps) else 1.0
    settled = settled._replace(envelope=np.empty((blocks, POINTS)), envelope_unit=unit)
    _tabulate(settled, graph.latency_row)
    return settled


@hot_kernel
def _tabulate(settled: Settled, row: int) -> None:
    labels, envelope = settled.labels, settled.envelope
    for block in range(len(envelope)):
        before = settled.previous[block]
        for point in range(POINTS):
            envelope[block, point] = envelope[before, point] if before >= 0 else np.inf
        for label in range(block * LANES, (block + 1) * LANES):
            if not np.isnan(labels.cost[label]):
                slope = labels.used[row, label] * settled.envelope_unit
                for point in range(POINTS):
                    cost = labels.cost[label] + slope * (point * point)
                    envelope[block, point] = min(envelope[block, point], cost)


@inlined
def chord(settled: Settled, value: float) -> tuple[int, float]:
    """Return the point below a value, and the share of the next point in their mean."""
    units = min(value / settled.envelope_unit, (POINTS - 1) ** 2)
    point = min(int(np.sqrt(units)), POINTS - 2)
    return point, (units - point * point) / (2 * point + 1)


@inlined
def least_completion(settled: Settled, block: int, point: int, share: float) -> float:
    """Return a bound on the completions in a block and those before it."""
    low = settled.envelope[block, point]
    return low + share * (settled.envelope[block, point + 1] - low)
