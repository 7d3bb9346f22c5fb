"""The arguments of a run, and the search that is set up from them."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from bpc.engine.agreement import require_agreement
from bpc.engine.formulation import Outline, Plan
from bpc.engine.model import Model
from bpc.engine.narrowing import narrowed
from bpc.engine.plugins import Plugin
from bpc.engine.search.clock import Clock
from bpc.engine.search.incumbent import Incumbent
from bpc.engine.search.precision import Precision
from bpc.engine.search.search import Search
from bpc.parameters import Parameters
from bpc.result import Progress


class Run(NamedTuple):
    """The validated arguments of `solve`. A model is `trusted` if it is built in."""

    model: Model
    parameters: Parameters
    method: str = "bpc"
    initial: Plan | None = None
    upper_bound: float | None = None
    progress: Callable[[Progress], object] | None = None
    plugins: Sequence[Plugin] = ()
    debug_solution: Plan | None = None
    trusted: bool = True
    scheduler: str | None = None
    ceiling: float = math.inf  # what costs more is left out of the formulation
    draft: Plan | None = None  # a start that may miss items or break limits


def new_search(run: Run, clock: Clock) -> Search:
    """Return a search whose every solution passes the model's check."""
    model, progress = run.model, run.progress
    formulation = model.formulate()

    def judge(plan: Plan) -> float | None:
        verdict = model.check(plan)
        if verdict.valid and not run.trusted:
            require_agreement(formulation, plan, verdict.cost)
        return verdict.cost if verdict.valid else None

    def report(state: Progress) -> object:
        if state.event == "solution" and incumbent.plan is not None:
            state = replace(state, routes=model.check(incumbent.plan).routes)
        return progress and progress(state)

    least_travel = getattr(model, "least_travel", abs) if run.trusted else abs
    precision = Precision(formulation.cost_step, Outline(formulation).items.visits, least_travel)
    incumbent = Incumbent(judge, precision, run.upper_bound)
    callback = None if progress is None else report
    searched = narrowed(formulation, run.ceiling)
    search = Search(searched, run.parameters, incumbent, clock, run.plugins, callback)
    if run.initial is not None:
        incumbent.offer(run.initial)
    elif run.draft is not None:
        search.draft = run.draft.tours
    return search
