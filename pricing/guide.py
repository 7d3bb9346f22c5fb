"""Heuristic labelling that spends its labels where cheap paths are.

A rough sweep over the whole length estimates the cost of every completion. Labelling proper then
keeps a label only if, by that estimate, it leads to within a leeway of the best path. It finds
nearly what exact labelling does, with a small part of its labels.
"""

import numpy as np

from pricing.labelling import Rules
from pricing.network import Network
from pricing.sweep import Direction, Sweep

FIRST_LEEWAY = 0.5  # of the mean cost of a vertex's cheapest arc
LEEWAY_RANGE = 100
# Guided labelling is to take this share of an exact search, or of the rough sweeps if that is more.
EXACT_SHARE, ROUGH_SHARE = 0.12, 1.5


class Guide:
    """Adapts the leeway from call to call, so that labelling takes the work that it is meant to."""

    def __init__(self, network: Network) -> None:
        nearest = np.abs(network.proximity[1:, 1:].min(axis=1, initial=np.inf))
        nearest = nearest[np.isfinite(nearest) & (nearest > 0)]
        self._first = self._leeway = FIRST_LEEWAY * float(nearest.mean() if len(nearest) else 1)
        self.exact_work = 0  # of the latest exact labelling

    def rules(self, plain: Rules, direction: Direction, rough: Sweep) -> Rules:
        """Return the rules of guided labelling, after a rough sweep in some direction."""
        least = rough.settled.least_until[rough.settled.row_of[-1]]
        best = float((least + direction.costs.arc[:, 0]).min())
        return plain._replace(
            test_from=-np.inf,
            threshold=min(plain.threshold, best + self._leeway) + self._leeway,
            bucket_size=0,
            by_bound=True,
        )

    def record(self, rough_work: int, guided_work: int) -> None:
        """Take in the work of a call."""
        wanted = max(EXACT_SHARE * self.exact_work, ROUGH_SHARE * rough_work)
        self._leeway *= float(np.clip(np.sqrt(wanted / max(guided_work, 1)), 0.6, 1.3))
        self._leeway = min(
            max(self._leeway, self._first / LEEWAY_RANGE), self._first * LEEWAY_RANGE
        )
