"""Compare the ruin-and-recreate search with PyVRP, at equal CPU time.

    python scripts/compare_pyvrp.py INSTANCES [--seconds 1] [--sample 12] [--seeds 1]

INSTANCES holds cvrp/*/*.vrp and vrptw/solomon/*.txt, each beside its .sol file. PyVRP is a peer
for this comparison alone: install it with `pip install pyvrp`.
"""

import argparse
import math
import re
import statistics
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pyvrp

import bpc
from bpc.formulations import formulate, to_routes
from bpc.heuristics import RuinRecreate

SCALE = 10  # PyVRP takes integers, and Solomon distances have one decimal.


def cpu_deadline(seconds: float) -> Callable[..., bool]:
    """Return a test of whether so much CPU time has passed from now."""
    end = time.process_time() + seconds
    return lambda *_: time.process_time() >= end


def run_ours(problem: bpc.RoutingProblem, seconds: float, seed: int) -> list[bpc.Route]:
    """Return the best routes of our search."""
    should_stop = cpu_deadline(seconds)
    search = RuinRecreate(formulate(problem), seed)
    while not should_stop():
        search.improve(1000 * problem.customers, should_stop)
    return to_routes(problem, search.best or [])


def run_pyvrp(problem: bpc.RoutingProblem, seconds: float, seed: int) -> list[bpc.Route]:
    """Return the best routes of PyVRP with its default settings. Building its model is free."""
    result = pyvrp.solve(pyvrp_data(problem), cpu_deadline(seconds), seed, collect_stats=False)
    return [
        bpc.Route("default", tuple(stop.idx + 1 for stop in route if stop.is_client()))
        for route in result.best.routes()
    ]


def pyvrp_data(problem: bpc.RoutingProblem) -> pyvrp.ProblemData:
    """State a problem in PyVRP's terms, where the fleet size is an upper limit."""
    scale = 1 if problem.time_windows is None else SCALE

    def whole(values: np.ndarray) -> Any:
        return np.rint(scale * values).astype(np.int64)

    nodes = range(problem.customers + 1)
    windows: list[dict[str, Any]] = [{} for _ in nodes]
    if problem.time_windows is not None:
        windows = [{"tw_early": a, "tw_late": b} for a, b in whole(problem.time_windows).tolist()]
    service = whole(problem.service_time)
    clients = [
        pyvrp.Client(i, [int(problem.demand[i])], service_duration=service[i], **windows[i])
        for i in nodes[1:]
    ]
    vehicles = problem.max_vehicles or problem.customers
    return pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in nodes],
        clients=clients,
        depots=[pyvrp.Depot(0)],
        vehicle_types=[pyvrp.VehicleType(vehicles, [int(problem.capacity or 0)], **windows[0])],
        distance_matrices=[whole(problem.distance)],
        duration_matrices=[whole(problem.travel_time)],
    )


def name_numbers(path: Path) -> list[int]:
    """Return the nodes and vehicles in a name like A-n32-k5."""
    return [int(number) for number in re.findall(r"\d+", path.stem)]


def read(path: Path) -> tuple[bpc.RoutingProblem, float]:
    """Return a problem and its published cost."""
    limited = path.suffix == ".vrp" and not path.stem.startswith("X")
    problem = bpc.read(path, max_vehicles=name_numbers(path)[1] if limited else None)
    assert isinstance(problem, bpc.RoutingProblem)
    return problem, float(path.with_suffix(".sol").read_text().split()[-1])


def compare(title: str, paths: list[Path], seconds: float, seeds: int) -> None:
    """Print each solver's percentage above the published cost, as priced by the check."""
    print(f"\n{title:14}{'bpc %':>9}{'PyVRP %':>9}")
    rows = []
    for path in paths:
        problem, published = read(path)
        for seed in range(seeds):
            verdicts = [
                bpc.check(problem, run(problem, seconds, seed)) for run in (run_ours, run_pyvrp)
            ]
            rows.append([100 * (v.cost / published - 1) if v.valid else math.inf for v in verdicts])
            print(f"{path.stem:14}{rows[-1][0]:9.2f}{rows[-1][1]:9.2f}", flush=True)
    columns = list(zip(*rows, strict=True))
    print(f"{'mean':14}" + "".join(f"{statistics.fmean(gaps):9.2f}" for gaps in columns))
    print(f"{'at published':14}" + "".join(f"{sum(g < 1e-7 for g in gaps):9}" for gaps in columns))


def main() -> None:
    """Run both solvers on evenly spaced samples of the two families."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("instances", type=Path)
    parser.add_argument("--seconds", type=float, default=1.0, help="CPU time for each run")
    parser.add_argument("--sample", type=int, default=12, help="instances of each family")
    parser.add_argument("--seeds", type=int, default=1, help="runs for each instance")
    options = parser.parse_args()

    cvrp = sorted(options.instances.glob("cvrp/[ABEMPX]/*.vrp"))
    families = {
        "CVRP": [path for path in cvrp if 50 <= name_numbers(path)[0] <= 121],
        "Solomon": sorted(options.instances.glob("vrptw/solomon/*.txt")),
    }
    for title, paths in families.items():
        if not paths:
            parser.error(f"no {title} instances in {options.instances}")
        RuinRecreate(formulate(read(paths[0])[0])).anneal(1)  # Compiling is not timed.
        picks = np.linspace(0, len(paths) - 1, min(options.sample, len(paths))).round()
        compare(title, [paths[int(pick)] for pick in picks], options.seconds, options.seeds)


if __name__ == "__main__":
    main()
