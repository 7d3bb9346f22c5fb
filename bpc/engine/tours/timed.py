"""One tour within time windows: the ng-tour bound and the dynamic programme take turns."""

import logging
import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from bpc.engine.tours.assignment import assignment_duals
from bpc.engine.tours.completions import Completions, free_completions
from bpc.engine.tours.ng_tours import NgTours
from bpc.engine.tours.offering import offer
from bpc.engine.tours.programme import Outcome, best_tour, bytes_per_width
from bpc.engine.tours.windows import Windows, first_windows, tightened
from pricing.budget import OverBudgetError
from pricing.network import Floats, Network, Resource

if TYPE_CHECKING:
    from bpc.engine.search.context import Context

log = logging.getLogger(__name__)

FIRST_WIDTH = 500  # enough to settle narrow windows without labelling
MAX_WIDTH = 2**28  # states are numbered in 32 bits
WIDENING = 4
# The programme is run again, wider, while it has had less than this share of the ascent's work.
SHARE, SHARE_WHEN_CLOSE = 0.15, 1.5
CLOSE = 0.5  # share of the gap that a run must close to count as close


def timed_bounds(context: "Context", cost: Floats, clock: Resource) -> Iterator[float]:
    """Yield bounds on the tours that keep to a resource's windows."""
    budget = context.budget
    windows = first_windows(cost, clock, budget)
    if windows is not None:
        cost = np.where(windows.arcs, cost, np.inf)
    if windows is None or (prices := assignment_duals(cost, budget)) is None:
        yield math.inf
        return
    widest = max(int(min(budget.byte_limit / bytes_per_width(len(cost)), MAX_WIDTH)), 1)
    completions = free_completions(cost, *prices)
    yield completions.offset
    outcome = _search(context, windows, completions, min(FIRST_WIDTH, widest))
    yield outcome.bound
    if not outcome.exact:
        tours = NgTours(context, Network(cost, (clock,)), windows, prices[0] + prices[1])
        yield from _rounds(context, tours, windows, widest)


def _rounds(context: "Context", tours: NgTours, windows: Windows, widest: int) -> Iterator[float]:
    budget, incumbent, width = context.budget, context.incumbent, FIRST_WIDTH
    while True:
        started = budget.work
        with context.clock.charge("pricing"):
            stalled = tours.ascend()
        yield tours.bound
        with context.clock.charge("elimination"):
            windows, completions = tours.eliminate(windows)
            narrower = tightened(windows, budget)
        if narrower is None:
            yield math.inf
            return
        windows, ascent = narrower, budget.work - started
        log.debug("ng-tours prove %.2f and leave %d arcs", tours.bound, windows.arcs.sum())
        last_round = not tours.grow_memory() and stalled

        while True:
            started = budget.work
            outcome = _search(context, windows, completions, min(width, widest))
            yield outcome.bound
            if outcome.exact:
                return
            if width >= widest:
                if last_round:
                    raise OverBudgetError("the memory limit is reached")
                break
            close = outcome.bound - tours.bound >= CLOSE * (incumbent.cutoff - tours.bound)
            share = SHARE_WHEN_CLOSE if close else SHARE
            if budget.work - started > share * ascent and not last_round:
                break
            width *= WIDENING
        # The next round starts narrower, as better bounds may well need fewer states.
        width = max(width // WIDENING, FIRST_WIDTH)
        tours.restrict(windows)


def _search(context: "Context", windows: Windows, completions: Completions, width: int) -> Outcome:
    with context.clock.charge("enumeration"):
        outcome = best_tour(windows, completions, context.incumbent.cutoff, width, context.budget)
    if outcome.visits is not None:
        offer(context, outcome.visits)
    log.debug(
        "%d states a layer prove %.2f; best %.2f", width, outcome.bound, context.incumbent.cost
    )
    return outcome
