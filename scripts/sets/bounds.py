"""The lower bounds of Theurich, Fischer and Scheithauer (2021) beside bpc's root bound.

The tables are their Table 1 (customer cost) and Table 2 (travel cost), and one for the total cost.
docs/method/baselines.md explains the rows.
"""

import random
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

import bpc
from bpc.campaigns import Record, Run, Table
from bpc.campaigns.table import Cell, Number
from sets import BenchmarkSet, files

Bound = Callable[[bpc.TampingProblem], Any]

ROOT = "root (total)"
FREE = "small, without customer costs"
TABLES = (
    ("Table 1: customer cost", "customer", ("small", "dominated", "large")),
    ("Table 2: travel cost", "travel", ("small", FREE, "large")),
    ("Total cost", "total", ("small", "dominated", "large")),
)


class Measurement(NamedTuple):
    value: float
    seconds: float
    solved: bool


def runs(
    instances: Path,
    sample: str = "8",
    large: str = "1",
    seed: str = "0",
    bound_limit: str = "5",
    step: str = "",
) -> list[Run]:
    def drawn(folder: str, count: str) -> list[Path]:
        paths = files(instances, f"tamping/{folder}/*.json")
        return sorted(random.Random(int(seed)).sample(paths, min(int(count), len(paths))))

    groups = {name: drawn(name, sample) for name in ("small", "dominated")}
    groups |= {FREE: groups["small"], "large": drawn("large", large)}
    arguments = {"limit": float(bound_limit), "step": float(step) if step else None}
    return [
        Run(path, {"time_limit": 240}, group, function=trial, arguments=arguments)
        for group, paths in groups.items()
        for path in paths
    ]


def paper_bounds(limit: float, step: float | None) -> dict[str, dict[str, Bound]]:
    """Return the bounds for each part of the cost."""
    from bpc import baselines

    lp = partial(baselines.lp_bound, time_limit=limit)
    packing = partial(baselines.bin_packing_bound, time_limit=limit)
    tree = partial(baselines.one_tree_bound, step=step)
    return {
        "customer": {
            "LP": partial(lp, part="customer"),
            "simple": baselines.simple_bound,
            **{f"BP{variant}": partial(packing, variant=variant) for variant in (1, 2, 3)},
        },
        "travel": {
            "LP": partial(lp, part="travel"),
            "2N": baselines.two_neighbour_bound,
            "AP": baselines.assignment_bound,
            "APC": baselines.christofides_bound,
            **{f"MST {count}": partial(tree, iterations=count) for count in (1, 10, 100, 1000)},
        },
        "total": {"LP": lp},
    }


def measure(bound: Bound, problem: bpc.TampingProblem) -> Measurement:
    started = time.perf_counter()
    result = bound(problem)
    value, solved = result if isinstance(result, tuple) else (result, True)
    return Measurement(value, time.perf_counter() - started, solved)


def add(first: Measurement, second: Measurement) -> Measurement:
    solved = first.solved and second.solved
    return Measurement(first.value + second.value, first.seconds + second.seconds, solved)


def trial(run: Run, limit: float, step: float | None) -> Record:
    """Measure all bounds and, but for a large instance, find the plan to compare them with.

    The root and that plan get a quarter of the run's time each; the paper's bounds have the rest.
    """
    problem = run.read()
    if run.setting == FREE:
        problem = replace(problem, jobs=[replace(job, cost_per_day=0) for job in problem.jobs])
    for named in paper_bounds(0.1, step).values():
        for bound in named.values():
            bound(replace(problem, jobs=problem.jobs[:10]))  # no time includes compiling
    bounds = {
        part: {name: measure(bound, problem) for name, bound in named.items()}
        for part, named in paper_bounds(limit, step).items()
    }
    customer, travel = bounds["customer"], bounds["travel"]
    bounds["total"]["simple + APC"] = add(customer["simple"], travel["APC"])
    bounds["total"]["best + best"] = add(max(customer.values()), max(travel.values()))

    seconds = run.parameters.time_limit / 4
    result = bpc.solve(problem, parameters=bpc.Parameters(node_limit=1), time_limit=seconds)
    value = result.root_bound if result.root_bound is not None else result.lower_bound
    root = Measurement(value or 0.0, result.seconds, result.stopped_by != "time_limit")
    bounds["total"][ROOT] = root
    if run.setting == "large":
        return result.to_dict() | {"bounds": bounds, "best": None}
    if result.stopped_by == "node_limit":
        result = bpc.solve(problem, time_limit=seconds, initial=result.routes or None)
    if not result.routes:
        raise bpc.InputError("no plan was found to compare the bounds with")
    best = {
        "customer": sum(route.customer_cost for route in result.routes),
        "travel": sum(route.travel_cost for route in result.routes),
    }
    return result.to_dict() | {"bounds": bounds, "best": best | {"total": sum(best.values())}}


def column(trials: list[Record], part: str, name: str) -> dict[str, Cell]:
    """Summarise one bound, against the best plans or else against the best bounds."""
    measured = [Measurement(*one["bounds"][part][name]) for one in trials]
    shares = []
    for one, own in zip(trials, measured, strict=True):
        whole = one["best"][part] if one["best"] else max(one["bounds"][part].values())[0]
        shares.append(own.value / whole if whole else 1.0)
    if trials[0]["best"]:
        cells: dict[str, Cell] = {"mean q": Number(fmean(shares), ".1%")}
        for level in (0.95, 0.9):
            cells[f"q >= {level:.0%}"] = Number(fmean(share >= level for share in shares), ".0%")
    else:
        cells = {"mean distance": Number(1 - fmean(shares), ".1%")}
    cells["mean time (ms)"] = Number(1000 * fmean(each.seconds for each in measured), ".1f")
    cells["out of time"] = sum(not each.solved for each in measured)
    return cells


def table(title: str, part: str, groups: dict[str, list[Record]]) -> Table:
    parts = dict.fromkeys(next(iter(groups.values()))[0]["bounds"][part], part) | {ROOT: "total"}
    rows: list[list[Cell]] = []
    for group, trials in groups.items():
        proven = sum(one["status"] == "optimal" for one in trials)
        rows.append([f"{group} ({len(trials)}, {proven} optimal)"] + [""] * len(parts))
        columns = [column(trials, of, name) for name, of in parts.items()]
        rows += ([label, *(cells[label] for cells in columns)] for label in columns[0])
    return Table(["", *parts], rows, title)


def tables(records: list[Record]) -> list[Table]:
    trials: dict[str, list[Record]] = {}
    for record in records:
        if not record["failure"]:
            trials.setdefault(record["setting"], []).append(record)
    return [
        table(title, part, groups)
        for title, part, names in TABLES
        if (groups := {name: trials[name] for name in names if name in trials})
    ]


SETS = {
    "tamping-bounds": BenchmarkSet(
        "the paper's bounds; --with sample=8 large=1 seed=0 bound_limit=5 step=0.1", runs, tables
    )
}
