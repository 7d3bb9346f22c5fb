"""Arc routing on the three classic sets, and routing with groups of customers."""

from dataclasses import replace
from pathlib import Path

from bpc.campaigns import Run, plan_runs
from sets import BenchmarkSet, files, known_values

LIMIT = {"time_limit": 300}


def streets(about: str, pattern: str, prefix: str = "") -> BenchmarkSet:
    def runs(instances: Path) -> list[Run]:
        references = known_values(instances / "carp/bounds.csv")
        named = {prefix + path.stem: path for path in files(instances / "carp", pattern)}
        # Only the table's costs count: its lower bound for val5D, for one, is above a solution.
        known = {name: replace(value, lower_bound=None) for name, value in references.items()}
        return [Run(path, LIMIT, about, known.get(name), name=name) for name, path in named.items()]

    return BenchmarkSet(about, runs)


def groups(instances: Path) -> list[Run]:
    return plan_runs(files(instances, "vrplib/GVRP/*.vrp"), settings={"GVRP": LIMIT}, proven=True)


SETS = {
    "gdb": streets("Arc routing, gdb", "gdb/*.dat"),
    "val": streets("Arc routing, val", "val/*.dat", "val"),
    "egl-e1": streets("Arc routing, egl-e1", "egl/egl-e1-*.dat"),
    "egl": streets("Arc routing, egl", "egl/*.dat"),
    "gvrp": BenchmarkSet("One customer from each group", groups),
}
