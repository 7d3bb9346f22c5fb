"""bpc and VRPSolver in turn on a panel of instances, each on one thread.

The peer runs if it is installed, as scripts/peer_vrpsolver.py describes. It gets a cutoff just
above the optimum, and bpc gets no hint. The set takes these options:

panel   A CSV file of other instances, with the columns `file`, `vehicles` and `optimum`.
runner  Another script that takes the arguments of peer_vrpsolver.py, and answers as it does.
python  Another interpreter for that script.
"""

import csv
import json
import os
import shutil
import subprocess
import sys
import tempfile
from dataclasses import replace
from importlib.util import find_spec
from itertools import zip_longest
from pathlib import Path

from bpc import InputError
from bpc.campaigns import Record, Reference, Run, Table
from bpc.campaigns.measures import charged_seconds, is_solved, shifted_mean
from bpc.campaigns.table import Number
from bpc.files.text import read_text
from sets import BenchmarkSet, files, published

CUTOFF_MARGIN = 0.1  # the peer looks only for solutions below its cutoff
GRACE_SECONDS = 20  # the peer can overrun its own limit
SECONDS = 120
RUNNER = Path(__file__).parents[1] / "peer_vrpsolver.py"
CVRP = (
    "A-n37-k6 A-n54-k7 A-n63-k10 A-n80-k10 B-n45-k6 B-n50-k8 B-n68-k9 B-n78-k10 E-n51-k5 E-n76-k7 "
    "E-n76-k10 E-n101-k8 E-n101-k14 M-n101-k10 M-n121-k7 P-n55-k10 P-n70-k10 P-n76-k5 F-n72-k4 "
    "X-n101-k25 X-n110-k13"
)
SOLOMON = (
    "C101 C104 C109 C201 C204 R101 R103 R105 R107 R110 R112 RC101 RC103 RC105 RC107 R201 R203 "
    "R205 RC201 RC203 RC206"
)


def own_runs(instances: Path, panel: str) -> list[Run]:
    if not panel:
        names = [f"cvrp/{name[0]}/{name}.vrp" for name in CVRP.split()]
        names += [f"vrptw/solomon/{name}.txt" for name in SOLOMON.split()]
        return published(files(instances, *names), "bpc", time_limit=SECONDS)
    return [
        Run(
            instances / row["file"],
            {"time_limit": SECONDS, "vehicles": int(row["vehicles"]) if row["vehicles"] else None},
            "bpc",
            Reference(float(row["optimum"]), proven=True),
        )
        for row in csv.DictReader(read_text(panel).splitlines())
    ]


def peer_runs(ours: list[Run], runner: str = "", python: str = "") -> list[Run]:
    """Return the same runs with VRPSolver, or none if it is not at hand."""
    if not (runner or python or find_spec("VRPSolverEasy")):
        print("note: VRPSolverEasy is not installed, so only bpc runs", file=sys.stderr)
        return []
    if unknown := [run.name for run in ours if run.reference is None]:
        raise InputError(f"{unknown[0]}: the peer needs the optimum, from a .sol file beside it")
    parts = shutil.which(python) or python or sys.executable, runner or RUNNER
    arguments = {"command": [os.path.abspath(part) for part in parts]}
    return [replace(run, setting="peer", function=peer, arguments=arguments) for run in ours]


def runs(instances: Path, panel: str = "", runner: str = "", python: str = "") -> list[Run]:
    ours = own_runs(instances, panel)
    pairs = zip_longest(ours, peer_runs(ours, runner, python))
    return [run for pair in pairs for run in pair if run is not None]


def peer(run: Run, command: list[str]) -> Record:
    """Solve with VRPSolver."""
    limit = run.parameters.time_limit
    command = [*command, str(run.path), "--time-limit", str(limit)]
    command += ["--upper-bound", str(run.reference.value + CUTOFF_MARGIN)]
    command += ["--vehicles", str(run.options["vehicles"])] if "vehicles" in run.options else []
    left_open = {"stopped_by": "time_limit", "seconds": limit}
    try:
        with tempfile.TemporaryDirectory() as folder:  # the peer leaves files where it runs
            output = subprocess.check_output(command, timeout=limit + GRACE_SECONDS, cwd=folder)
    except subprocess.TimeoutExpired:
        return left_open
    answer = json.loads(output.splitlines()[-1])
    if not answer["optimal"] or answer["seconds"] >= limit:
        return left_open | {"root_bound": answer.get("root_bound")}
    known = {key: answer.get(key) for key in ("objective", "root_bound", "seconds")}
    return {"status": "optimal", **known}


def tables(records: list[Record]) -> list[Table]:
    """Return the two halves' summaries and their runs. A run left open counts as its time limit."""
    halves: dict[str, dict[str, dict[str, Record]]] = {}
    for record in records:
        half = halves.setdefault("CVRP" if record["file"].endswith(".vrp") else "Solomon", {})
        half.setdefault(record["name"], {})[record["setting"]] = record
    sides = list(dict.fromkeys(record["setting"] for record in records))
    summary, details = [], []
    for name, half in halves.items():
        columns = [[runs[side] for runs in half.values()] for side in sides]
        means = [shifted_mean(map(charged_seconds, column), 0) for column in columns]
        closed = [f"{sum(map(is_solved, column))} of {len(column)}" for column in columns]
        ratio = Number(means[0] / means[1] if len(means) == 2 else None, ".2f")
        summary.append([name, ratio, *closed, *(Number(value, ".2f") for value in means)])
        rows = [
            [instance, *(Number(r["seconds"], ".1f") if is_solved(r) else "open" for r in row)]
            for instance, *row in zip(half, *columns, strict=True)
        ]
        details.append(Table([name, *(f"{side} (s)" for side in sides)], rows))
    header = ["Half", "Our time over the peer's", *(f"{side} closes" for side in sides)]
    return [Table([*header, *(f"{side}, geometric mean (s)" for side in sides)], summary), *details]


SETS = {"panel": BenchmarkSet("against VRPSolver; --with panel=CSV for other files", runs, tables)}
