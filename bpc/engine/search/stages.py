"""Chooses how thoroughly to price, from the work that each stage has needed."""

import math

from bpc.engine.search.context import Context
from bpc.engine.search.node import Node
from pricing.labeller import EXACT, Stage

QUICK = Stage(neighbours=5, bucket_size=1)
EARLY_STAGES = (QUICK, Stage(neighbours=8, bucket_size=3))
GUIDED = Stage(neighbours=6, bucket_size=1, guided=True)
# Under shifts a backward sweep needs a copy of each label for every day, so it is no cheap guide.
# Under latency no single number tells what a completion costs.
UNDER_SHIFTS, UNDER_LATENCY = Stage(bucket_size=12), Stage(neighbours=14, bucket_size=16)
WORTH = 2.5  # a heuristic stage pays if an iteration with exact pricing costs this many of its own
# At poor duals exact pricing can explode, where a heuristic stage would do as well. So unless the
# heuristics have just run dry, it gets only so many times its last work, and a fixed amount.
HEDGE, MIN_HEDGE = 3, 2e8


class Stages:
    """Climbs to the next stage when one runs dry, and steps back down while that pays."""

    def __init__(self, context: Context) -> None:
        self._sifter = context.sifter
        networks = [fleet.network for fleet in context.formulation.fleets]
        last = UNDER_LATENCY if any(own.latency for own in networks) else GUIDED
        last = UNDER_SHIFTS if context.outline.has_shifts else last
        heuristic = (*EARLY_STAGES, last) if context.parameters.heuristic_pricing else ()
        self._stages = (*heuristic, EXACT)
        self._exact = len(heuristic)
        self._work = [0] * len(self._stages)  # of each stage's latest call
        self._level, self._labelling = 0, True
        self._productive, self._exhausted = True, False
        self._patience = self._exact_calls_left = 0

    def begin(self, node: Node) -> None:
        """Start a round of column generation. The quickest stage serves only the very first."""
        self._labelling = node.pool is None
        self._level = 0
        if self._work[-1] or not self._labelling:
            self._climb()
        self._productive, self._exhausted = True, False
        self._patience = self._exact_calls_left = 0

    @property
    def current(self) -> Stage:
        """The stage to price with."""
        return self._stages[self._level]

    @property
    def work_limit(self) -> float:
        """The work after which `retreat` is better than going on with the current stage."""
        hedged = self._labelling and self._level == self._exact > 0 and not self._exhausted
        return HEDGE * self._work[-1] + MIN_HEDGE if hedged else math.inf

    def retreat(self) -> None:
        """Go back to the most thorough heuristic, after exact pricing ran over `work_limit`."""
        self._work[-1] = int(self.work_limit)
        self._level, self._exact_calls_left = self._exact - 1, 0

    @property
    def is_thorough(self) -> bool:
        """Whether the current stage is labelling, exact or by the best heuristic."""
        return self._labelling and self._level >= self._exact - 1

    def conclude(self) -> None:
        """Turn to exact pricing, since the heuristics have little left to find."""
        self._level, self._exact_calls_left, self._exhausted = self._exact, 0, True

    def record_work(self, work: int) -> None:
        """Take in the work of a call."""
        if self._labelling:
            self._work[self._level] = work
            # A stage costs less than a more thorough one, so old figures can be capped.
            self._work[: self._level] = [min(old, work // 2) for old in self._work[: self._level]]

    def record_yield(self, plenty: bool, dry: bool) -> None:
        """Take in whether a call found many improving routes, or has shown that it cannot."""
        self._exhausted = dry and self._level >= self._exact - 1
        if self._level == self._exact:
            self._exact_calls_left -= plenty
            if plenty and self._exact_calls_left < 0:
                self._level = max(self._worthwhile(), default=self._exact)
        elif dry:
            # Each time a heuristic yields nothing at all, it waits twice as long for its next turn.
            self._patience = 0 if self._productive else 2 * self._patience + 1
            self._exact_calls_left, self._productive = self._patience, False
            self._climb()
        else:
            self._productive |= plenty

    def _climb(self) -> None:
        self._level = min((k for k in self._worthwhile() if k > self._level), default=self._exact)

    def _worthwhile(self) -> list[int]:
        """Return the heuristic stages that are much cheaper than the exact one, LP included."""
        if not self._labelling:
            return []
        *heuristic, exact = (work + self._sifter.recent_work for work in self._work)
        return [k for k, work in enumerate(heuristic) if not self._work[-1] or WORTH * work < exact]
