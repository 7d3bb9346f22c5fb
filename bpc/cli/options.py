"""Options that several commands share, and the types of numeric options."""

import argparse
import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from bpc.kinds import registry
from bpc.kinds.options import Option
from bpc.kinds.problem import Problem
from bpc.parameters import Parameters
from bpc.reading import read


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


class _Collect(argparse.Action):
    """Keeps the options of kinds that were given apart from the command's own, in `options`."""

    def __call__(self, parser: Any, namespace: Any, value: Any, flag: Any = None) -> None:
        namespace.options = namespace.options | {self.const: True if self.nargs == 0 else value}


def add_option(group: argparse._ActionsContainer, option: Option) -> None:
    """Add the flag of a kind's option."""
    settings: dict[str, Any] = {"default": option.default, "metavar": option.metavar}
    if not (option.metavar or option.choices):
        settings["metavar"] = option.name.upper()
    if option.type is bool:
        settings = {"default": False, "nargs": 0}
    elif option.type in (int, float):
        settings["type"] = _within(option)
    elif option.choices and not option.file:
        settings["choices"] = option.choices
    has_default = option.default is not None and option.type is not bool
    text = option.help + (f" (default: {option.default})" if has_default else "")
    group.set_defaults(options={})
    group.add_argument(
        option.flag,
        action=_Collect,
        const=option.name,
        dest=argparse.SUPPRESS,
        help=text.replace("%", "%%"),
        **settings,
    )


def _within(option: Option) -> Callable[[str], float]:
    least, most = option.least, option.most
    if option.type is int and least >= 0 and most == math.inf:
        return integer(int(least))
    if option.type is float and (least, most) in ((0, math.inf), (0, 1)):
        return fraction if most == 1 else non_negative

    def number(text: str) -> float:
        if not least <= (value := option.type(text)) <= most:
            raise argparse.ArgumentTypeError(f"{text!r} is not from {least:g} to {most:g}")
        return value  # type: ignore[no-any-return]

    return number


def add_problem_arguments(parser: argparse.ArgumentParser) -> None:
    """Add FILE and the options that say how to read it."""
    parser.add_argument("file", metavar="FILE", help="a problem's file, folder or workbook")
    add_problem_options(parser)


def add_problem_options(parser: argparse.ArgumentParser) -> None:
    """Add the options that say how to read a problem."""
    group = parser.add_argument_group("problem")
    for option in registry.options().values():
        add_option(group, option)
    add, formats = group.add_argument, list(registry.formats())
    add("--format", choices=formats, metavar="NAME", help="%(choices)s (default: by content)")
    add("--encoding", metavar="NAME", help="code page of a file that is not Unicode, as cp1250")


def problem_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """Return the keywords of `bpc.read` that were given through `add_problem_options`."""
    values = arguments.options | {"format": arguments.format, "encoding": arguments.encoding}
    return {name: value for name, value in values.items() if value is not None}


def read_problem(arguments: argparse.Namespace, **overrides: Any) -> Problem:
    """Read the problem that `add_problem_arguments` describes."""
    return read(arguments.file, **problem_options(arguments) | overrides)


def add_search_options(parser: argparse.ArgumentParser) -> argparse._ArgumentGroup:
    """Add the options of a solve that suit any problem, and return their group."""
    group = parser.add_argument_group("search")
    add = group.add_argument
    add("--time-limit", type=non_negative, metavar="SECONDS", help="then return the best so far")
    add("--memory-limit", type=integer(1), metavar="MB", help="default: a share of the machine's")
    add("--gap", type=fraction, metavar="FRACTION", help="stop at this gap, such as 0.01")
    add("--threads", type=integer(1), metavar="N", help="use at most N threads")
    add("--seed", type=integer(0), metavar="N", help="seed of the random choices")
    own = (f"; {', '.join(k.methods)} are for {k.name}" for k in registry.kinds() if k.methods)
    text = "default: bpc, branch-cut-and-price" + "".join(own)
    add("--method", choices=registry.methods(), default="bpc", help=text)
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
