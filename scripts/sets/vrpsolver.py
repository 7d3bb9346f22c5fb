"""bpc and VRPSolver in turn on a panel of instances, each on one thread.

`panel` is a CSV file with the columns `file`, `vehicles` and `optimum`. `runner` is a script that
solves a file with VRPSolver: it takes --time-limit, --vehicles and --upper-bound, and prints a JSON
line with `optimal` and `seconds`. `python` is an interpreter that has the peer. Without `runner`,
only bpc runs. The peer gets a cutoff just above the optimum; bpc gets no hint.
"""

import csv
import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from bpc.campaigns import Record, Reference, Run, Table
from bpc.campaigns.measures import charged_seconds, is_solved, shifted_mean
from bpc.campaigns.table import Number
from bpc.files.text import read_text
from sets import BenchmarkSet

CUTOFF_MARGIN = 0.1  # the peer looks only for solutions below its cutoff
GRACE_SECONDS = 5  # the peer can overrun its own limit


def runs(instances: Path, panel: str, runner: str = "", python: str = sys.executable) -> list[Run]:
    command = [os.path.abspath(shutil.which(python) or python), os.path.abspath(runner)]
    found = []
    for row in csv.DictReader(read_text(panel).splitlines()):
        path, reference = instances / row["file"], Reference(float(row["optimum"]), proven=True)
        options = {"time_limit": 120, "vehicles": int(row["vehicles"]) if row["vehicles"] else None}
        found.append(Run(path, options, "bpc", reference))
        if runner:
            found.append(Run(path, options, "peer", reference, peer, {"command": command}))
    return found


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
        return left_open
    return {"status": "optimal", "objective": answer.get("objective"), "seconds": answer["seconds"]}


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


SETS = {
    "panel": BenchmarkSet(
        "against VRPSolver; --with panel=CSV, and for the peer runner=SCRIPT python=PYTHON",
        runs,
        tables,
    )
}
