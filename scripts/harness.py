"""What the benchmark scripts share: the instance sets, timed runs, and summaries."""

import csv
import re
import resource
import statistics
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import bpc

HEADER = (
    f"{'instance':20}{'status':12}{'reference':>11}{'objective':>11}{'bound':>11}"
    f"{'root':>11}{'nodes':>6}{'seconds':>9}{'LP %':>5}{'MB':>6}"
)


class Case(NamedTuple):
    """An instance file, with its best known cost and whether that is proven optimal."""

    path: Path
    reference: float
    proven: bool

    def read(self) -> bpc.Problem:
        """Read the problem with the fleet rule of its published value."""
        return bpc.read(self.path, vehicles=fleet_size(self.path))


class Run(NamedTuple):
    """A result, and the peak memory of its process so far."""

    case: Case
    result: bpc.Result
    megabytes: float

    @property
    def closed(self) -> bool:
        return self.result.status == "optimal"

    @property
    def contradicts(self) -> bool:
        """Whether the run and the reference cannot both be right."""
        result, reference = self.result, self.case.reference
        too_good = result.objective is not None and result.objective < reference - 1e-6
        too_high = result.status == "infeasible" or result.lower_bound > reference + 1e-6
        return too_high or (too_good and self.case.proven)

    def __str__(self) -> str:
        result = self.result
        costs = (self.case.reference, result.objective, result.lower_bound, result.root_bound)
        lp_share = 100 * result.time_spent.get("lp", 0) / max(result.seconds, 1e-9)
        return (
            f"{self.case.path.stem:20}{result.stopped_by or result.status:12}"
            + "".join(f"{'-':>11}" if cost is None else f"{cost:11.1f}" for cost in costs)
            + f"{result.nodes:6}{result.seconds:9.2f}{lp_share:5.0f}{self.megabytes:6.0f}"
            + "  CONTRADICTS THE REFERENCE" * self.contradicts
        )


def fleet_size(path: Path) -> int | None:
    """Return the K of the CVRP sets whose published optima use exactly K routes."""
    match = re.fullmatch(r"[ABEFMP]-n\d+-k(\d+)", path.stem)
    return int(match[1]) if match else None


def size_of(case: Case) -> int:
    """Return the number after the n in an instance's name."""
    return int(re.findall(r"-n(\d+)", case.path.stem)[0])


def case_of(path: Path) -> Case:
    """Find an instance's reference: in its .sol file, or in the tamping sets' table."""
    if path.suffix != ".json":
        return Case(path, float(path.with_suffix(".sol").read_text().split()[-1]), True)
    with (path.parents[1] / "reference.csv").open() as table:
        row = next(row for row in csv.DictReader(table) if row["name"] == path.stem)
    return Case(path, float(row["objective"]), row["proven"] == "yes")


def cases(folder: Path, *patterns: str) -> list[Case]:
    """Return the instances that match any of the patterns."""
    found = [case_of(path) for pattern in patterns for path in sorted(folder.glob(pattern))]
    if not found:
        raise SystemExit(f"no instance in {folder} matches {' or '.join(patterns)}")
    return found


def run(case: Case, parameters: bpc.Parameters, method: str = "bpc") -> Run:
    """Solve an instance with no hint."""
    result = bpc.solve(case.read(), parameters=parameters, method=method)
    return Run(case, result, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)


def geometric_mean(values: Iterable[float]) -> float:
    """Return the geometric mean; a time too short to measure counts as a millisecond."""
    return statistics.geometric_mean(max(value, 1e-3) for value in values)
