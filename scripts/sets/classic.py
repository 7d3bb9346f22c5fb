"""The CVRP and Solomon sets, and what each technique is worth."""

from pathlib import Path

from bpc.campaigns import Record, Run, Table
from bpc.campaigns.measures import by_setting, is_solved
from sets import BenchmarkSet, files, published, size_of

LARGEST_E_OR_P = 76
SAMPLE = (
    "cvrp/A/A-n54-k7.vrp",
    "cvrp/B/B-n50-k8.vrp",
    "vrptw/solomon/RC202.txt",
    "tamping/medium/*n35*",
    "tamping/medium/*n39*",
)
SWITCHES = {
    "defaults": {},
    "no heuristics": {"heuristic_share": 0},
    "no restricted master": {"restricted_master": False},
    "no diving": {"diving": False},
    "no edge search": {"edge_search": False},
    "no dual warm start": {"dual_warm_start": False},
    "no box": {"box": False},
    "no smoothing": {"smoothing": False},
    "no heuristic pricing": {"heuristic_pricing": False},
    "forward labelling only": {"bidirectional": False},
    "fixed ng sets": {"max_ng_size": 8},
    "no capacity cuts": {"capacity_cuts": False},
    "no rank-1 cuts": {"rank1_rows": 0},
    "three-row cuts only": {"rank1_rows": 3},
    "no elimination": {"elimination": False},
    "no enumeration": {"enumeration_limit": 0},
    "no MIP": {"mip_columns": 0},
    "no strong branching": {"strong_branching": 0},
    "no cluster branching": {"cluster_branching": False},
    "no day branching": {"day_branching": False},
    "GLOP for every LP": {"dense_simplex": False},
    "HiGHS for the LP": {"lp_engine": "highs"},
}


def cvrp(instances: Path) -> list[Run]:
    paths = files(instances, "cvrp/[ABEP]/*.vrp")
    paths = [path for path in paths if path.stem[0] in "AB" or size_of(path) <= LARGEST_E_OR_P]
    return published(paths, "CVRP", time_limit=300)


def solomon(instances: Path) -> list[Run]:
    return published(files(instances, "vrptw/solomon/*.txt"), "Solomon", time_limit=300)


def on_sample(instances: Path, settings: dict[str, dict]) -> list[Run]:
    paths = files(instances, *SAMPLE)
    return [
        run
        for name, own in settings.items()
        for run in published(paths, name, time_limit=15, **own)
    ]


def seconds_by_instance(records: list[Record]) -> list[Table]:
    """Return the seconds of each run; ">" marks one that did not close."""
    rows = [
        [name, *(f"{'' if is_solved(run) else '>'}{run['seconds']:.1f}" for run in cases.values())]
        for name, cases in by_setting(records).items()
    ]
    return [Table(["Settings", *dict.fromkeys(record["name"] for record in records)], rows)]


SETS = {
    "cvrp": BenchmarkSet("CVRP sets A and B, and E and P up to 76 nodes", cvrp),
    "solomon": BenchmarkSet("the Solomon instances of 100 customers", solomon),
    "techniques": BenchmarkSet(
        "five instances, with each technique switched off in turn",
        lambda instances: on_sample(instances, SWITCHES),
        seconds_by_instance,
    ),
}
