"""Solve a CVRPLIB or Solomon file with VRPSolver, which is a benchmark peer and no dependency.

It is installed by ``pip install vrpsolvereasy==0.1.3``. That release brings the compiled solver.
The file is read by bpc, so both solve the same numbers. The answer is one line of JSON.
"""

import argparse
import json
import time
from itertools import combinations
from pathlib import Path

import numpy as np
from VRPSolverEasy.src.constants import OPTIMAL_SOL_FOUND
from VRPSolverEasy.src.solver import Model

import bpc

SILENT = -2


def parts_of_a_unit(problem: bpc.RoutingProblem) -> int:
    """Return the factor that makes all numbers whole, so that the peer can round its bounds up."""
    return 10 if problem.rounding == "trunc1" else 1


def model_of(problem: bpc.RoutingProblem, most_routes: int) -> Model:
    """Return a symmetric problem with one depot, one capacity and perhaps windows."""

    def whole(values: np.ndarray) -> list:
        return np.rint(parts_of_a_unit(problem) * values).tolist()

    nodes, service = range(len(problem.distance)), whole(problem.service_time)
    windows = np.zeros((len(nodes), 2))  # which the peer takes for none
    travel = np.zeros_like(problem.distance)
    if problem.time_windows is not None:
        windows, travel = problem.time_windows.copy(), problem.travel_time
        windows[:, 1] += problem.service_time  # there, a service must end within its window
    hours = [{"tw_begin": opens, "tw_end": closes} for opens, closes in whole(windows)]

    model = Model()
    fleet = {"capacity": int(problem.capacity), "max_number": most_routes, "var_cost_dist": 1}
    model.add_vehicle_type(1, 0, 0, **fleet, **hours[0])
    model.add_depot(0, **hours[0])
    for node in nodes[1:]:
        demand = int(problem.demand[node])
        model.add_customer(node, demand=demand, service_time=service[node], **hours[node])
    distances, times = whole(problem.distance), whole(travel)
    for tail, head in combinations(nodes, 2):
        model.add_link(tail, head, distance=distances[tail][head], time=times[tail][head])
    return model


def answer(file: Path, time_limit: float, upper_bound: float, vehicles: int | None) -> dict:
    """Return what the peer finds below `upper_bound`, and the seconds that its search takes."""
    problem = bpc.read(file)
    parts = parts_of_a_unit(problem)
    model = model_of(problem, vehicles or len(problem.distance) - 1)
    model.set_parameters(time_limit, parts * upper_bound, print_level=SILENT)
    began = time.perf_counter()
    model.solve()
    found = model.solution
    return {
        "seconds": time.perf_counter() - began,
        "optimal": model.status == OPTIMAL_SOL_FOUND,
        "objective": round(found.value) / parts if found.is_defined() else None,
        "root_bound": model.statistics.root_lb / parts,
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--time-limit", type=float, required=True, metavar="S")
    parser.add_argument("--upper-bound", type=float, required=True, metavar="COST")
    parser.add_argument("--vehicles", type=int, metavar="K", help="the most routes")
    print(json.dumps(answer(**vars(parser.parse_args()))))
