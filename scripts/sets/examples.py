"""The three example problems. Install them first, with `pip install ./examples`."""

from dataclasses import replace
from pathlib import Path

from bpc import InputError
from bpc.campaigns import Run, read_references
from bpc.kinds.registry import formats
from sets import BenchmarkSet, files


def options(format_name: str) -> dict[str, object]:
    if format_name not in formats():
        raise InputError("the examples are not installed; run: pip install ./examples")
    return {"time_limit": 120, "format": format_name}


def electric(about: str, *patterns: str) -> BenchmarkSet:
    def runs(instances: Path) -> list[Run]:
        references = read_references(instances / "evrptw/reference.csv")
        paths = files(instances / "evrptw", *patterns)
        return [Run(path, options("electric"), about, references[path.stem]) for path in paths]

    return BenchmarkSet(about, runs)


def bin_packing(instances: Path) -> list[Run]:
    path, shared = instances / "bin-packing/binpack1.txt", options("bin-packing")
    return [
        Run(path, {**shared, "instance": name}, "Bin packing, u120", reference, name=name)
        for name, reference in read_references(path.parent / "reference.csv").items()
        if name.startswith("u120")
    ]


def orienteering(instances: Path) -> list[Run]:
    """The references are scores gained, and the cost is the score left out."""
    references, runs = read_references(instances / "top/reference.csv"), []
    for path in files(instances, "top/*.txt"):
        run, gained = Run(path, options("orienteering"), "Orienteering"), references[path.stem]
        left_out = sum(run.read().scores.values()) - gained.value
        runs.append(replace(run, reference=replace(gained, value=left_out)))
    return runs


SETS = {
    "electric": electric("Electric vehicles, 5 and 10 customers", "*C5.txt", "*C10.txt"),
    "electric-15": electric("Electric vehicles, 15 customers", "*C15.txt"),
    "bin-packing": BenchmarkSet("Bin packing, u120", bin_packing),
    "orienteering": BenchmarkSet("Team orienteering", orienteering),
}
