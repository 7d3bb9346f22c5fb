"""The ruin-and-recreate search and PyVRP at equal CPU time, on small and on large instances.

PyVRP is a peer for this comparison alone: install it with `pip install pyvrp`.
"""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

import bpc
from bpc.campaigns import Record, Run, Table, plan_runs
from bpc.campaigns.measures import by_setting, excess, mean
from bpc.campaigns.table import Number
from sets import BenchmarkSet, files, published, size_of

SCALE = 10  # PyVRP takes integers, and Solomon distances have one decimal.
LARGE = {"VRPTW": "dimacs", "PCVRPTW": "dimacs", "MDVRPTW": "exact"}  # with its names for rounding


def runs(instances: Path, sample: str = "14", seeds: str = "1") -> list[Run]:
    cvrp = [path for path in files(instances, "cvrp/[ABEMPX]/*.vrp") if 50 <= size_of(path) <= 121]
    families = {"CVRP": cvrp, "Solomon": files(instances, "vrptw/solomon/*.txt")}
    found = []
    for family, paths in families.items():
        picks = np.linspace(0, len(paths) - 1, min(int(sample), len(paths))).round().astype(int)
        for run in published([paths[pick] for pick in picks], family):
            # PyVRP knows the fleet size only as an upper limit.
            options = {"max_vehicles": run.options.get("vehicles"), "time_limit": 1}
            known = replace(run.reference, proven=False)
            found += [
                Run(run.path, options | {"seed": seed}, f"{family}, {solver}", known, function)
                for seed in range(int(seeds))
                for solver, function in (("bpc", ours), ("PyVRP", peer))
            ]
    return found


def large_runs(instances: Path, seeds: str = "1") -> Iterator[Run]:
    """Give `--method heuristic` and PyVRP 30 s each on files that both can read."""
    for family, rounding in LARGE.items():
        options = {"rounding": "trunc1"} if rounding == "dimacs" else {}
        for path in files(instances / "vrplib", f"{family}/*.vrp"):
            settings = {"bpc": {"method": "heuristic", "time_limit": 30, **options}}
            for run in plan_runs(path, settings=settings, seeds=range(int(seeds))):
                yield run
                yield replace(
                    run, setting="PyVRP", function=peer_on_file, arguments={"by": rounding}
                )


def peer_on_file(run: Run, by: str) -> Record:
    """Let PyVRP read the file and search. Its cost is on the scale of the published solutions."""
    import pyvrp

    data = pyvrp.read(run.path, round_func=by)
    result = pyvrp.solve(data, cpu_deadline(run), run.parameters.seed, collect_stats=False)
    cost = result.cost() / {"dimacs": 10, "exact": 1000}[by]
    return {"status": "feasible", "objective": cost} if result.is_feasible() else {}


def ours(run: Run) -> Record:
    """Search with ruin and recreate alone."""
    from bpc.formulations import Plan, model_of
    from bpc.heuristics import RuinRecreate

    problem = run.read()
    model = model_of(problem)
    RuinRecreate(model.formulate()).anneal(1)  # compiling is not timed
    should_stop = cpu_deadline(run)
    search = RuinRecreate(model.formulate(), run.parameters.seed)
    while not should_stop():
        search.improve(1000 * problem.customers, should_stop)
    return priced(problem, model.routes_of(Plan(search.best or [])))


def peer(run: Run) -> Record:
    """Search with PyVRP at its default settings. Building its model is free."""
    import pyvrp

    problem = run.read()
    data = pyvrp_data(problem)
    result = pyvrp.solve(data, cpu_deadline(run), run.parameters.seed, collect_stats=False)
    visits = [
        [stop.idx + 1 for stop in route if stop.is_client()] for route in result.best.routes()
    ]
    return priced(problem, [bpc.Route("default", customers) for customers in visits])


def cpu_deadline(run: Run) -> Callable[..., bool]:
    """Return a test of whether the run's time limit has passed from now, in CPU time."""
    end = time.process_time() + run.parameters.time_limit
    return lambda *_: time.process_time() >= end


def priced(problem: bpc.Problem, routes: list[bpc.Route]) -> Record:
    verdict = bpc.check(problem, routes)
    return {"status": "feasible", "objective": verdict.cost} if verdict.valid else {}


def pyvrp_data(problem: bpc.RoutingProblem) -> Any:
    import pyvrp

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


def tables(records: list[Record]) -> list[Table]:
    rows = []
    for name, cases in by_setting(records).items():
        excesses = [excess(run) for run in cases.values()]
        reached = sum(value is not None and value < 1e-9 for value in excesses)
        rows.append(
            [name, len(cases), Number(mean(excesses), ".2%"), reached, excesses.count(None)]
        )
    header = ["Family and solver", "Runs", "Mean excess", "At the published cost", "No solution"]
    return [Table(header, rows)]


SETS = {
    "pyvrp": BenchmarkSet("the heuristic against PyVRP; --with sample=14 seeds=1", runs, tables),
    "pyvrp-large": BenchmarkSet("the same on large files; --with seeds=1", large_runs, tables),
}
