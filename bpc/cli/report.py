"""`bpc report`: tables and a performance profile from the results of campaigns."""

import argparse
import os
from pathlib import Path
from typing import TYPE_CHECKING

from bpc.cli import exit_status
from bpc.cli.options import non_negative
from bpc.cli.terminal import tell
from bpc.errors import InputError
from bpc.files.atomic import write_text

if TYPE_CHECKING:
    from bpc.campaigns import Record, Table

HELP = "make tables and plots from the results of `bpc bench`"
_FORMATS = {".md": "markdown", ".csv": "csv", ".tex": "latex"}
_TABLES = ("summary", "time", "runs")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the arguments of the command."""
    add = parser.add_argument
    add("paths", nargs="+", metavar="PATH", help="results files, or folders of .jsonl files")
    add(
        "--table", choices=_TABLES, action="append", help="may be repeated (default: summary, time)"
    )
    add("--compare", nargs=2, metavar=("FIRST", "SECOND"), help="compare these two settings")
    add("--format", choices=_FORMATS.values(), help="default: as --output ends, or markdown")
    add("--shift", type=non_negative, default=1.0, metavar="SECONDS", help="of the mean; default 1")
    add("--output", metavar="PATH", help="save the tables as .md, .csv or .tex")
    add("--plot", metavar="PATH", help="draw the performance profile as .png, .svg or .pdf")


def run(arguments: argparse.Namespace) -> int:
    """Run the command, and return its exit status."""
    from bpc.campaigns import read_results

    records = read_results(*arguments.paths)
    if not records:
        raise InputError(f"{', '.join(arguments.paths)}: no run is recorded here")
    output = arguments.output
    if output and os.path.exists(output) and any(map(Path(output).samefile, arguments.paths)):
        raise InputError(f"{output}: the tables would replace the results")
    style = arguments.format or _FORMATS.get(Path(output or "-.md").suffix.lower())
    if style is None:
        raise InputError(f"{output}: the name must end in {', '.join(_FORMATS)}, or give --format")
    tables = _tables(records, arguments, single=style == "csv")
    if arguments.plot is not None:
        from bpc.plots.figure import save_profile

        save_profile(records, arguments.plot)
    text = "\n".join(getattr(table, style)() for table in tables)
    if output is None:
        print(text, end="")
    else:
        write_text(output, text)
    for note in _notes(records):
        tell(f"Note: {note}")
    return exit_status.SUCCESS


def _tables(records: list["Record"], arguments: argparse.Namespace, single: bool) -> list["Table"]:
    from bpc import campaigns

    makers = {
        "summary": lambda: campaigns.summary_table(records, shift=arguments.shift),
        "time": lambda: campaigns.time_table(records),
        "runs": lambda: campaigns.runs_table(records),
    }
    usual = () if arguments.compare else ("summary",) if single else ("summary", "time")
    tables = [makers[name]() for name in arguments.table or usual]
    if arguments.compare:
        first, second = arguments.compare
        tables.append(campaigns.comparison_table(records, first, second, shift=arguments.shift))
    if single and len(tables) > 1:
        raise InputError("a CSV file holds one table: ask for one at a time")
    return tables


def _notes(records: list["Record"]) -> list[str]:
    """Say what would make the settings' figures unfit to be compared."""
    from bpc.campaigns.measures import by_setting

    machines = {record["machine"]["processor"] for record in records if record.get("machine")}
    doubts = {
        "the settings have not all run the same instances and seeds": {
            frozenset(cases) for cases in by_setting(records).values()
        },
        "the runs are from different kinds of processor": machines,
        "the runs are from different versions of bpc": {r.get("version") for r in records},
    }
    return [doubt for doubt, kinds in doubts.items() if len(kinds) > 1]
