"""The ng-tour bound: one ng-path, with a dual in place of the duty to visit each customer once."""

import math
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from bpc.engine.tours.bundle import Bundle
from bpc.engine.tours.completions import Completions, from_labels, safe_sum
from bpc.engine.tours.cycles import forbid_worst_cycles, new_labeller
from bpc.engine.tours.offering import offer
from bpc.engine.tours.windows import Windows
from master.columns import padded
from pricing.labeller import EXACT, Prices, Stage
from pricing.network import Floats, Network

if TYPE_CHECKING:
    from bpc.engine.search.context import Context

STAGES = (Stage(bucket_size=4), Stage(bucket_size=16), Stage(bucket_size=64), EXACT)
MISLED = 0.15  # share of the gap; a stage that overrates the duals by more gives way to the next
STALLED = 0.05  # share of the gap; duals that promise less are good enough
STEPS_PER_ROUND, PATHS_PER_STEP = 30, 20
SPARE_PATHS = 150  # kept beside those that have weight
FIRST_STRIDE = 0.1  # of the mean dual
STEP_WORK = 2_000_000  # of a step, besides labelling


class NgTours:
    """Climbs the Lagrangian function of the ng-tours, and narrows the graph as the gap closes.

    Attributes
    ----------
    bound
        Proven, for the tours below the incumbent's cutoff.
    """

    def __init__(
        self, context: "Context", network: Network, windows: Windows, duals: Floats
    ) -> None:
        self._context, self._cost = context, network.cost
        self._labeller = new_labeller(network)
        self._bundle = Bundle(network.size)
        self._paths: list[list[int]] = []  # one for each plane
        self._duals = np.append(0.0, duals[1:])
        arcs = np.where(windows.arcs, self._cost, 0)
        self._dearest_tour = float(np.abs(arcs).max(axis=1).sum()) * 1.001 or 1.0
        self._stride = FIRST_STRIDE * float(np.abs(duals).mean() or self._dearest_tour / len(arcs))
        self._stage = 0
        self.bound = self._estimate = -math.inf
        self.restrict(windows)

    def restrict(self, windows: Windows) -> None:
        """Keep to the windows, and to the ng sets as they now are."""
        domain = self._labeller.domain.without_arcs(~windows.arcs)
        self._labeller.restrict(domain.with_windows(windows.earliest, windows.latest))
        if self._paths:
            self._keep(np.flatnonzero(np.isfinite(self._labeller.costs(padded(self._paths)))))

    def ascend(self) -> bool:
        """Climb with heuristic pricing, and then prove a bound; return whether the top is near."""
        start, stalled = self._duals, False
        self._estimate = self._evaluate(start, STAGES[self._stage])
        for _ in range(STEPS_PER_ROUND):
            gap = self._gap_above(self._estimate)
            stalled = gap == 0 or self._step() <= STALLED * gap
            if stalled:
                break
        bound = self._estimate
        if STAGES[self._stage] != EXACT:
            bound = self._evaluate(self._duals, EXACT)
            if self._estimate > bound + MISLED * self._gap_above(bound):
                self._stage, stalled = self._stage + 1, False
        if bound < self.bound:
            self._duals = start
        self.bound = max(self.bound, bound)
        return stalled

    def grow_memory(self) -> bool:
        """Forbid cycles that hold the bound down, if there are any; `restrict` must follow."""
        return forbid_worst_cycles(self._labeller.ng, self._paths, self._bundle.weights)

    def eliminate(self, windows: Windows) -> tuple[Windows, Completions]:
        """Return the windows and arcs of tours below the cutoff, and bounds on finishing them."""
        labeller, (prices, offset) = self._labeller, self._prices(self._duals)
        backward = labeller.eliminate(prices, self._cutoff - offset, self._context.budget).opposite
        domain = labeller.domain
        horizon = float(labeller.network.main.upper.max()) + windows.slack
        windows = windows._replace(
            earliest=np.maximum(windows.earliest, domain.first_forward.min(axis=1) - windows.slack),
            latest=np.minimum(windows.latest, horizon - domain.first_backward.min(axis=1)),
            arcs=windows.arcs & domain.arcs,
        )
        return windows, from_labels(backward, labeller.ng, prices.arcs, offset, horizon)

    @property
    def _cutoff(self) -> float:
        """It is finite also without a solution, so that the ascent can prove that there is none."""
        return min(self._context.incumbent.cutoff, self._dearest_tour)

    def _gap_above(self, value: float) -> float:
        return self._context.gap_above(value) if value < self._cutoff else 0.0

    def _step(self) -> float:
        """Try the duals that the known paths suggest; return the rise that they promised."""
        bundle = self._bundle
        duals, promise = bundle.step(self._duals, self._estimate, self._stride)
        idle = np.flatnonzero(bundle.weights == 0)
        if len(idle) > 1.5 * SPARE_PATHS:
            lowest = idle[np.argsort(bundle.values(duals)[idle], kind="stable")[:SPARE_PATHS]]
            self._keep(np.append(np.flatnonzero(bundle.weights), lowest))
        value = self._evaluate(duals, STAGES[self._stage])
        # A new path may show that heuristic pricing overrated the present duals.
        self._estimate = min(self._estimate, float(bundle.values(self._duals).min()))
        rise = value - self._estimate
        if rise > promise / 2:
            self._stride *= 2
        elif rise < -promise:
            self._stride *= 0.85
        if rise > 0:
            self._duals, self._estimate = duals, value
        return promise

    def _prices(self, duals: Floats) -> tuple[Prices, float]:
        """Return the arcs' reduced costs, and what a tour costs at least beyond their sum."""
        return Prices.plain(self._cost - duals), safe_sum(duals)

    def _evaluate(self, duals: Floats, stage: Stage) -> float:
        """Learn the cheapest paths. Return the duals' bound or, if not exact, an overestimate."""
        budget, (prices, offset) = self._context.budget, self._prices(duals)
        found = self._labeller.price(prices, self._cutoff - offset, PATHS_PER_STEP, stage, budget)
        budget.spend(STEP_WORK)
        if len(found.paths):
            paths = [path[path > 0].tolist() for path in found.paths]
            slopes = 1.0 - np.array([np.bincount([0, *p], minlength=len(duals)) for p in paths])
            self._bundle.add(self._labeller.costs(found.paths), slopes)
            self._paths += paths
            for row in np.flatnonzero(~slopes.any(axis=1)):
                offer(self._context, paths[row])
        if stage == EXACT:
            return found.bound + offset if len(found.paths) else math.inf
        return float(self._bundle.values(duals).min(initial=self._cutoff))

    def _keep(self, rows: NDArray[np.intp]) -> None:
        self._paths = [self._paths[row] for row in rows]
        self._bundle.keep(rows)
