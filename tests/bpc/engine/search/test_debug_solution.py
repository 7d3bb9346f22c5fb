"""The debug solution catches each kind of fault that is planted in the search."""

import numpy as np
import pytest
from tiny_problems import solved

import bpc
from bpc.engine.search import cutting, rounds
from bpc.engine.search.debug import DebugSolutionError
from master.rows import ArcRow
from pricing.labeller import Labeller

eliminate, enumerate_paths = Labeller.eliminate, Labeller.enumerate


def eager_elimination(self, prices, threshold, budget):
    return eliminate(self, prices, threshold - 1e9, budget)


def overstated_cuts(flow, *arguments):
    return [ArcRow(np.ones(flow.shape, np.int8), upper=1)]


FAULTS = {
    "a cut": (cutting, "capacity_cuts", overstated_cuts),
    "arc elimination": (Labeller, "eliminate", eager_elimination),
    "enumeration": (Labeller, "enumerate", lambda *arguments: enumerate_paths(*arguments)[:1]),
    "the Lagrangian bound": (rounds, "lagrangian_bound", lambda *_: 1e15),
}


@pytest.mark.parametrize("step", FAULTS)
def test_a_planted_fault_is_caught_and_named(step, monkeypatch):
    monkeypatch.setattr(*FAULTS[step])
    parameters = bpc.Parameters(heuristic_share=0, mip_columns=0)
    with pytest.raises(DebugSolutionError, match=f"after {step}"):
        for seed in range(25):
            problem, optimum, routes = solved("cvrp", seed)
            if routes is not None:
                bpc.solve(
                    problem, parameters=parameters, upper_bound=optimum * 1.1, debug_solution=routes
                )
