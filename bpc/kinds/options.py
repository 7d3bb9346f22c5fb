"""Options that a kind of problem takes, as keywords in Python and as flags of the command."""

import builtins
import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

from bpc.inputs.rounding import ROUNDINGS


@dataclass(frozen=True)
class Option:
    """A keyword of `bpc.read` or of a generator. Its flag has hyphens for underscores.

    Attributes
    ----------
    name, help
        The keyword, and what `--help` says of it.
    type
        `bool` for a switch, or `int`, `float` or `str`.
    metavar
        What stands for the value in `--help`.
    least, most, choices
        The values that the command accepts.
    default
        For a generator. A reader gets only the options that were given.
    file
        Whether a value that is none of the `choices` names a file, which a campaign takes along.
    """

    name: str
    help: str
    type: builtins.type = bool
    metavar: str | None = None
    _: KW_ONLY
    least: float = 0
    most: float = math.inf
    choices: Sequence[str] = ()
    default: Any = None
    file: bool = False

    @property
    def flag(self) -> str:
        """The option on the command line."""
        return "--" + self.name.replace("_", "-")


# Those that mean the same for several kinds.
VEHICLES = Option("vehicles", "use exactly K routes", int, "K", least=1)
MAX_VEHICLES = Option("max_vehicles", "use at most K routes", int, "K", least=1)
ROUNDING = Option("rounding", "of distances (default: as published)", str, choices=ROUNDINGS)
CUSTOMERS = Option("customers", "keep only the first N", int, "N")
MAX_DURATION = Option("max_duration", "of a route, with its service", float, "T")
