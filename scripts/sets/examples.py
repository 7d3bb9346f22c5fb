"""The three example problems. Install them first, with `pip install ./examples`."""

from dataclasses import replace
from pathlib import Path

from bpc import InputError
from bpc.campaigns import Run
from bpc.kinds.registry import formats
from sets import BenchmarkSet, files, known_values


def options(format_name: str) -> dict[str, object]:
    if format_name not in formats():
        raise InputError("the examples are not installed; run: pip install ./examples")
    return {"time_limit": 120, "format": format_name}


def electric(about: str, *patterns: str) -> BenchmarkSet:
    def runs(instances: Path) -> list[Run]:
        references = known_values(instances / "evrptw/reference.csv")
        paths = files(instances / "evrptw", *patterns)
        return [Run(path, options("electric"), about, references.get(path.stem)) for path in paths]

    return BenchmarkSet(about, runs)


def bin_packing(instances: Path) -> list[Run]:
    path, shared = instances / "bin-packing/binpack1.txt", options("bin-packing")
    references = known_values(path.parent / "reference.csv")
    return [
        Run(path, shared | {"instance": name}, "Bin packing, u120", references.get(name), name=name)
        for name in (f"u120_{number:02}" for number in range(20))
    ]


def orienteering(instances: Path) -> list[Run]:
    """The references are scores gained, and the cost is the score left out."""
    references, runs = known_values(instances / "top/reference.csv"), []
    for path in files(instances, "top/*.txt"):
        run, gained = Run(path, options("orienteering"), "Orienteering"), references.get(path.stem)
        if gained:
            left_out = sum(run.read().scores.values()) - gained.value
            run = replace(run, reference=replace(gained, value=left_out))
        runs.append(run)
    return runs


SETS = {
    "electric": electric("Electric vehicles, 5 and 10 customers", "*C5.txt", "*C10.txt"),
    "electric-15": electric("Electric vehicles, 15 customers", "*C15.txt"),
    "bin-packing": BenchmarkSet("Bin packing, u120", bin_packing),
    "orienteering": BenchmarkSet("Team orienteering", orienteering),
}
