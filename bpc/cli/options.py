"""Options that several commands share, and the types of numeric options."""

import argparse
import math
from collections.abc import Callable
from dataclasses import fields, replace
from typing import Any

from bpc.inputs.rounding import ROUNDINGS
from bpc.methods import BASELINES, METHODS
from bpc.parameters import Parameters
from bpc.problems import Problem
from bpc.problems.routing.formats.options import Options
from bpc.problems.routing.problem import OBJECTIVES
from bpc.reading import FORMATS, read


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
        "file", metavar="FILE", help="a routing or tamping file, or a planner's folder or workbook"
    )
    add_problem_options(parser)


def add_problem_options(parser: argparse.ArgumentParser) -> None:
    """Add the options that say how to read a problem."""
    group = parser.add_argument_group("problem")
    fleet = group.add_mutually_exclusive_group()
    fleet.add_argument("--vehicles", type=integer(1), metavar="K", help="use exactly K routes")
    fleet.add_argument("--max-vehicles", type=integer(1), metavar="K", help="use at most K routes")
    add = group.add_argument
    add("--fewest-vehicles", action="store_true", help="count routes first, and then the cost")
    add("--rounding", choices=ROUNDINGS, help="of distances (default: as in published results)")
    add("--customers", type=integer(0), metavar="N", help="keep only the first N")
    add("--objective", choices=OBJECTIVES, help="cumulative: the sum of the customers' waits")
    add("--weights", metavar="demand|FILE", help="of the customers in the cumulative objective")
    add("--ignore-capacity", action="store_true", help="a vehicle may carry any load")
    add("--open-routes", action="store_true", help="a route ends at its last customer")
    add("--max-duration", type=non_negative, metavar="T", help="of a route, with its service")
    add("--multi-trip", action="store_true", help="a vehicle drives several routes, within T")
    add("--penalty", type=non_negative, metavar="COST", help="of leaving out any one customer")
    add("--allow-idle", action="store_true", help="a tamping machine may do no job")
    add("--format", choices=FORMATS, metavar="NAME", help="%(choices)s (default: by content)")
    add("--encoding", metavar="NAME", help="code page of a file that is not Unicode, as cp1250")


def problem_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """Return the keywords of `bpc.read` that were given through `add_problem_options`."""
    names = [*(option.name for option in fields(Options)), "format", "encoding"]
    values = {name: getattr(arguments, name) for name in names}
    return {name: v for name, v in values.items() if v is not None and v is not False}


def read_problem(arguments: argparse.Namespace) -> Problem:
    """Read the problem that `add_problem_arguments` describes."""
    return read(arguments.file, **problem_options(arguments))


def add_search_options(parser: argparse.ArgumentParser) -> argparse._ArgumentGroup:
    """Add the options of a solve that suit any problem, and return their group."""
    group = parser.add_argument_group("search")
    add = group.add_argument
    add("--time-limit", type=non_negative, metavar="SECONDS", help="then return the best so far")
    add("--memory-limit", type=integer(1), metavar="MB", help="default: a share of the machine's")
    add("--gap", type=fraction, metavar="FRACTION", help="stop at this gap, such as 0.01")
    add("--threads", type=integer(1), metavar="N", help="use at most N threads")
    add("--seed", type=integer(0), metavar="N", help="seed of the random choices")
    add(
        "--method",
        choices=METHODS,
        default="bpc",
        help=f"default: bpc, branch-cut-and-price; {', '.join(BASELINES)} are for tamping",
    )
    add("--config", metavar="TOML", help="read the solver's parameters from this file")
    add("--upper-bound", type=non_negative, metavar="COST", help="cut off the search at this cost")
    return group


def search_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """Return `method`, `upper_bound` and `parameters` for `bpc.solve`. Options beat --config."""
    base = Parameters() if arguments.config is None else Parameters.from_toml(arguments.config)
    names = ("time_limit", "memory_limit", "gap", "threads", "seed")
    given = {name: value for name in names if (value := getattr(arguments, name)) is not None}
    return {
        "method": arguments.method,
        "upper_bound": arguments.upper_bound,
        "parameters": replace(base, **given),
    }
