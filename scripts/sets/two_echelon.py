"""Two-echelon routing, on Set 2 and Set 3 of chapter 6 of Roberti (2012)."""

from collections.abc import Callable
from pathlib import Path

from bpc.campaigns import Record, Run, Table, runs_table
from sets import BenchmarkSet, files, known_values, size_of, whole_set


def subset(about: str, wanted: Callable[[int], bool]) -> BenchmarkSet:
    def runs(instances: Path) -> list[Run]:
        folder = instances / "two-echelon"
        references = known_values(folder / "reference_values.csv")
        return [
            Run(path, {"time_limit": 300}, about, references.get(path.stem))
            for path in files(folder, "Set2/*.dat", "Set3/*.dat")
            if wanted(size_of(path) - 1)
        ]

    return BenchmarkSet(about, runs, tables)


def tables(records: list[Record]) -> list[Table]:
    """Also list each run, since the references are only upper bounds."""
    return [*whole_set(records), runs_table(records)]


SETS = {
    "two-echelon-small": subset("Two-echelon, 21 and 32 customers", lambda size: size < 50),
    "two-echelon-50": subset("Two-echelon, 50 customers", lambda size: size == 50),
}
