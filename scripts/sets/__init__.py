"""The benchmark sets, and what they share. Each module here has `SETS`: `BenchmarkSet`s by name."""

import pkgutil
import re
import sys
import tempfile
from collections.abc import Callable, Iterable
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from bpc import InputError
from bpc.campaigns import Record, Reference, Run, Table, plan_runs, read_references, time_table
from bpc.campaigns.measures import by_setting, charged_seconds, is_solved, shifted_mean
from bpc.campaigns.table import Cell, Number
from bpc.cli import main


def whole_set(records: list[Record]) -> list[Table]:
    """Return, for each setting, what was closed and how fast, and where the time went."""
    rows: list[list[Cell]] = []
    for name, cases in by_setting(records).items():
        runs = list(cases.values())
        closed = [run["seconds"] for run in runs if is_solved(run)]
        gaps = {run["name"]: run["gap"] for run in runs if not is_solved(run)}
        rows.append(
            [
                name,
                f"{len(closed)} of {len(runs)}",
                Number(shifted_mean(map(charged_seconds, runs), 0), ".2f"),
                Number(sum(map(charged_seconds, runs)), ",.0f"),
                Number(max(closed, default=None), ".1f"),
                max(run["peak_megabytes"] or 0 for run in runs),
                ", ".join(f"{n} ({'-' if g is None else f'{g:.2%}'})" for n, g in gaps.items()),
            ]
        )
    times = ["Geometric mean (s)", "Total (s)", "Slowest closed (s)"]
    header = ["Set", "Optimal", *times, "Peak memory (MB)", "Left open (gap)"]
    return [Table(header, rows), time_table(records)]


class BenchmarkSet(NamedTuple):
    """A line of help, the runs, and their tables.

    `runs` gets the folder of instances, and as keywords the texts given by ``--with NAME=VALUE``.
    """

    about: str
    runs: Callable[..., Iterable[Run]]
    tables: Callable[[list[Record]], list[Table]] = whole_set


def all_sets() -> dict[str, BenchmarkSet]:
    """Return the sets of all modules."""
    modules = [import_module(f"{__name__}.{info.name}") for info in pkgutil.iter_modules(__path__)]
    return {name: one for module in modules for name, one in module.SETS.items()}


def files(folder: Path, *patterns: str) -> list[Path]:
    """Return the files that match the patterns, each of which must match one."""
    found = []
    for pattern in patterns:
        if not (paths := sorted(folder.glob(pattern))):
            raise InputError(f"{folder}: no instance matches {pattern}")
        found += paths
    return found


@cache
def is_at_hand(table: Path) -> bool:
    """Return whether a table of published values exists. The runs can do without it."""
    if not table.exists():
        print(f"note: there is no {table}, so no result is compared with it", file=sys.stderr)
    return table.exists()


def known_values(table: Path, *, proven: bool = False) -> dict[str, Reference]:
    """Return the references in a CSV file, or none if it is missing."""
    return read_references(table, proven=proven) if is_at_hand(table) else {}


@cache
def _scratch() -> tempfile.TemporaryDirectory:
    """Return a folder that lasts as long as the process."""
    return tempfile.TemporaryDirectory()


def generated_file(name: str, kind: str, **options: object) -> Path:
    """Return the file that `bpc generate` writes under some options."""
    path = Path(_scratch().name, f"{name}.json")
    flags = (f"--{key}={value}" for key, value in options.items())
    main(["generate", kind, *flags, "--output", str(path)])
    return path


def size_of(path: Path) -> int:
    """Return the number after the n in a name such as A-n32-k5."""
    return int(re.findall(r"-n(\d+)", path.stem)[0])


def published(paths: Iterable[Path], setting: str, **options: object) -> list[Run]:
    """Return runs on CVRP, Solomon and tamping files, each as its published value poses it."""
    runs = []
    for path in paths:
        vehicles = "name" if re.fullmatch(r"[ABEFMP]-n\d+-k\d+", path.stem) else None
        table = path.parents[1] / "reference.csv"
        known = table if path.suffix == ".json" and is_at_hand(table) else None
        own = {setting: {"vehicles": vehicles, **options}}
        runs += plan_runs(path, settings=own, references=known, proven=True)
    return runs
