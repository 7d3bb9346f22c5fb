"""Solves a model of `item_models` in some way, under its optimum as the debug solution."""

import numpy as np
import pytest
from item_models import draw_model
from trials import SWITCHES

import bpc
from pricing import Pricer

TREE_ONLY = {"rank1_rows": 0, "capacity_cuts": False, "mip_columns": 0}


def prepared(seed):
    """Return a model, and the parameters with which to solve it."""
    random = np.random.default_rng(seed)
    model, share = draw_model(random), random.choice([0, 0.3, 0.3, 1])
    settings = {name: off for name, off in SWITCHES.items() if random.random() < share}
    if random.random() < 0.5:
        settings["heuristic_share"] = 0
    if random.random() < 0.5:
        settings |= TREE_ONLY
    settings["branch_on"] = random.choice(["arcs", "arcs", "sets", "both"])
    return model, bpc.Parameters(**settings, time_limit=120)


def enumerates_right(seed):
    """Assert that enumeration keeps the cheapest route for each set of items, in each network."""
    for world in draw_model(np.random.default_rng(seed)).worlds:
        world.marked, pricer, kept = [], Pricer(world.network()), {}
        for path in (pool := pricer.enumerate(1e6)).paths:
            served = sum(1 << item for item in {world.items[visit] for visit in path} - {0})
            kept[served, 0] = min(kept.get((served, 0), np.inf), pricer.cost(path))
        assert pool.exact
        assert kept == pytest.approx({key: cost for key, (cost, _) in world.routes(0).items()})


def run(seed):
    """Assert that the solver's answer is right, and return its status and whether it branched."""
    model, parameters = prepared(seed)
    best = model.optimum()
    result = bpc.solve(model, parameters=parameters, debug_solution=best and best[1])
    if best is None:
        assert result.status == "infeasible", result
    else:
        assert (result.status, result.objective) == ("optimal", pytest.approx(best[0], rel=1e-7))
        assert all(bound is None or bound <= best[0] * (1 + 1e-7) for *_, bound in result.history)
    return result.status + " after branching" * (result.nodes > 1)
