"""Options that several commands share, and the types of numeric options."""

import argparse
import math
from collections.abc import Callable

from bpc.formats.reading import FORMATS, read
from bpc.problems import Problem
from bpc.problems.rounding import ROUNDINGS


def integer(least: int) -> Callable[[str], int]:
    """Return an argparse type for whole numbers of at least `least`."""

    def parse(text: str) -> int:
        if not text.isdecimal() or int(text) < least:
            raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of at least {least}")
        return int(text)

    parse.__name__ = "integer"
    return parse


def non_negative(text: str) -> float:
    """An argparse type for finite numbers of at least zero."""
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 <= value < math.inf:
        raise argparse.ArgumentTypeError(f"{text!r} is not a finite number of at least 0")
    return value


def fraction(text: str) -> float:
    """An argparse type for numbers from 0 to 1."""
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 <= value <= 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a fraction from 0 to 1 (1% is 0.01)")
    return value


def add_problem_arguments(parser: argparse.ArgumentParser) -> None:
    """Add FILE and the options that say how to read it."""
    parser.add_argument(
        "file",
        metavar="FILE",
        help="tamping JSON, a planner's folder or workbook, a CVRPLIB file or a Solomon file",
    )
    group = parser.add_argument_group("problem")
    fleet = group.add_mutually_exclusive_group()
    fleet.add_argument("--vehicles", type=integer(1), metavar="K", help="use exactly K routes")
    fleet.add_argument("--max-vehicles", type=integer(1), metavar="K", help="use at most K routes")
    group.add_argument(
        "--rounding",
        choices=ROUNDINGS,
        help="of distances (default: nearest for EUC_2D, trunc1 for Solomon files, else none)",
    )
    group.add_argument("--customers", type=integer(0), metavar="N", help="keep only the first N")
    group.add_argument("--format", choices=FORMATS, help="default: recognised from the content")
    group.add_argument("--allow-idle", action="store_true", help="a tamping machine may do no job")


def read_problem(arguments: argparse.Namespace) -> Problem:
    """Read the problem that `add_problem_arguments` describes."""
    return read(
        arguments.file,
        vehicles=arguments.vehicles,
        max_vehicles=arguments.max_vehicles,
        rounding=arguments.rounding,
        customers=arguments.customers,
        format=arguments.format,
        allow_idle=arguments.allow_idle,
    )
