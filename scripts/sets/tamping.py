"""The tamping sets, and the paper's exact methods beside ours."""

from itertools import product
from pathlib import Path

from bpc.campaigns import Record, Run, Table
from bpc.campaigns.measures import by_setting, charged_seconds, excess, is_solved, mean
from bpc.campaigns.table import Number
from bpc.problems.tamping.baselines import BASELINES
from sets import BenchmarkSet, files, generated_file, published, size_of, whole_set

SMALL = ("tamping/small/*.json", "tamping/dominated/*.json")


def sized(about: str, *patterns: str, tables=whole_set, seconds=300) -> BenchmarkSet:
    def runs(instances: Path, threads: str = "1") -> list[Run]:
        paths = sorted(files(instances, *patterns), key=size_of)
        return published(paths, about, time_limit=seconds, threads=int(threads))

    return BenchmarkSet(about, runs, tables)


def gaps(records: list[Record]) -> list[Table]:
    rows = [
        [
            run["name"],
            Number(run["objective"], ",.0f"),
            Number(excess(run), "+.2%"),
            Number(run["lower_bound"], ",.0f"),
            Number(run["gap"], ".2%"),
        ]
        for run in records
    ]
    rows.append(["mean", "", "", "", Number(mean(run["gap"] for run in records), ".2%")])
    header = ["Instance", "Cost", "Against the reference", "Lower bound", "Gap"]
    return [*whole_set(records), Table(header, rows)]


def methods(instances: Path, jobs: str = "16-19", baselines: str = "8") -> list[Run]:
    """Run bpc on all instances of a range of sizes, and each baseline on the smallest few."""
    least, most = map(int, jobs.split("-"))
    paths = sorted(
        (p for p in files(instances, *SMALL) if least <= size_of(p) <= most), key=size_of
    )
    runs = published(paths, "bpc", time_limit=60)
    for method in BASELINES:
        runs += published(paths[: int(baselines)], method, method=method, time_limit=60)
    return runs


def method_totals(records: list[Record]) -> list[Table]:
    groups = by_setting(records)
    ours, rows = groups.get("bpc", {}), []
    for name, cases in groups.items():
        runs = cases.values()
        total = sum(map(charged_seconds, runs))
        our_total = sum(charged_seconds(ours[case]) for case in cases if case in ours)
        wrong = sum(bool(run["contradiction"]) for run in runs)
        ratio = Number(total / our_total if our_total else None, ".1f")
        rows.append(
            [name, len(runs), sum(map(is_solved, runs)), wrong, Number(total, ".1f"), ratio]
        )
    header = ["Method", "Instances run", "Closed", "Contradictions", "Seconds"]
    return [Table([*header, "Against bpc on the same"], rows)]


def generated(instances: Path, jobs: str = "200", machines: str = "3,5,8") -> list[Run]:
    """For each size, one instance for each number of machines, with seeds from 1 on."""
    runs = []
    for size, (seed, count) in product(jobs.split(","), enumerate(machines.split(","), start=1)):
        name = f"generated-n{size}-m{count}-s{seed}"
        path = generated_file(name, "tamping", jobs=size, machines=count, seed=seed)
        runs.append(Run(path, {"time_limit": 300}, f"Generated, {size} jobs"))
    return runs


SETS = {
    "tamping-small": sized("Tamping, 10 to 19 jobs", *SMALL),
    "tamping-medium": sized("Tamping, 25 to 50 jobs", "tamping/medium/*.json"),
    "tamping-large": sized("Tamping, 75 to 100 jobs", "tamping/large/*.json", tables=gaps),
    "calendar-medium": sized(
        "Calendar, 25 to 50 jobs", "tamping/calendar/*medium*.json", seconds=120
    ),
    "calendar-large": sized(
        "Calendar, 75 to 100 jobs", "tamping/calendar/*large*.json", tables=gaps
    ),
    "tamping-generated": BenchmarkSet(
        "generated instances; --with jobs=100,200 machines=3,5,8", generated, gaps
    ),
    "tamping-methods": BenchmarkSet(
        "bpc and the three baselines; --with jobs=16-19 baselines=8", methods, method_totals
    ),
}
