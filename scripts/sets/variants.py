"""The classic variants: route durations, depots, mixed fleets, backhauls, pickup and delivery."""

import csv
import json
from collections.abc import Iterator
from pathlib import Path

from bpc.campaigns import Record, Reference, Run, Table, runs_table
from sets import BenchmarkSet, files, is_at_hand, known_values, whole_set

LIMIT = {"time_limit": 300}
# How the table of best known values names each kind of mixed fleet.
FLEET_KINDS = {"hd": "HVRP", "fsmd": "vfmpv", "fsmf": "vfmpf", "fsmfd": "vfmpfv"}


def best_known(folder: Path) -> dict[str, Reference]:
    path = folder / "BKS.json"
    table = json.loads(path.read_text()) if is_at_hand(path) else {}
    return {name: Reference(row["best_known_cost"], decimals=2) for name, row in table.items()}


def durations(instances: Path) -> Iterator[Run]:
    for path in files(instances / "cvrp" / "CMT", "CMT[67].vrp"):
        cost = float(path.with_suffix(".sol").read_text().split()[-1])
        yield Run(path, LIMIT | {"rounding": "none"}, "Route duration", Reference(cost, decimals=2))


def depots(instances: Path) -> Iterator[Run]:
    references = best_known(instances / "mdvrp")
    for path in files(instances / "mdvrp", "p0[123]", "p12", "pr01"):
        yield Run(path, LIMIT, "Several depots", references.get(path.name))


def fleets(instances: Path) -> Iterator[Run]:
    references = best_known(instances / "hfvrp")
    for kind, prefix in FLEET_KINDS.items():
        for path in files(instances / "hfvrp", f"c50_??{kind}.txt"):
            yield Run(path, LIMIT, "Mixed fleet", references.get(prefix + path.stem[4:6]))


def backhauls(instances: Path) -> Iterator[Run]:
    folder = instances / "vrpb"
    for name, patterns in (("GJB", ["[A-H]?.csv"]), ("TV", ["eil[0-9]*.csv"])):
        references = known_values(folder / f"optimal_{name}.csv", proven=True)
        for path in files(folder / name, *patterns):
            # The capacity in A2.csv is mistyped; the other copy of the set has the right one.
            right = folder / "GJB-txt" / "A2.txt" if path.stem == "A2" else path
            yield Run(right, LIMIT, f"Backhauls, {name}", references.get(path.stem))


def requests(instances: Path) -> Iterator[Run]:
    folder = instances / "pdptw" / "ropke-cordeau"
    table = folder / "upper_bounds.csv"
    rows = csv.DictReader(table.read_text().splitlines()) if is_at_hand(table) else ()
    cutoffs = {row["instance"]: Reference(float(row["cutoff"])) for row in rows}
    for path in files(folder, "??30.txt"):
        yield Run(path, LIMIT, "Ropke and Cordeau", cutoffs.get(path.stem))
    folder = instances / "pdptw" / "lilim100"
    references = best_known(folder)
    for path in files(folder, "l*101.txt"):
        yield Run(path, LIMIT, "Li and Lim", references.get(path.stem))


def tables(records: list[Record]) -> list[Table]:
    """Also list each run beside its reference."""
    return [*whole_set(records), runs_table(records)]


SETS = {
    "durations": BenchmarkSet("CMT6 and CMT7, which limit a route's duration", durations, tables),
    "depots": BenchmarkSet("Cordeau's instances with several depots", depots, tables),
    "fleets": BenchmarkSet("Mixed fleets with 50 customers", fleets, tables),
    "backhauls": BenchmarkSet("Backhauls: GJB A1 to H6, and TV to 51 nodes", backhauls, tables),
    "requests": BenchmarkSet("Pickup and delivery with time windows", requests, tables),
}
