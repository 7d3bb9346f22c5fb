"""Compare the lower bounds of Theurich, Fischer and Scheithauer (2021) with bpc's root bound.

Prints their Table 1 (customer cost) and Table 2 (travel cost), and a table for the total cost.
docs/baselines.md explains the rows.
"""

import argparse
import random
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import bpc
from bpc import baselines

Bound = Callable[[bpc.TampingProblem], float | baselines.TimedBound]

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


@dataclass
class Trial:
    """One instance: its bounds by part and name, and the parts of its best plan's cost."""

    bounds: dict[str, dict[str, Measurement]]
    best: dict[str, float] | None
    proven: bool


def paper_bounds(limit: float, step: float | None) -> dict[str, dict[str, Bound]]:
    """Return the bounds for each part of the cost."""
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
    value, solved = result if isinstance(result, baselines.TimedBound) else (result, True)
    return Measurement(value, time.perf_counter() - started, solved)


def add(first: Measurement, second: Measurement) -> Measurement:
    solved = first.solved and second.solved
    return Measurement(first.value + second.value, first.seconds + second.seconds, solved)


def run_trial(problem: bpc.TampingProblem, options: argparse.Namespace, solve: bool) -> Trial:
    """Measure all bounds and, with `solve`, find the plan to compare them with."""
    bounds = {
        part: {name: measure(bound, problem) for name, bound in named.items()}
        for part, named in paper_bounds(options.time_limit, options.step).items()
    }
    customer, travel = bounds["customer"], bounds["travel"]
    bounds["total"]["simple + APC"] = add(customer["simple"], travel["APC"])
    bounds["total"]["best + best"] = add(max(customer.values()), max(travel.values()))

    limit = options.solve_limit
    result = bpc.solve(problem, parameters=bpc.Parameters(node_limit=1), time_limit=limit)
    value = result.root_bound if result.root_bound is not None else result.lower_bound
    root = Measurement(value or 0.0, result.seconds, result.stopped_by != "time_limit")
    bounds["total"][ROOT] = root
    if solve and result.stopped_by == "node_limit":
        result = bpc.solve(problem, time_limit=limit, initial=result.routes or None)
    if result.stopped_by == "interrupt":
        raise KeyboardInterrupt
    if not solve:
        return Trial(bounds, None, False)
    if not result.routes:
        raise bpc.InputError(f"{problem.name}: no plan was found to compare the bounds with")
    best = {
        "customer": sum(route.customer_cost or 0.0 for route in result.routes),
        "travel": sum(route.travel_cost or 0.0 for route in result.routes),
    }
    return Trial(bounds, best | {"total": sum(best.values())}, result.status == "optimal")


def column(trials: list[Trial], part: str, name: str) -> dict[str, str]:
    """Summarise one bound, against the best plans or else against the best bounds."""
    shares = []
    for trial in trials:
        whole = trial.best[part] if trial.best else max(trial.bounds[part].values()).value
        shares.append(trial.bounds[part][name].value / whole if whole else 1.0)
    if trials[0].best:
        cells = {"mean q": f"{fmean(shares):.1%}"}
        for level in (0.95, 0.9):
            cells[f"q >= {level:.0%}"] = f"{fmean(share >= level for share in shares):.0%}"
    else:
        cells = {"mean distance": f"{1 - fmean(shares):.1%}"}
    measured = [trial.bounds[part][name] for trial in trials]
    cells["mean time (ms)"] = f"{1000 * fmean(each.seconds for each in measured):.1f}"
    cells["out of time"] = str(sum(not each.solved for each in measured))
    return cells


def print_table(title: str, part: str, groups: dict[str, list[Trial]]) -> None:
    """Print a table in Markdown."""
    parts = dict.fromkeys(next(iter(groups.values()))[0].bounds[part], part) | {ROOT: "total"}
    rows = [["", *parts], ["---"] + ["---:"] * len(parts)]
    for group, trials in groups.items():
        proven = f", {sum(trial.proven for trial in trials)} optimal" if trials[0].best else ""
        rows.append([f"**{group}** ({len(trials)}{proven})"] + [""] * len(parts))
        columns = [column(trials, of, name) for name, of in parts.items()]
        rows += ([label, *(cells[label] for cells in columns)] for label in columns[0])
    widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
    print(f"## {title}\n")
    for label, *cells in rows:
        print("|", " | ".join([label.ljust(widths[0]), *map(str.rjust, cells, widths[1:])]), "|")
    print()


def sample(folder: Path, count: int, seed: int) -> list[bpc.TampingProblem]:
    paths = sorted(folder.glob("*.json"))
    if count and not paths:
        raise bpc.InputError(f"{folder}: there are no .json instances here")
    problems = []
    for path in sorted(random.Random(seed).sample(paths, min(count, len(paths)))):
        problem = bpc.read(path)
        if not isinstance(problem, bpc.TampingProblem):
            raise bpc.InputError(f"{path}: not a tamping instance")
        problems.append(problem)
    return problems


def without_customer_costs(problem: bpc.TampingProblem) -> bpc.TampingProblem:
    return bpc.TampingProblem(
        [replace(job, cost_per_day=0) for job in problem.jobs],
        problem.machines,
        problem.travel_cost,
        problem.travel_time,
        day_length=problem.day_length,
        shift_length=problem.shift_length,
        allow_idle=problem.allow_idle,
        name=problem.name,
    )


def compare(options: argparse.Namespace) -> None:
    small = sample(options.folder / "small", options.sample, options.seed)
    sets = {
        "small": small,
        "dominated": sample(options.folder / "dominated", options.sample, options.seed),
        FREE: [without_customer_costs(problem) for problem in small],
        "large": sample(options.folder / "large", options.large, options.seed),
    }
    for named in paper_bounds(0.1, options.step).values():
        for bound in named.values():
            bound(small[0])  # so that no time includes compiling or importing
    trials: dict[str, list[Trial]] = {}
    for group, problems in sets.items():
        for problem in problems:
            print(f"{group}: {problem.name}", file=sys.stderr)
            trials.setdefault(group, []).append(run_trial(problem, options, group != "large"))
    for title, part, groups in TABLES:
        print_table(title, part, {group: trials[group] for group in groups if group in trials})


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter
    )
    option = parser.add_argument
    option("folder", type=Path, help="holds the folders small, dominated and large")
    option("--sample", type=int, default=8, help="instances from each small set")
    option("--large", type=int, default=1, help="instances from the large set")
    option("--seed", type=int, default=0, help="for drawing the samples")
    option("--time-limit", type=float, default=5, help="seconds for each LP or bin packing")
    option("--solve-limit", type=float, default=45, help="seconds for each root bound or optimum")
    option("--step", type=float, help="constant step of the 1-tree ascent; the paper's is 0.1")
    options = parser.parse_args()
    if options.sample < 1 or options.large < 0:
        parser.error("--sample must be at least 1, and --large at least 0")
    try:
        compare(options)
    except bpc.InputError as error:
        parser.error(str(error))


if __name__ == "__main__":
    main()
