"""Time bpc and VRPSolver in turn on a panel of instances, each on one thread.

    python scripts/compare_vrpsolver.py INSTANCES PANEL.csv RUNNER.py [--python PEER_PYTHON]

PANEL.csv has the columns `file`, `vehicles` and `optimum`. RUNNER.py solves a file with VRPSolver
(it takes --time-limit, --vehicles and --upper-bound) and prints a JSON line with `optimal` and
`seconds`. The peer gets a cutoff just above the optimum; bpc gets no hint. A run that does not
close counts as the time limit.
"""

import argparse
import csv
import json
import subprocess
import sys
from pathlib import Path

from harness import HEADER, case_of, geometric_mean, run

import bpc

CUTOFF_MARGIN = 0.1  # the peer looks only for solutions below its cutoff
GRACE_SECONDS = 20  # the peer can overrun its own limit


def run_peer(options: argparse.Namespace, row: dict[str, str]) -> float | None:
    """Return the peer's seconds, or None if it does not prove the optimum in time."""
    command = [options.python, options.runner, options.instances / row["file"]]
    command += ["--time-limit", str(options.time_limit)]
    command += ["--upper-bound", str(float(row["optimum"]) + CUTOFF_MARGIN)]
    command += ["--vehicles", row["vehicles"]] if row["vehicles"] else []
    try:
        output = subprocess.check_output(command, timeout=options.time_limit + GRACE_SECONDS)
    except subprocess.TimeoutExpired:
        return None
    answer = json.loads(output.splitlines()[-1])
    return (
        answer["seconds"] if answer["optimal"] and answer["seconds"] < options.time_limit else None
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    for name in ("instances", "panel", "runner"):
        parser.add_argument(name, type=Path)
    parser.add_argument("--python", default=sys.executable, help="an interpreter that has the peer")
    parser.add_argument("--time-limit", type=float, default=120)
    options = parser.parse_args()
    limit = options.time_limit
    with options.panel.open() as table:
        rows = list(csv.DictReader(table))

    print(f"{HEADER}{'peer':>9}{'ratio':>7}")
    halves: dict[str, list[tuple[float, bool, bool]]] = {}
    contradictions = 0
    for row in rows:
        ours = run(case_of(options.instances / row["file"]), bpc.Parameters(time_limit=limit))
        peer = run_peer(options, row)
        ratio = (ours.result.seconds if ours.closed else limit) / (peer or limit)
        print(f"{ours}{'open' if peer is None else peer:>9}{ratio:7.2f}", flush=True)
        half = halves.setdefault(row["file"].split("/")[0], [])
        half.append((ratio, ours.closed, peer is not None))
        contradictions += ours.contradicts

    for name, half in halves.items():
        ratios, closed, peer_closed = zip(*half, strict=True)
        print(
            f"{name}: geometric mean of our time over the peer's {geometric_mean(ratios):.2f}; "
            f"of {len(half)} we close {sum(closed)}, the peer {sum(peer_closed)}"
        )
    return contradictions > 0


if __name__ == "__main__":
    raise SystemExit(main())
