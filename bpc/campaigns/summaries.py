"""The tables of a report."""

from collections import defaultdict
from collections.abc import Iterable

from bpc.campaigns.measures import (
    SHORTEST_SECONDS,
    by_setting,
    charged_seconds,
    is_solved,
    mean,
    reference_value,
    root_gap,
    shifted_mean,
)
from bpc.campaigns.results import Record
from bpc.campaigns.table import Cell, Number, Table
from bpc.errors import InputError
from bpc.files.text import suggestion

_NODE_SHIFT = 10
_NOISE = 1.1  # times within this factor count as equal


def summary_table(records: Iterable[Record], *, shift: float = 1.0) -> Table:
    """Return a row for each setting.

    Parameters
    ----------
    records
        What `run_campaign` or `read_results` returned.
    shift
        The shift of the geometric mean of the times, in seconds.
    """
    rows: list[list[Cell]] = []
    for name, cases in by_setting(records).items():
        runs = list(cases.values())
        sound = [run for run in runs if not run["failure"]]
        rows.append(
            [
                name,
                len(runs),
                sum(map(is_solved, runs)),
                len(runs) - len(sound),
                sum(bool(run["contradiction"]) for run in runs),
                Number(shifted_mean(map(charged_seconds, runs), shift), ".2f"),
                Number(mean(map(root_gap, runs)), ".2%"),
                Number(mean(run["gap"] for run in runs), ".2%"),
                Number(shifted_mean((run["nodes"] for run in sound), _NODE_SHIFT), ".1f"),
            ]
        )
    header = ["Setting", "Runs", "Solved", "Failed", "Contradictions", "Seconds"]
    title = f"Summary (geometric means, shifted by {shift:g} s and {_NODE_SHIFT} nodes)"
    return Table([*header, "Root gap", "Final gap", "Nodes"], rows, title)


def time_table(records: Iterable[Record]) -> Table:
    """Return the share of each setting's time that each part of the solver took.

    Parameters
    ----------
    records
        What `run_campaign` or `read_results` returned.
    """
    spent: dict[str, dict[str, float]] = {}
    overall: dict[str, float] = defaultdict(float)
    for name, cases in by_setting(records).items():
        own = spent[name] = defaultdict(float)
        for run in cases.values():
            for part, seconds in run["time_spent"].items():
                own[part] += seconds
                overall[part] += seconds
    parts = sorted(overall, key=lambda part: -overall[part])
    rows: list[list[Cell]] = [
        [name, *(Number(own[part] / total, ".0%") for part in parts)]
        for name, own in spent.items()
        if (total := sum(own.values()))
    ]
    return Table(["Setting", *parts], rows, "Share of time")


def runs_table(records: Iterable[Record]) -> Table:
    """Return a row for each run.

    Parameters
    ----------
    records
        What `run_campaign` or `read_results` returned.
    """
    rows: list[list[Cell]] = [
        [
            run["name"],
            name,
            run["seed"],
            describe_end(run),
            *(_cost(cost) for cost in (reference_value(run), run["objective"], run["lower_bound"])),
            Number(run["gap"], ".2%"),
            Number(root_gap(run), ".2%"),
            run["nodes"],
            Number(run["seconds"], ".2f"),
        ]
        for name, cases in by_setting(records).items()
        for _, run in sorted(cases.items())
    ]
    header = ["Instance", "Setting", "Seed", "Outcome", "Reference", "Cost", "Lower bound", "Gap"]
    return Table([*header, "Root gap", "Nodes", "Seconds"], rows, "Runs")


def comparison_table(
    records: Iterable[Record], first: str, second: str, *, shift: float = 1.0
) -> Table:
    """Compare two settings on the instances and seeds that both have run.

    Parameters
    ----------
    records
        What `run_campaign` or `read_results` returned.
    first, second
        The names of the two settings.
    shift
        The shift of the geometric mean of the times, in seconds.
    """
    groups = by_setting(records)
    for name in (first, second):
        if name not in groups:
            hint = suggestion(name, groups) or f"; there are {', '.join(map(repr, groups))}"
            raise InputError(f"there is no setting {name!r}{hint}")
    pairs = [(run, groups[second][c]) for c, run in groups[first].items() if c in groups[second]]
    if not pairs:
        raise InputError(f"{first!r} and {second!r} have no instance and seed in common")
    ones = _compared(pairs, shift)
    others = _compared([(other, one) for one, other in pairs], shift)
    rows: list[list[Cell]] = []
    for (label, one), other in zip(ones.items(), others.values(), strict=True):
        ratio = None
        if isinstance(one, Number) and isinstance(other, Number) and one.value:
            ratio = None if other.value is None else other.value / one.value
        rows.append([label, one, other, Number(ratio, ".2f")])
    title = f"{second} against {first}, on the {len(pairs)} runs that both have"
    return Table(["Measure", first, second, "Ratio"], rows, title)


def describe_end(record: Record) -> str:
    """Say in a few words how a run ended."""
    if record["failure"]:
        return f"failed ({record['failure']})"
    if record["contradiction"]:
        return "contradicts the reference"
    cause = f" ({record['stopped_by'].replace('_', ' ')})" if record["stopped_by"] else ""
    return f"{record['status']}{cause}"


def _cost(value: float | None) -> Number:
    return Number(value, ",.0f" if value is None or float(value).is_integer() else ",.2f")


def _compared(pairs: list[tuple[Record, Record]], shift: float) -> dict[str, Cell]:
    """Measure the first run of each pair."""

    def is_faster(own: Record, other: Record) -> bool:
        clearly = _NOISE * max(own["seconds"], SHORTEST_SECONDS) < other["seconds"]
        return is_solved(own) and (clearly or not is_solved(other))

    runs = [own for own, _ in pairs]
    both = [own for own, other in pairs if is_solved(own) and is_solved(other)]
    rooted = [own for own, other in pairs if None not in (root_gap(own), root_gap(other))]
    return {
        "Solved": sum(map(is_solved, runs)),
        "Solved by this one alone": sum(map(is_solved, runs)) - len(both),
        "Faster by over 10%": sum(is_faster(*pair) for pair in pairs),
        "Seconds": Number(shifted_mean(map(charged_seconds, runs), shift), ".2f"),
        "Seconds, where both solved": Number(
            shifted_mean(map(charged_seconds, both), shift), ".2f"
        ),
        "Nodes, where both solved": Number(
            shifted_mean((run["nodes"] for run in both), _NODE_SHIFT), ".1f"
        ),
        "Root gap": Number(mean(map(root_gap, rooted)), ".2%"),
    }
