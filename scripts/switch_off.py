"""Show what each technique is worth, by solving a few instances without it.

    python scripts/switch_off.py INSTANCES PATTERN... [--time-limit 20] [--only NAME...]

Prints a Markdown table of seconds; ">" marks a run that did not close.
"""

import argparse
from pathlib import Path

from harness import cases, run

import bpc

VARIANTS = {
    "defaults": {},
    "no heuristics": {"heuristic_share": 0},
    "no restricted master": {"restricted_master": False},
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
    "HiGHS for the LP": {"lp_engine": "highs"},
    "two threads": {"threads": 2},
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("instances", type=Path)
    parser.add_argument("patterns", nargs="+")
    parser.add_argument("--time-limit", type=float, default=20)
    parser.add_argument("--only", nargs="+", choices=VARIANTS, default=VARIANTS, metavar="NAME")
    options = parser.parse_args()
    chosen = cases(options.instances, *options.patterns)

    print("| Settings | " + " | ".join(case.path.stem for case in chosen) + " |")
    print("| --- |" + " ---: |" * len(chosen))
    contradictions = 0
    for name in options.only:
        parameters = bpc.Parameters(time_limit=options.time_limit, **VARIANTS[name])
        runs = [run(case, parameters) for case in chosen]
        cells = [f"{'' if one.closed else '>'}{one.result.seconds:.1f}" for one in runs]
        print(f"| {name} | " + " | ".join(cells) + " |", flush=True)
        contradictions += sum(one.contradicts for one in runs)
    if contradictions:
        print(f"{contradictions} runs contradict their reference")
    return contradictions > 0


if __name__ == "__main__":
    raise SystemExit(main())
