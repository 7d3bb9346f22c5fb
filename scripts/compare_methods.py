"""Time bpc and the three baselines on the tamping instances of a range of sizes.

    python scripts/compare_methods.py INSTANCES [--jobs 16 19] [--time-limit 60] [--stop-at RATIO]

With --stop-at, a baseline is left off once its total is that many times bpc's total over all the
instances, so its total is then a lower bound. The exit status is 1 if any result contradicts the
proven optimum.
"""

import argparse
import math
from pathlib import Path

from harness import cases, run, size_of

import bpc


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("instances", type=Path)
    parser.add_argument("--jobs", type=int, nargs=2, default=(16, 19), metavar=("LEAST", "MOST"))
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--stop-at", type=float, default=math.inf, metavar="RATIO")
    options = parser.parse_args()
    least, most = options.jobs
    everything = cases(options.instances, "tamping/small/*.json", "tamping/dominated/*.json")
    chosen = sorted((c for c in everything if least <= size_of(c) <= most), key=size_of)

    print("| Method | Instances run | Closed | Contradictions | Seconds | Against bpc |")
    print("| --- | ---: | ---: | ---: | ---: | ---: |")
    ours, contradictions = math.inf, 0
    for method in ("bpc", "append", "include", "milp"):
        runs, total = [], 0.0
        for case in chosen:
            if total > options.stop_at * ours:
                break
            runs.append(run(case, bpc.Parameters(time_limit=options.time_limit), method))
            total += runs[-1].result.seconds
        ours = total if method == "bpc" else ours
        wrong = sum(one.contradicts for one in runs)
        print(
            f"| {method} | {len(runs)} of {len(chosen)} | {sum(one.closed for one in runs)} "
            f"| {wrong} | {total:.1f} | {total / ours:.1f} |",
            flush=True,
        )
        contradictions += wrong
    return contradictions > 0


if __name__ == "__main__":
    raise SystemExit(main())
