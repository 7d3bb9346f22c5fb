"""Solves a case of `large_numbers` in some way, and holds the answer to what a status promises."""

import math

import numpy as np
from large_numbers import KINDS, ONE, SHARES, Draw, exact, tamping
from trials import SWITCHES

import bpc

ORDINARY = 10**5 * ONE  # a solution that costs less has none of the large numbers in it


def prepared(seed, kind=None):
    """Return a case, and the keywords with which to solve it."""
    random = np.random.default_rng(seed)
    draw = Draw(random)
    kind = kind or KINDS[random.choice(len(KINDS), p=SHARES)]
    case = kind(draw)
    share = draw.pick(0, 0, 0.3, 0.3, 1)
    settings = {name: off for name, off in SWITCHES.items() if random.random() < share}
    if random.random() < 0.5:
        settings["heuristic_share"] = 0
    if random.random() < 0.2:
        settings["single_tour"] = False
    options = {"parameters": bpc.Parameters(**settings), "method": "bpc"}
    if kind is tamping and np.isfinite(case.problem.travel_cost).all():
        options["method"] = draw.pick("bpc", "bpc", "bpc", "append", "include", "milp")
    if case.optimum is not None and random.random() < 0.15:
        options["upper_bound"] = case.optimum / ONE + draw.pick(1, 1, 0.5, 1e9, -1)
    if options["method"] == "bpc" and random.random() < 0.5:
        options["debug_solution"] = case.routes
    return case, options


def run(seed, kind=None):
    """Assert that the solver's answer is right, and return its status."""
    case, options = prepared(seed, kind)
    if case.routes is not None:
        verdict = bpc.check(case.problem, case.routes)
        assert verdict.violations == ()
        assert abs(exact(verdict.cost) - case.optimum) <= _rounding(case), verdict
    result = bpc.solve(case.problem, time_limit=120, **options)
    if case.optimum is None:
        assert result.status == "infeasible", result
        return result.status

    facts = case.optimum / ONE, result
    bounds = [result.lower_bound, result.root_bound, *(entry[2] for entry in result.history)]
    for bound in bounds:
        assert bound is None or exact(bound) <= case.highest_bound + _rounding(case), facts
    if result.objective is not None:
        assert bpc.check(case.problem, result.routes).cost == result.objective, facts
        assert exact(result.objective) >= case.optimum - _rounding(case), facts
    if result.stopped_by == "numerical" and not case.fits_a_float and case.optimum > ORDINARY:
        assert result.status in ("feasible", "unknown"), facts
        return "numerical"
    wanted = options.get("upper_bound", math.inf) > case.optimum / ONE
    assert (result.status, result.stopped_by) == ("optimal" if wanted else "unknown", None), facts
    assert not wanted or result.lower_bound == result.objective, facts
    return result.status


def _rounding(case):
    """A float holds a whole cost exactly, and a real one but for its last digits."""
    return 0 if case.fits_a_float else case.optimum >> 51
