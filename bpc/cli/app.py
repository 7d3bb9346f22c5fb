"""Parse the arguments, run a command, and turn its failure into a message and an exit status."""

import argparse
import io
import os
import sys
import traceback
from collections.abc import Sequence
from typing import Any, NoReturn

from bpc.cli import bench, check, exit_status, generate, report, solve
from bpc.cli.terminal import showing_log, tell
from bpc.errors import InputError
from bpc.kinds.kind import Kind
from bpc.kinds.registry import register
from bpc.version import __version__

_COMMANDS = {"solve": solve, "check": check, "generate": generate, "bench": bench, "report": report}


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a name must not crash an ASCII pipe
    try:
        with showing_log():
            arguments = _parser().parse_args(argv)
    except SystemExit as stop:
        return exit_status.BAD_INPUT if stop.code else exit_status.SUCCESS
    try:
        with showing_log():
            status: int = arguments.run(arguments)
        sys.stdout.flush()
    except InputError as error:
        tell(f"bpc: error: {error}")
        return exit_status.BAD_INPUT
    except KeyboardInterrupt:
        tell("bpc: interrupted")
        return exit_status.INTERRUPTED
    except BrokenPipeError:
        # Python flushes once more as it exits, and would complain again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return exit_status.OUTPUT_CLOSED
    except Exception as error:
        traceback.print_exc()
        tell(f"bpc: internal fault: {type(error).__name__}: {error}")
        return exit_status.INTERNAL_FAULT
    return status


def run_command(kind: Kind[Any] | type[Kind[Any]]) -> NoReturn:
    """Make a script the `bpc` command with its own kind added. The word "solve" may be left out.

    Parameters
    ----------
    kind
        A subclass of `Kind`, or an instance of one.
    """
    register(kind)
    words = sys.argv[1:]
    sys.exit(main(words if words and words[0] in _COMMANDS else ["solve", *words]))


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="bpc",
        description="Exact vehicle routing and machine scheduling by branch-cut-and-price.",
        epilog="Exit status: 0 success, 3 no valid solution, 2 bad input, 1 internal fault.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"bpc {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, module in _COMMANDS.items():
        command = commands.add_parser(
            name, help=module.HELP, description=module.HELP, allow_abbrev=False
        )
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser
