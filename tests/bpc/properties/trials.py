"""A trial is a tiny problem with a way to solve it. `run` holds the answer against brute force."""

import math
import re
import zlib
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pytest
from calendar_cases import calendar_problem, draw_calendar
from day_cases import inventory_case, periodic_case
from exhaustive import calendar_optimum, routing_optimum, tamping_optimum
from hypothesis import strategies as st
from ride_cases import ride_case
from routing_cases import FEATURES, draw_routing, routing_problem
from rule_cases import RULES, draw_rules, rules_problem
from rule_optima import rules_optimum
from stochastic_cases import stochastic_case
from tamping_cases import draw_tamping, tamping_problem

import bpc
from bpc.engine.edges import branch_and_cut
from bpc.engine.nights import generation
from bpc.engine.search import context, lattices, primal, stages, trust_region, warm_start
from bpc.engine.search import routes as route_source
from bpc.framework import model_of
from bpc.kinds.registry import kind_of
from bpc.problems.stochastic import model as stochastic_model
from bpc.problems.stochastic import resource as stochastic_resource
from master import differences

# What each technique is set to when it is switched off, or made to work harder.
SWITCHES = {
    "restricted_master": False,
    "diving": False,
    "dual_warm_start": False,
    "box": False,
    "smoothing": False,
    "heuristic_pricing": False,
    "bidirectional": False,
    "capacity_cuts": False,
    "rank1_rows": 0,
    "elimination": False,
    "enumeration_limit": 0,
    "mip_columns": 0,
    "strong_branching": 0,
    "cluster_branching": False,
    "day_branching": False,
    "ng_size": 2,
}
# Numbered cases draw from the above in turn, so one more there would change every such case.
ALL_SWITCHES = SWITCHES | {"dense_simplex": False, "recombination": False}
COST_UNITS = (1, 1, 1e-3, 0.1, math.pi, math.pi / 3000, 1e6, 3e7, math.pi * 1e7)
OTHER_UNITS = (1, 1, 0.1, math.pi / 7)
CALENDAR = ("calendar",)  # the features of tamping with all its rules mixed
# Further problems. The only feature of their trials is the name.
PROBLEMS = {
    "dial-a-ride": ride_case,
    "periodic": periodic_case,
    "inventory": inventory_case,
    "stochastic": stochastic_case,
}
CUTOFFS = {"none": None, "loose": 1.15, "just above": 1 + 1e-6, "just below": 1 - 1e-6}


@contextmanager
def as_if_hard(large):
    """Let tiny problems have the techniques that wait for long routes, or for many items."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(context, "LONG_ROUTE", 0)
        patch.setattr(warm_start, "LARGE", 0 if large else math.inf)
        patch.setattr(branch_and_cut, "LONG_ROUTE", 0)
        patch.setattr(branch_and_cut, "ROUTE_WORK", 1 if large else 1e12)
        patch.setattr(stages, "WORTH", 0)
        patch.setattr(lattices, "FEWEST_ITEMS", 0)
        patch.setattr(lattices, "DEAR", 0)
        patch.setattr(trust_region, "SLOW", 0 if large else math.inf)
        patch.setattr(route_source, "MANY_JOBS", 0 if large else math.inf)
        patch.setattr(generation, "FEWEST_JOBS", 0 if large else math.inf)
        patch.setattr(primal, "EASY_WORK", 1)
        patch.setattr(primal, "SMALL_POOL", 0)
        patch.setattr(primal, "USUAL", primal.Allowance(primal.USUAL.shares | {"master": 1e3}))
        patch.setattr(primal, "UNDER_SHIFTS", primal.USUAL)
        patch.setattr(primal, "WEARY", 10)
        patch.setattr(differences, "FEWEST_CELLS", 0)
        patch.setattr(stochastic_model, "LONGER", 0)
        patch.setattr(stochastic_resource, "MEMORY_BITS", 1 + large)
        patch.setattr(stochastic_resource, "CELLS", 16)
        yield


class Trial(NamedTuple):
    seed: tuple[int, int]
    features: tuple[str, ...] | None  # None for tamping
    size: int
    real: bool
    units: tuple[float, float, float]  # of cost, time and load
    method: str
    settings: dict
    cutoff: str


@st.composite
def trials(draw, features, methods=("bpc",), batch=0):
    """Return a strategy for trials, given one for their features."""
    chosen = draw(features)
    limited = chosen is not None and {"capacity", "windows", "requests"} & set(chosen)
    sizes = (6, 0, 1, 2, 4, 5, 5, 6, 6, *((7, 7, 7, 8) if limited else ()))
    some = st.sets(st.sampled_from([*ALL_SWITCHES]))
    off = draw(st.one_of(st.just(()), st.just(ALL_SWITCHES), some))
    settings = {name: ALL_SWITCHES[name] for name in sorted(off)}
    if draw(st.sampled_from((True, True, False))):
        settings["heuristic_share"] = 0
    units = tuple(draw(st.sampled_from(u)) for u in (COST_UNITS, OTHER_UNITS, OTHER_UNITS))
    trial = Trial(
        (batch, draw(st.integers(0, 2**32))),
        chosen,
        draw(st.sampled_from(sizes)),
        draw(st.sampled_from((False, False, True))),
        units,
        draw(st.sampled_from(methods)),
        settings,
        draw(st.sampled_from(("none", *CUTOFFS))),
    )
    # The data come from a seed, as hypothesis would take longer to draw them than we to solve.
    # It likes to repeat a trial with one choice changed, so every choice goes into the seed.
    return trial._replace(seed=(batch, zlib.crc32(repr(trial).encode())))


def mixes(*required):
    """Return a strategy for sets of routing features that include the required ones."""
    extra = st.lists(st.sampled_from(("capacity", "fleet limit", *FEATURES)), max_size=5)
    return extra.map(lambda more: tuple(sorted({*required, *more})))


def any_trial(batch):
    """Return a strategy over all problems and methods."""
    routing = trials(mixes(), (*["bpc"] * 9, "heuristic"), batch)
    methods = ("bpc", "bpc", "bpc", "heuristic", "append", "include", "milp")
    tamping = trials(st.none(), methods, batch)
    return st.sampled_from([routing] * 4 + [tamping]).flatmap(lambda kind: kind)


def calendar_trial(batch):
    """Return a strategy over tamping problems with all rules mixed."""
    return trials(st.just(CALENDAR), (*["bpc"] * 19, "heuristic"), batch)


def rule_mixes(*required):
    """Return a strategy for sets of routing rules and features that include the required ones."""
    rules = st.lists(st.sampled_from(RULES), min_size=not required, max_size=4)
    return st.tuples(rules, mixes()).map(lambda own: tuple(sorted({*required, *own[0], *own[1]})))


def rule_trial(batch):
    """Return a strategy over routing problems with one of the further rules, or with a mix."""
    alone = st.sampled_from(RULES).map(lambda rule: (rule,))
    return trials(st.one_of(alone, *[rule_mixes()] * 4), (*["bpc"] * 19, "heuristic"), batch)


def problem_trial(name, batch):
    """Return a strategy over one of the further problems."""
    return trials(st.just((name,)), (*["bpc"] * 19, "heuristic"), batch)


def prepared(trial):
    """Return the problem, its optimum and its optimal routes; the last two None if infeasible."""
    random = np.random.default_rng(trial.seed)
    if trial.features and trial.features[0] in PROBLEMS:
        problem, best = PROBLEMS[trial.features[0]](random, trial.size, trial.real, trial.units)
        return (problem, best[0] * trial.units[0], best[1]) if best else (problem, None, None)
    if trial.features == CALENDAR:
        case = draw_calendar(random, trial.size, trial.real)
        problem = calendar_problem(case, random, trial.units[0])
        best, names = calendar_optimum(case), [f"J{j}" for j in range(trial.size + 1)]
    elif trial.features is None:
        case = draw_tamping(random, trial.size, trial.real)
        problem = tamping_problem(case, random, trial.units[0])
        best, names = tamping_optimum(case), [f"J{j}" for j in range(trial.size + 1)]
    elif set(trial.features) & set(RULES):
        case = draw_rules(random, trial.features, trial.size, trial.real)
        problem, names = rules_problem(case, random, *trial.units)
        best = rules_optimum(case)
    else:
        case = draw_routing(random, trial.features, trial.size, trial.real)
        problem, names = routing_problem(case, random, *trial.units)
        best = routing_optimum(case)
    if best is None:
        return problem, None, None
    routes = [bpc.Route(vehicle, [names[c] for c in visits]) for vehicle, visits in best[1]]
    return problem, best[0] * trial.units[0], routes


def assert_loads_hold(problem, routes):
    """Tiny LPs are seldom fractional, so test directly what capacity cuts will assume."""
    model = model_of(problem)
    formulation = model.formulate()
    for fleet, visits in model.plan_of(routes).tours:
        items = formulation.fleets[fleet].network.items[list(visits)]
        for demand, capacity in formulation.loads:
            for trip in np.split(items, np.flatnonzero(items == 0)):
                assert demand[trip].sum() <= capacity * (1 + 1e-9), visits


def assert_reasons_hold(trial, reasons):
    """The jobs that a reason names have no plan by themselves, and would have one less any."""
    assert reasons
    names = re.findall(r"'J(\d+)'", reasons[0])
    case = draw_calendar(np.random.default_rng(trial.seed), trial.size, trial.real)

    def has_plan(required):
        rules = [
            own | {"penalty": None if str(j) in required else 0}
            for j, own in enumerate(case.job_rules, 1)
        ]
        return calendar_optimum(replace(case, job_rules=rules, allow_idle=True)) is not None

    assert not (names and has_plan(names)), reasons
    assert all(has_plan(set(names) - {name}) for name in names), reasons


def run(trial):
    """Assert that the solver's answer is right, and return its status."""
    problem, optimum, routes = prepared(trial)
    noise = 1e-9 * trial.units[0]
    upper_bound = None
    if routes is not None:
        verdict = bpc.check(problem, routes)
        assert verdict.violations == ()
        assert verdict.cost == pytest.approx(optimum, rel=1e-9, abs=noise)
        assert not kind_of(problem).reasons(problem)
        assert_loads_hold(problem, routes)
        if CUTOFFS[trial.cutoff] and optimum > 0:
            upper_bound = optimum * CUTOFFS[trial.cutoff]
    result = bpc.solve(
        problem,
        method=trial.method,
        parameters=bpc.Parameters(**trial.settings),
        upper_bound=upper_bound,
        debug_solution=routes if trial.method == "bpc" else None,
    )

    if routes is None or (upper_bound is not None and upper_bound < optimum):
        expected = "infeasible" if routes is None else "unknown"
        assert result.objective is None
    else:
        expected = "optimal"
    if trial.method != "heuristic":
        assert (result.status, result.stopped_by) == (expected, None), (optimum, result)
    if routes is None:
        if trial.features == CALENDAR and trial.method == "bpc":
            assert_reasons_hold(trial, result.reasons)
        return result.status
    assert result.status != "infeasible"
    for bound in (result.lower_bound, result.root_bound):
        assert bound is None or bound <= optimum * (1 + 1e-6) + noise, (optimum, result)
    if result.objective is not None:
        assert bpc.check(problem, result.routes).valid
    if result.status == "optimal":
        assert result.objective == pytest.approx(optimum, rel=1e-6, abs=noise), (optimum, result)
        if getattr(problem, "fewest_vehicles", False):
            assert len(result.routes) == len(routes)
    return result.status
