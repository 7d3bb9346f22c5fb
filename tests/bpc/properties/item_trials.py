"""Solves a model of `item_models` in some way, under its optimum as the debug solution."""

import numpy as np
import pytest
from item_models import draw_model
from trials import SWITCHES

import bpc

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
