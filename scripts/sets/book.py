"""Dial-a-ride, periodic routing, inventory routing, and stochastic service times."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from bpc.campaigns import Record, Run, Table, read_references
from bpc.campaigns.measures import by_setting, is_solved
from bpc.campaigns.table import Number
from sets import BenchmarkSet, files, whole_set

# p11.txt lacks a customer of the instance to which its reference belongs.
FAULTY = ("p11",)
SMALL_PERIODIC = ("p0[123].txt", "p1[457].txt", "p2[456].txt", "pr01.txt")


def beside_references(
    folder: str, limit: float, setting: Callable[[str], str], *patterns: str
) -> Callable[[Path], list[Run]]:
    def runs(instances: Path) -> list[Run]:
        known = read_references(instances / folder / "reference.csv")
        return [
            Run(
                path,
                {"time_limit": limit},
                setting(path.stem),
                replace(known[path.stem], decimals=2),
            )
            for path in files(instances / folder, *patterns)
            if path.stem not in FAULTY
        ]

    return runs


def size_and_days(name: str) -> str:
    return f"{name.split('_')[1].partition('n')[2]} customers, {name[-1]} days"


def with_gaps(records: list[Record]) -> list[Table]:
    """Also give, for each setting, how far the plans are from the references and the bounds."""
    rows = []
    for name, cases in by_setting(records).items():
        runs = [run for run in cases.values() if run["objective"] is not None]
        excesses = [run["objective"] / run["reference"]["value"] - 1 for run in runs] or [0]
        gaps = [run["gap"] for run in runs] or [0]
        shares = sum(excesses) / len(excesses), max(excesses), sum(gaps) / len(gaps), max(gaps)
        counts = len(cases), len(runs), sum(map(is_solved, runs))
        rows.append([name, *counts, *(Number(share, ".2%") for share in shares)])
    header = ["Set", "Runs", "With a plan", "Optimal", "Mean excess", "Worst excess"]
    return [Table([*header, "Mean gap", "Worst gap"], rows), *whole_set(records)]


SETS = {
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
