"""`bpc bench`: solve many instances, each in its own process, and record the results."""

import argparse
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from bpc.cli import exit_status
from bpc.cli.options import (
    add_problem_options,
    add_search_options,
    integer,
    problem_options,
    search_options,
)
from bpc.cli.process import sigterm_as_interrupt
from bpc.cli.terminal import tell, tell_notes
from bpc.errors import InputError
from bpc.parameters import Parameters
from bpc.words import amount, counted

if TYPE_CHECKING:
    from bpc.campaigns import Record, Run

HELP = "solve many instances and record the results; run it again to resume"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the arguments of the command."""
    parser.add_argument(
        "files", nargs="+", metavar="FILE", help="instances, folders of them, or TOML campaigns"
    )
    add = add_campaign_options(parser).add_argument
    add("--seeds", type=integer(0), nargs="+", metavar="N", help="run with each of these seeds")
    add("--setting", metavar="NAME", help="what reports call these runs (default: default)")
    add("--references", metavar="CSV", help="known costs (default: each instance's .sol file)")
    add("--proven", action="store_true", help="they are optima: a cheaper result contradicts them")
    add("--vehicles-from-name", action="store_true", help="exactly K routes on A-n32-kK and such")
    add_problem_options(parser)
    add_search_options(parser).add_argument(
        "--initial", metavar="SOLUTION", help="start from this .sol file or JSON result"
    )
    parser.set_defaults(method=None)  # so that only a method that is given beats a TOML campaign's


def add_campaign_options(parser: argparse.ArgumentParser) -> argparse._ArgumentGroup:
    """Add the options that `conduct` needs, and return their group."""
    group = parser.add_argument_group("campaign")
    add = group.add_argument
    add("--results", required=True, metavar="PATH", help="append a JSON line for each run here")
    add("--workers", type=integer(1), default=1, metavar="N", help="runs at a time (default: 1)")
    add("--scheduler", metavar="ADDRESS", help="run on the workers of this Dask scheduler")
    add("--retry-failed", action="store_true", help="run again what crashed or hung")
    add("--quiet", action="store_true", help="show no progress")
    return group


def run(arguments: argparse.Namespace) -> int:
    """Run the command, and return its exit status."""
    from bpc.campaigns import summary_table

    records = conduct(_planned(arguments), arguments)
    print(summary_table(records), end="")
    return conclude(records)


def conduct(runs: Sequence["Run"], arguments: argparse.Namespace) -> list["Record"]:
    """Do a campaign's runs, and show its progress."""
    from bpc.campaigns import run_campaign

    try:
        with sigterm_as_interrupt(), _progress_bar() as progress:
            return run_campaign(
                runs,
                arguments.results,
                workers=arguments.workers,
                scheduler=arguments.scheduler,
                retry_failed=arguments.retry_failed,
                progress=None if arguments.quiet else progress,
            )
    except KeyboardInterrupt:
        tell(f"The finished runs are in {arguments.results}. The same command does the rest.")
        raise


def conclude(records: Sequence["Record"]) -> int:
    """Show each instance's notes, name each run that went wrong, and return the exit status."""
    # Records of older versions have no notes.
    notes = (f"{record['name']}: {note}" for record in records for note in record.get("notes", ()))
    tell_notes(dict.fromkeys(notes))
    for record in records:
        if fault := record["contradiction"] or record["error"]:
            tell(f"{_line(record)}: {fault}")
    failures = {record["failure"] for record in records} - {None}
    if failures:
        tell("Note: --retry-failed does the failed runs again")
    if any(record["contradiction"] for record in records):
        return exit_status.CONTRADICTION
    if failures == {"input"}:
        return exit_status.BAD_INPUT
    return exit_status.INTERNAL_FAULT if failures else exit_status.SUCCESS


def _planned(arguments: argparse.Namespace) -> list["Run"]:
    from bpc.campaigns import plan_runs, read_campaign

    search, defaults = search_options(arguments), asdict(Parameters())
    given = problem_options(arguments) | {
        name: value
        for name, value in asdict(search.pop("parameters")).items()
        if value != defaults[name] or getattr(arguments, name, None) is not None
    }
    given |= search | {"initial": arguments.initial, "references": arguments.references}
    given |= {"seeds": arguments.seeds} | ({"proven": True} if arguments.proven else {})
    if arguments.seeds and arguments.seed is not None:
        raise InputError("give --seed or --seeds, not both")
    if arguments.vehicles_from_name:
        if given.keys() & {"vehicles", "max_vehicles"}:
            raise InputError("--vehicles-from-name sets the fleet, so no other option may")
        given["vehicles"] = "name"
    campaigns = [name for name in arguments.files if name.lower().endswith(".toml")]
    if campaigns and arguments.setting:
        raise InputError("a TOML campaign names its own settings, so --setting does not apply")
    runs = [run for name in campaigns for run in read_campaign(name, **given)]
    if instances := [name for name in arguments.files if name not in campaigns]:
        runs += plan_runs(instances, settings={arguments.setting or "default": {}}, **given)
    return runs


@contextmanager
def _progress_bar() -> Iterator[Any]:
    """Yield a callback that shows a line for each run and, on a terminal, a bar below them."""
    from tqdm import tqdm

    bars: list[Any] = []

    def progress(done: int, total: int, record: "Record | None") -> None:
        if record is None:
            tell(f"{counted(total, 'run')}: {done} already recorded, {total - done} left")
            bars.append(tqdm(total=total, initial=done, unit="run", disable=None, leave=False))
            return
        with tqdm.external_write_mode(sys.stderr):
            tell(f"[{done}/{total}] {_line(record)}")
        bars[0].update()

    try:
        yield progress
    finally:
        for bar in bars:
            bar.close()


def _line(record: "Record") -> str:
    from bpc.campaigns.summaries import describe_end

    cost = "" if record["objective"] is None else f", cost {amount(record['objective'])}"
    run = f"{record['name']} ({record['setting']}, seed {record['seed']})"
    return f"{run}: {describe_end(record)}{cost}, {record['seconds']:.1f} s"
