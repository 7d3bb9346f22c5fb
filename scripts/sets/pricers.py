"""The pricing library against PathWyse and cspy, and a user's resource against the built-in one.

The peers are installed by ``pip install routepricer cspy``. A run captures the first, the middle
and the last duals of the root's column generation, and gives each to every pricer in turn.

Times are CPU seconds of one call on a newly built pricer, and the least of a few if they are short.
A call that reaches the cap (``--with cap=SECONDS``) is ended and counted at the cap, which flatters
the pricer that made it. Of PathWyse's two algorithms, the faster on each problem counts.
"""

import math
import multiprocessing
import os
import signal
import tempfile
import time
from collections import ChainMap, Counter, defaultdict
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from statistics import geometric_mean
from unittest.mock import patch

import numpy as np
from peer_pricers import Solve, Task, cspy, pathwyse

from bpc import InputError
from bpc.campaigns import Record, Run, Table
from bpc.campaigns.table import Cell, Number
from sets import BenchmarkSet, files, size_of

SCALE = 100  # duals are rounded to hundredths, so that all pricers get the same whole numbers
NG_SIZE = 8
REPEATS, REPEAT_SECONDS = 5, 0.1


def capture(run: Run) -> dict[str, Task]:
    """Return the early, middle and late pricing problems of an instance, for elementary paths."""
    from bpc.engine.search.routes import Routes
    from bpc.framework import generate_columns

    problem, price, seen = run.read(), Routes.price, []

    def watch(routes, node, duals, *arguments):
        seen.append(np.append(duals[node.master.fleet_rows], duals[node.master.cover_rows]))
        return price(routes, node, duals, *arguments)

    with patch.object(Routes, "price", watch):
        if stopped_by := generate_columns(problem, run.parameters).stopped_by:
            raise RuntimeError(f"column generation was stopped by {stopped_by}")

    cost, demand = np.rint(SCALE * problem.distance), problem.demand
    capacity, travel, windows = int(problem.capacity), None, None
    cost[np.eye(len(cost), dtype=bool) | (demand[:, None] + demand > capacity)] = np.inf
    if problem.time_windows is not None:
        # Solomon's times have one decimal, and PathWyse may keep a bucket for each unit.
        travel = np.rint(10 * (problem.travel_time + problem.service_time[:, None]))
        windows = np.rint(10 * problem.time_windows)
        cost[windows[:, :1] + travel > windows[:, 1]] = np.inf
    moments = {"early": seen[0], "middle": seen[len(seen) // 2], "late": seen[-1]}
    return {
        moment: Task(cost, np.rint(SCALE * duals), demand, capacity, travel, windows, None)
        for moment, duals in moments.items()
    }


def with_ng_sets(task: Task) -> Task:
    """Return the task in which each customer remembers those of its cheapest round trips."""
    from pricing.ng import nearest_neighbourhoods

    return task._replace(ng=nearest_neighbourhoods(network_of(task), NG_SIZE).bit > 0)


def keep_time(state, tail, head, data):
    """The user's copy of the time windows."""
    travel, opens, closes = data
    state[0] = max(state[0] + travel[tail, head], opens[head])
    return 0.0 if state[0] <= closes[head] else np.inf


def network_of(task: Task, clock: str = "built-in"):
    """Return the task's network; its `clock` is "built-in", "reversible" or "forward"."""
    from pricing import CustomResource, Network, Resource

    load = Resource.load(task.demand, task.capacity)
    if task.windows is None:
        return Network(task.cost, [load])
    if clock == "built-in":
        return Network(task.cost, [Resource.time(task.travel, task.windows), load])
    opens, closes = task.windows.T.copy()
    end, reverse = closes[0], None
    if clock == "reversible":
        reverse = CustomResource(keep_time, [0], (task.travel.T.copy(), end - closes, end - opens))
    data = task.travel, opens, closes
    own = CustomResource(keep_time, [opens[0]], data, reverse=reverse, limit=end)
    return Network(task.cost, [own, load])


def ours(task: Task, clock: str = "built-in") -> Solve:
    """Like the peers, look for the one best path, whatever its sign."""
    from pricing import Pricer

    sets = None if task.ng is None else dict(enumerate(map(np.flatnonzero, task.ng)))
    pricer = Pricer(network_of(task, clock), neighbourhoods=sets, elementary=sets is None)
    return lambda: list(pricer.price(duals=task.duals, threshold=math.inf, count=1).paths[0])


def ours_forward(task: Task) -> Solve:
    """The built-in windows without backward labels, which the library does not offer."""
    from pricing.budget import Budget
    from pricing.labeller import EXACT, Labeller
    from pricing.ng import nearest_neighbourhoods
    from pricing.terms import Terms

    network = network_of(task)
    terms, ng = Terms(network), nearest_neighbourhoods(network, NG_SIZE)
    labeller = Labeller(network, ng, bidirectional=False)

    def solve() -> list[int]:
        prices = terms.prices(None, task.duals, (), ())
        found = labeller.price(prices, math.inf, 1, EXACT, Budget(), share=1)
        return np.trim_zeros(found.paths[0]).tolist()

    return solve


def value_of(task: Task, path: list[int]) -> float | None:
    """Return a path's reduced cost; None if the task does not allow it."""
    from pricing.evaluation import path_cost

    remembered: set[int] = set()
    for vertex in path:
        if vertex in remembered or not 0 < vertex < len(task.cost):
            return None
        remembered = {v for v in remembered if task.ng is None or task.ng[vertex, v]} | {vertex}
    cost = path_cost(network_of(task), path) - task.duals[[0, *path]].sum()
    return cost / SCALE if cost < math.inf else None


def measure(build: Callable[[Task], Solve], task: Task, cap: float) -> Record:
    """Time a pricer in a process of its own, which the cap ends."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)

    def calls(folder: str) -> None:
        os.chdir(folder)
        times: list[float] = []
        while len(times) < REPEATS and sum(times) < REPEAT_SECONDS:
            solve = build(task)
            signal.setitimer(signal.ITIMER_PROF, cap)
            start = time.thread_time()
            path = solve()
            times.append(time.thread_time() - start)
            signal.setitimer(signal.ITIMER_PROF, 0)
            sender.send((min(times), path))

    answer = None
    with tempfile.TemporaryDirectory() as folder, receiver:
        process = context.Process(target=calls, args=[folder])
        process.start()
        sender.close()
        with suppress(EOFError):
            while True:
                answer = receiver.recv()
        process.join()
    if answer is not None:
        return {"seconds": answer[0], "end": "solved", "value": value_of(task, answer[1])}
    return {"seconds": cap, "end": "capped" if process.exitcode == -signal.SIGPROF else "crashed"}


# For each comparison: the pricers, each with the ways to run it. The first is the yardstick.
PRICERS: dict[str, dict[str, list[Callable[[Task], Solve]]]] = {
    "elementary": {
        "pricing": [ours],
        "PathWyse": [partial(pathwyse, algorithm=name) for name in ("PWDefault", "PWBucket")],
        "cspy": [cspy],
    },
    # PWBucket does not read given ng sets.
    "ng": {"pricing": [ours], "PathWyse": [partial(pathwyse, algorithm="PWDefault")]},
    "time windows": {
        "built-in": [ours],
        "user's, with reverse": [partial(ours, clock="reversible")],
        "user's, forward only": [partial(ours, clock="forward")],
        "built-in, forward only": [ours_forward],
    },
}


def compare(run: Run, cap: float) -> Record:
    """Give the instance's pricing problems to all pricers."""
    tasks, problems = capture(run), []
    # What is loaded or compiled here is ready in every process that is timed.
    for peer in "cspy", "routepricer":
        import_module(peer)
    ours(with_ng_sets(tasks["late"]), "reversible")()
    for moment, task in tasks.items():
        for comparison, pricers in PRICERS.items():
            if comparison == "time windows" and task.windows is None:
                continue
            posed = task if comparison == "elementary" else with_ng_sets(task)
            calls = {name: fastest(ways, posed, cap) for name, ways in pricers.items()}
            problems.append({"moment": moment, "comparison": comparison, "calls": calls})
    return {"problems": problems}


def fastest(ways: list[Callable[[Task], Solve]], task: Task, cap: float) -> Record:
    """Return the first way's call, unless another finds a valid path sooner."""
    best = measure(ways[0], task, cap)
    for build in ways[1:]:
        call = measure(build, task, best["seconds"])
        if call.get("value") is not None and call["seconds"] < best["seconds"]:
            best = call
    return best


def runs(instances: Path, cap: str = "2") -> list[Run]:
    """Every 15th by size of the sets A, B, E and P, and the second of each of Solomon's classes."""
    if not (find_spec("routepricer") and find_spec("cspy")):
        raise InputError("this set needs its peers: pip install routepricer cspy")
    cvrp = sorted(files(instances / "cvrp", "[ABEP]/*.vrp"), key=size_of)[::15]
    cases = [(path, {"vehicles": "name"}, "CVRP", path.stem) for path in cvrp]
    # With all customers the long routes of the classes 2 would take every peer to the cap.
    for pattern, customers in ("*102.txt", 25), ("*202.txt", 50), ("*102.txt", 100):
        for path in files(instances / "vrptw" / "solomon", pattern):
            cases.append((path, {"customers": customers}, "Solomon", f"{path.stem}-{customers}"))
    return [
        Run(path, options, family, function=compare, arguments={"cap": float(cap)}, name=name)
        for path, options, family, name in cases
    ]


def row_of(name: str, yardstick: str, problems: dict[str, Record]) -> list[Cell]:
    """Return how one pricer did on some problems, beside the yardstick."""
    pairs = {problem: (calls[name], calls[yardstick]) for problem, calls in problems.items()}
    ends = Counter(own["end"] for own, _ in pairs.values())
    both = {key: pair for key, pair in pairs.items() if all(c["end"] == "solved" for c in pair)}
    differing = [
        f"{problem} ({own['value']} against {other['value']})".replace("None", "invalid")
        for problem, (own, other) in both.items()
        if own["value"] is None or own["value"] != other["value"]
    ]
    ratios = [[a["seconds"] / b["seconds"] for a, b in some.values()] for some in (pairs, both)]
    return [
        name,
        len(pairs),
        f"{ends['capped']}" + f", {ends['crashed']} crashed" * (ends["crashed"] > 0),
        Number(1000 * geometric_mean(own["seconds"] for own, _ in pairs.values()), ",.1f"),
        *(Number(geometric_mean(some) if some else None, ",.2f") for some in ratios),
        "; ".join([f"{len(both) - len(differing)} of {len(both)}", *differing]),
    ]


def tables(records: list[Record]) -> list[Table]:
    header = ["Problems of", "Pricer", "Problems", "Capped", "Geometric mean (ms)"]
    header += ["Against the first", "Where neither is capped", "Same optimum"]
    result = []
    for comparison, pricers in PRICERS.items():
        families: defaultdict[str, dict[str, Record]] = defaultdict(dict)
        for run in records:
            for problem in run.get("problems", ()):
                if problem["comparison"] == comparison:
                    name = f"{run['name']} {problem['moment']}"
                    families[run["setting"]][name] = problem["calls"]
        if len(families) > 1:
            families["both"] = dict(ChainMap(*families.values()))
        rows = [
            [family, *row_of(name, next(iter(pricers)), problems)]
            for family, problems in families.items()
            for name in pricers
        ]
        result.append(Table(header, rows, comparison))
    return result


SETS = {"pricers": BenchmarkSet("the pricing library against PathWyse and cspy", runs, tables)}
