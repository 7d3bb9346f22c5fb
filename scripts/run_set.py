"""Solve a benchmark set, and compare the results with its reference values.

    python scripts/run_set.py INSTANCES SET... [--time-limit 300] [--config TOML]

A SET is one of the names below, or a pattern of files within INSTANCES. The exit status is 1 if a
result contradicts its reference.
"""

import argparse
import statistics
from collections import Counter
from dataclasses import replace
from pathlib import Path

from harness import HEADER, Case, Run, cases, geometric_mean, run, size_of

import bpc

SETS = {
    "cvrp": ("cvrp/[ABEP]/*.vrp",),
    "solomon": ("vrptw/solomon/*.txt",),
    "small": ("tamping/small/*.json", "tamping/dominated/*.json"),
    "medium": ("tamping/medium/*.json",),
    "large": ("tamping/large/*.json",),
}
LARGEST_E_OR_P = 76


def select(folder: Path, name: str) -> list[Case]:
    """Return the instances of a set."""
    found = cases(folder, *SETS.get(name, (name,)))
    if name == "cvrp":
        return [c for c in found if c.path.stem[0] in "AB" or size_of(c) <= LARGEST_E_OR_P]
    return found


def summarise(runs: list[Run]) -> None:
    """Print what was closed, how fast, and how far off the rest is."""
    seconds = [one.result.seconds for one in runs]
    print(
        f"closed {sum(one.closed for one in runs)} of {len(runs)}; seconds: geometric mean "
        f"{geometric_mean(seconds):.2f}, total {sum(seconds):.0f}, worst {max(seconds):.1f}; "
        f"peak memory {max(one.megabytes for one in runs):.0f} MB"
    )
    solved = [one for one in runs if one.result.objective is not None]
    if solved:
        gaps = [100 * one.result.gap for one in solved]
        excess = max(100 * (one.result.objective / one.case.reference - 1) for one in solved)
        print(
            f"{len(solved)} with a solution; gap: mean {statistics.fmean(gaps):.2f}%, "
            f"worst {max(gaps):.2f}%; worst cost against the reference {excess:+.2f}%"
        )
    spent = sum((Counter(one.result.time_spent) for one in runs), Counter())
    print(", ".join(f"{part} {s / spent.total():.0%}" for part, s in spent.most_common()))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("instances", type=Path)
    parser.add_argument("sets", nargs="+", metavar="SET", help=f"{', '.join(SETS)} or a pattern")
    parser.add_argument("--time-limit", type=float, default=300)
    parser.add_argument("--config", type=Path, help="parameters other than the defaults")
    options = parser.parse_args()
    parameters = bpc.Parameters.from_toml(options.config) if options.config else bpc.Parameters()
    parameters = replace(parameters, time_limit=options.time_limit)

    print(HEADER)
    runs = []
    for name in options.sets:
        for case in select(options.instances, name):
            runs.append(run(case, parameters))
            print(runs[-1], flush=True)
    summarise(runs)
    return any(one.contradicts for one in runs)


if __name__ == "__main__":
    raise SystemExit(main())
