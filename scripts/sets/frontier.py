"""The sizes at which proofs get hard, and what more cores gain there."""

from dataclasses import replace
from pathlib import Path

import bpc
from bpc.campaigns import Record, Run, Table
from bpc.campaigns.measures import by_setting, charged_seconds, shifted_mean
from bpc.campaigns.table import Cell, Number
from sets import BenchmarkSet, files, published, size_of, whole_set
from sets.vrpsolver import peer_runs

ROOTS = "X-n106-k14", "X-n129-k18", "X-n148-k46", "X-n181-k23"
LARGE = "cvrp/X/X-n502-k39.vrp", "cvrp/X/X-n1001-k43.vrp"
LARGE_TIMED = "vrplib/VRPTW/C2_10_4.vrp", "vrplib/VRPTW/R1_10_4.vrp"
SLOW = 20  # seconds


def with_history(run: Run) -> Record:
    result = run.solve(run.read())
    return result.to_dict() | {"history": result.history}


def spread(run: Run, scheduler: str) -> bpc.Result:
    return bpc.solve(run.read(), parameters=run.parameters, scheduler=scheduler)


def xml100(instances: Path) -> list[Run]:
    return published(files(instances, "cvrp/XML100/*.vrp"), "XML100", time_limit=120)


def x200(instances: Path) -> list[Run]:
    paths = [path for path in files(instances, "cvrp/X/*.vrp") if size_of(path) <= 200]
    return [replace(run, function=with_history) for run in published(paths, "X", time_limit=300)]


def homberger(instances: Path) -> list[Run]:
    paths = files(instances, "vrptw/homberger200/*_2_[125].txt")
    return published(paths, "Homberger", time_limit=300)


def large(instances: Path) -> list[Run]:
    timed = published(files(instances, *LARGE_TIMED), "60 s", time_limit=60, rounding="trunc1")
    runs = published(files(instances, *LARGE), "60 s", time_limit=60) + timed
    return [replace(run, function=with_history) for run in runs]


def roots(instances: Path) -> list[Run]:
    """The peer cannot be told to stop after its root, so it runs on until the time limit."""
    paths = files(instances, *(f"cvrp/X/{name}.vrp" for name in ROOTS))
    ours = [
        run
        for name, thorough in (("default", False), ("thorough", True))
        for run in published(paths, name, node_limit=1, time_limit=300, thorough_root=thorough)
    ]
    return ours + peer_runs(published(paths, "peer", time_limit=300))


def cores(instances: Path, scheduler: str | None = None) -> list[Run]:
    """Choose instances with --only. Two threads need the machine to themselves."""
    runs = []
    for given in (*xml100(instances), *x200(instances), *homberger(instances)):
        (alone,) = published([given.path], "one thread", time_limit=300)
        together = replace(alone, setting="two threads", options={**alone.options, "threads": 2})
        if scheduler is not None:
            arguments = {"scheduler": scheduler}
            together = replace(alone, setting="Dask", function=spread, arguments=arguments)
        runs += [alone, together]
    return runs


def off_by(run: Record, seconds: float) -> list[float | None]:
    """Return by what share the plan and the bound differed from the reference at some time."""
    _, *values = [state for state in run["history"] if state[0] <= seconds][-1]
    return [None if value is None else value / run["reference"]["value"] - 1 for value in values]


def x200_tables(records: list[Record]) -> list[Table]:
    excess = [off_by(run, 120)[0] or 0 for run in records]
    row: list[Cell] = [Number(sum(excess) / len(excess), ".3%"), Number(max(excess), ".3%")]
    return [*whole_set(records), Table(["Mean excess after 120 s", "Greatest"], [row])]


def large_tables(records: list[Record]) -> list[Table]:
    header = [f"{what} after {seconds} s" for seconds in (10, 60) for what in ("Plan", "Bound")]
    rows: list[list[Cell]] = [
        [
            run["name"],
            *(Number(share, "+.1%") for share in off_by(run, 10) + off_by(run, run["seconds"] + 1)),
            run["peak_megabytes"],
        ]
        for run in records
    ]
    return [Table(["Instance", *header, "Peak memory (MB)"], rows)]


def root_tables(records: list[Record]) -> list[Table]:
    rows: list[list[Cell]] = [
        [
            run["name"],
            run["setting"],
            Number(run["root_bound"], ",.1f"),
            Number(None if run["function"] else run["seconds"], ".0f"),
        ]
        for run in records
    ]
    return [Table(["Instance", "Setting", "Root bound", "Seconds"], rows)]


def core_tables(records: list[Record]) -> list[Table]:
    (_, alone), (name, together) = by_setting(records).items()
    pairs = {run["name"]: (run, together[case]) for case, run in alone.items() if case in together}
    times = {case: [*map(charged_seconds, runs)] for case, runs in pairs.items()}
    ratios = {case: one / two for case, (one, two) in times.items() if one >= SLOW}
    rows: list[list[Cell]] = [
        [case, *(Number(own, ".1f") for own in times[case]), Number(ratio, ".2f")]
        for case, ratio in ratios.items()
    ]
    rows.append(["Geometric mean", "", "", Number(shifted_mean(ratios.values(), 0), ".2f")])
    return [Table(["Instance", "One thread (s)", f"{name.capitalize()} (s)", "Speed-up"], rows)]


SETS = {
    "xml100": BenchmarkSet("a sample of the XML100 set", xml100),
    "x200": BenchmarkSet("the X instances of up to 200 nodes", x200, x200_tables),
    "homberger": BenchmarkSet("Homberger's instances 1, 2 and 5 of 200 customers", homberger),
    "large": BenchmarkSet("plans and bounds at 500 to 1,000 customers", large, large_tables),
    "roots": BenchmarkSet("four root bounds, beside VRPSolver's", roots, root_tables),
    "cores": BenchmarkSet("one thread against two, or against a scheduler", cores, core_tables),
}
