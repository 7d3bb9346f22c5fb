"""Dial-a-ride, periodic routing, inventory routing, and stochastic service times."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import product
from pathlib import Path

import bpc
from bpc.campaigns import Record, Run, Table
from bpc.campaigns.measures import by_setting, is_solved
from bpc.campaigns.table import Number
from sets import BenchmarkSet, files, generated_file, known_values, whole_set

# p11.txt lacks a customer of the instance to which its reference belongs.
FAULTY = ("p11",)
SIMULATED_DAYS = 100_000
SMALL_PERIODIC = ("p0[123].txt", "p1[457].txt", "p2[456].txt", "pr01.txt")


def beside_references(
    folder: str, limit: float, setting: Callable[[str], str], *patterns: str
) -> Callable[[Path], list[Run]]:
    def runs(instances: Path) -> list[Run]:
        table = known_values(instances / folder / "reference.csv")
        known = {name: replace(value, decimals=2) for name, value in table.items()}
        return [
            Run(path, {"time_limit": limit}, setting(path.stem), known.get(path.stem))
            for path in files(instances / folder, *patterns)
            if path.stem not in FAULTY
        ]

    return runs


def size_and_days(name: str) -> str:
    return f"{name.split('_')[1].partition('n')[2]} customers, {name[-1]} days"


def mean_and_worst(values: list[float]) -> tuple[float | None, float | None]:
    return (sum(values) / len(values), max(values)) if values else (None, None)


def with_gaps(records: list[Record]) -> list[Table]:
    """Also give, for each setting, how far the plans are from the references and the bounds."""
    rows = []
    for name, cases in by_setting(records).items():
        runs = [run for run in cases.values() if run["objective"] is not None]
        known = [run for run in runs if run["reference"]]
        excesses = [run["objective"] / run["reference"]["value"] - 1 for run in known]
        shares = *mean_and_worst(excesses), *mean_and_worst([run["gap"] for run in runs])
        counts = len(cases), len(runs), sum(map(is_solved, runs))
        rows.append([name, *counts, *(Number(share, ".2%") for share in shares)])
    header = ["Set", "Runs", "With a plan", "Optimal", "Mean excess", "Worst excess"]
    return [Table([*header, "Mean gap", "Worst gap"], rows), *whole_set(records)]


def stochastic(instances: Path, customers: str = "20", seeds: str = "1") -> Iterator[Run]:
    for seed, load, vehicles in product(range(int(seeds)), (0.8, 1.0, 1.2), (2, 3, 4, 5)):
        number = 1000 * (1 + seed) + round(100 * load) + vehicles
        options = {"customers": customers, "vehicles": vehicles, "load": load, "seed": number}
        path = generated_file(f"n{customers}-k{vehicles}-s{number}", "vrpsst", **options)
        for by_means in False, True:
            setting = f"Load {load}{', mean times' * by_means}"
            yield Run(path, {"time_limit": 300}, setting, None, planned, {"by_means": by_means})


def planned(run: Run, by_means: bool) -> dict[str, object]:
    """Solve a problem or that of its mean times, and add what the routes then really cost."""
    problem = run.read()
    result = run.solve(problem.with_mean_times() if by_means else problem)
    costs = problem.simulate(result.routes, days=SIMULATED_DAYS)
    expected, error = bpc.check(problem, result.routes).cost, costs.std() / len(costs) ** 0.5
    off = abs(costs.mean() - expected) / error if error > 1e-9 else 0.0
    return result.to_dict() | {"expected": expected, "standard_errors": off}


def gains(records: list[Record]) -> list[Table]:
    """Also give what planning with the distributions saves, and how far off the simulation is."""
    settings, rows = by_setting(records), []
    for name in (name for name in settings if f"{name}, mean times" in settings):
        ours, theirs = settings[name], settings[f"{name}, mean times"]
        saved = [1 - ours[case]["expected"] / theirs[case]["expected"] for case in theirs]
        shares = (Number(own, ".1%") for own in (sum(saved) / len(saved), min(saved), max(saved)))
        rows.append(
            [name, *shares, Number(max(run["standard_errors"] for run in ours.values()), ".1f")]
        )
    header = ["Set", "Mean gain", "Least", "Greatest", "Simulation off by (standard errors)"]
    return [Table(header, rows), *whole_set(records)]


SETS = {
    "stochastic": BenchmarkSet("generated; --with customers=20 seeds=1", stochastic, gains),
    "darp": BenchmarkSet(
        "Dial-a-ride", beside_references("darp", 300, lambda name: f"Set {name[0]}", "*.txt")
    ),
    "pvrp-small": BenchmarkSet(
        "Periodic routing, up to 51 customers",
        beside_references("pvrp", 300, lambda _: "Periodic", *SMALL_PERIODIC),
        with_gaps,
    ),
    "pvrp": BenchmarkSet(
        "Periodic routing, a minute each",
        beside_references("pvrp", 60, lambda _: "Periodic", "*.txt"),
        with_gaps,
    ),
    "irp": BenchmarkSet(
        "Inventory routing", beside_references("irp", 300, size_and_days, "*.dat"), with_gaps
    ),
}
