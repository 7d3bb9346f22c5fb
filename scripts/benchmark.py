"""Run a benchmark set as a campaign, and print its tables for docs/benchmarks.md.

The sets are in scripts/sets/. The same command resumes, or prints the tables again.
"""

import argparse
import inspect
import sys
from dataclasses import replace
from fnmatch import fnmatch
from pathlib import Path

from other_checkout import comparison, in_turn
from sets import BenchmarkSet, all_sets, whole_set

from bpc import InputError
from bpc.campaigns import Run, runs_table
from bpc.cli.bench import add_campaign_options, conclude, conduct
from bpc.cli.options import non_negative


def chosen_runs(chosen: BenchmarkSet, arguments: argparse.Namespace) -> list[Run]:
    """Return the set's runs that the arguments select."""
    extras = dict(pair.partition("=")[::2] for pair in arguments.extras)
    try:
        inspect.signature(chosen.runs).bind(arguments.instances, **extras)
    except TypeError as error:
        raise InputError(f"--with: {error}") from None
    runs = [
        run
        for run in chosen.runs(arguments.instances, **extras)
        if any(fnmatch(run.name, pattern) for pattern in arguments.only)
        and any(fnmatch(run.setting, pattern) for pattern in arguments.setting)
    ]
    if not runs:
        raise InputError("no run of the set is selected")
    if arguments.time_limit is not None:
        runs = [replace(r, options={**r.options, "time_limit": arguments.time_limit}) for r in runs]
    return runs if arguments.against is None else in_turn(runs, arguments.against)


def main() -> int:
    sets = all_sets()
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog="sets:\n" + "\n".join(f"  {name:22}{one.about}" for name, one in sets.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("set", choices=sets, metavar="SET")
    add("instances", type=Path, metavar="INSTANCES", help="the folder of all instance sets")
    add("--only", nargs="+", default=["*"], metavar="GLOB", help="only these instances")
    add("--setting", nargs="+", default=["*"], metavar="GLOB", help="only these settings")
    add("--time-limit", type=non_negative, metavar="S", help="in place of the set's own")
    add("--with", dest="extras", nargs="+", default=[], metavar="NAME=VALUE", help="see the sets")
    add("--against", type=Path, metavar="FOLDER", help="run in turn with this other checkout")
    add("--runs", action="store_true", help="also print a row for each run")
    add_campaign_options(parser)
    arguments = parser.parse_args()
    try:
        records = conduct(chosen_runs(sets[arguments.set], arguments), arguments)
    except InputError as error:
        parser.exit(2, f"error: {error}\n")
    except KeyboardInterrupt:
        return 130
    status = conclude(records)
    if arguments.against is None:
        tables = sets[arguments.set].tables(records)
    else:
        tables = [*whole_set(records), comparison(records)]
    print(*tables, *[runs_table(records)] * arguments.runs, sep="\n", end="")
    return status


if __name__ == "__main__":
    sys.exit(main())
