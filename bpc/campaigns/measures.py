"""How records are grouped, and what is measured on a group."""

import json
import math
from collections import defaultdict
from collections.abc import Iterable
from statistics import fmean
from typing import Any

from bpc.campaigns.results import Record

Case = tuple[str, str, int]  # an instance's name and hash, and a seed
SHORTEST_SECONDS = 1e-3  # what a time too short to measure counts as, in a ratio


def by_setting(records: Iterable[Record]) -> dict[str, dict[Case, Record]]:
    """Group records by setting, and then by instance and seed.

    Where one name covers runs of the same instance under different options, as after two commands
    with different time limits, those options become part of the name.
    """
    records = list(records)
    first: dict[tuple[str, Case], dict[str, Any]] = {}
    varying = defaultdict[str, set[str]](set)
    for record in records:
        own = _choices(record)
        other = first.setdefault((record["setting"], _case(record)), own)
        varying[record["setting"]] |= {key for key in own | other if own.get(key) != other.get(key)}
    groups = defaultdict[str, dict[Case, Record]](dict)
    for record in records:
        name, own = record["setting"], _choices(record)
        details = [f"{key}={own[key]}" for key in sorted(varying[name] & own.keys())]
        groups[f"{name} ({', '.join(details)})" if details else name][_case(record)] = record
    return dict(groups)


def is_solved(record: Record) -> bool:
    """Whether a run ended with a proof that no reference contradicts."""
    return record["status"] in ("optimal", "infeasible") and not record["contradiction"]


def charged_seconds(record: Record) -> float:
    """Return a run's time. One that failed or ran out of room counts as its time limit."""
    limit = record["parameters"].get("time_limit")
    gave_up = record["stopped_by"] in ("time_limit", "memory_limit", "numerical")
    spoilt = gave_up or record["failure"] or record["contradiction"]
    return float(limit if spoilt and limit is not None else record["seconds"])


def shifted_mean(values: Iterable[float], shift: float) -> float | None:
    """Return the geometric mean of the values plus a shift, less the shift."""
    logs = [math.log(max(value + shift, SHORTEST_SECONDS)) for value in values]
    return max(0.0, math.exp(fmean(logs)) - shift) if logs else None


def mean(values: Iterable[float | None]) -> float | None:
    """Return the mean of the values that are known."""
    known = [value for value in values if value is not None]
    return fmean(known) if known else None


def reference_value(record: Record) -> float | None:
    """Return the best known cost that came with the run."""
    return (record["reference"] or {}).get("value")


def excess(record: Record) -> float | None:
    """Return the share by which the run's cost lies above the reference."""
    cost, known = record["objective"], reference_value(record)
    return None if cost is None or not known else cost / known - 1


def root_gap(record: Record) -> float | None:
    """Return the gap between the root bound and the cheaper of the run's and the known cost."""
    costs = [cost for cost in (record["objective"], reference_value(record)) if cost is not None]
    if not costs or record["root_bound"] is None:
        return None
    return max(0.0, 1 - record["root_bound"] / min(costs)) if min(costs) > 0 else 0.0


def _case(record: Record) -> Case:
    return record["name"], record["instance_sha256"], record["seed"]


def _choices(record: Record) -> dict[str, Any]:
    choices = {key: value for key, value in record["options"].items() if key != "seed"}
    if record.get("function"):
        choices |= {"function": record["function"], **record["arguments"]}
    return {k: v if isinstance(v, str) else json.dumps(v) for k, v in choices.items()}
