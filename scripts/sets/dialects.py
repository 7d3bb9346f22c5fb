"""Files in the dialects of PyVRP and LKH, and those of TSPLIB with its further metrics."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from bpc.campaigns import Reference, Run, plan_runs
from sets import BenchmarkSet, files, known_values
from sets.variants import LIMIT, tables

DETHLOFF_SCALE = 10_000  # of the files' distances to the published values


def dethloff(instances: Path) -> Iterator[Run]:
    known = {
        name: Reference(round(reference.value * DETHLOFF_SCALE), decimals=-2)
        for name, reference in known_values(instances / "vrpspd" / "reference.csv").items()
    }
    for path in files(instances / "vrpspd" / "dethloff", "*-[0-4].vrpspd"):
        yield Run(path, LIMIT, "Dethloff", known.get(path.stem))


def vrplib(instances: Path) -> Iterator[Run]:
    patterns = "SDVRPTW/PR0[17].vrp", "HFVRP/X101-*.vrp", "MTVRPTWR/*.vrp"
    for path in files(instances / "vrplib", *patterns):
        (run,) = plan_runs(path, settings={path.parent.name: LIMIT})
        yield replace(run, reference=replace(run.reference, decimals=2))


def tsplib(instances: Path) -> Iterator[Run]:
    references = known_values(instances / "tsplib" / "reference.csv")
    for path in files(instances / "tsplib", "*.tsp"):
        yield Run(path, LIMIT, "TSPLIB", references.get(path.stem))


SETS = {
    "dethloff": BenchmarkSet("Simultaneous pickup and delivery, numbers 0 to 4", dethloff, tables),
    "vrplib": BenchmarkSet("Site dependence, a mixed fleet, and reloads", vrplib, tables),
    "tsplib": BenchmarkSet("Symmetric tours of 14 to 175 nodes", tsplib, tables),
}
