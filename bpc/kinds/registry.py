"""The kinds of problem that are known: registered, installed by other packages, or built in."""

import logging
import reprlib
from collections.abc import Sequence
from dataclasses import fields
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from typing import Any

from bpc.errors import InputError
from bpc.kinds.kind import Kind
from bpc.kinds.options import Option
from bpc.kinds.problem import Problem
from bpc.parameters import Parameters

GROUP = "bpc.kinds"
# In the order in which they are asked whether a file or a problem is theirs.
BUILT_IN = (
    "bpc.problems.stochastic.kind:Stochastic",
    "bpc.problems.tamping.kind:Tamping",
    "bpc.problems.two_echelon.kind:TwoEchelon",
    "bpc.problems.arc_routing.kind:ArcRouting",
    "bpc.problems.dial_a_ride.kind:DialARide",
    "bpc.problems.periodic.kind:Periodic",
    "bpc.problems.inventory.kind:Inventory",
    "bpc.problems.routing.kind:Routing",
    "bpc.problems.multi_trip.kind:MultiTrip",
)
METHODS = ("bpc", "heuristic")
# The options of the commands and of campaigns, beside the solver's parameters.
_RESERVED = (
    "config debug_solution encoding format help initial json method output path plot plot_kind "
    "proven quiet references results retry_failed scheduler seeds setting settings upper_bound "
    "vehicles_from_name workers"
)

logger = logging.getLogger(__name__)
_registered: dict[str, Kind[Any]] = {}


def register(kind: Kind[Any] | type[Kind[Any]]) -> None:
    """Make a kind known in this process. It takes the place of an installed one of its name.

    A campaign's runs have processes of their own, which know only installed kinds.

    Parameters
    ----------
    kind
        A subclass of `Kind`, or an instance of one.

    Raises
    ------
    InputError
        If it is no kind, or if one of its options is taken.
    """
    kind = _vetted(kind, kinds())
    _registered[kind.name] = kind


def kinds() -> list[Kind[Any]]:
    """Return all kinds. Those of other packages come first, since their files are more special."""
    return [*_registered.values(), *(k for k in _installed() if k.name not in _registered)]


def kind_of(problem: object) -> Kind[Any]:
    """Return the kind of a problem."""
    if not isinstance(problem, Problem):
        raise InputError(
            f"problem must come from bpc.read or a problem class, not be {reprlib.repr(problem)}"
        )
    for kind in kinds():
        if kind.owns(problem):
            return kind
    raise InputError(f"no kind has {type(problem).__name__} as its problem; register yours")


def formats() -> dict[str, Kind[Any]]:
    """Return the kind that reads each format."""
    pairs = ((name, kind) for kind in reversed(kinds()) for name in formats_of(kind))
    return dict(pairs)


def formats_of(kind: Kind[Any]) -> Sequence[str]:
    """Return the names of a kind's formats."""
    return kind.formats or (kind.name,)


def options() -> dict[str, Option]:
    """Return the options for reading that any kind takes, by name."""
    return {option.name: option for kind in reversed(kinds()) for option in kind.options}


def methods() -> list[str]:
    """Return the names of the methods that solve any kind."""
    return list(dict.fromkeys([*METHODS, *(name for kind in kinds() for name in kind.methods)]))


@cache
def _installed() -> list[Kind[Any]]:
    known = [EntryPoint("", path, GROUP).load()() for path in BUILT_IN]
    for entry in sorted(entry_points(group=GROUP), key=lambda entry: entry.name, reverse=True):
        try:
            kind = _vetted(entry.load(), known)
            if any(other.name == kind.name for other in known):
                raise InputError(f"the name {kind.name!r} is taken")
            known.insert(0, kind)
        except Exception as error:  # one broken package must not stop the others
            logger.warning("the kind %s is left out: %s", entry.value, error)
    return known


def _vetted(kind: Any, others: Sequence[Kind[Any]]) -> Kind[Any]:
    kind = kind() if isinstance(kind, type) else kind
    holder = getattr(kind, "problem", None)
    complete = hasattr(kind, "name") and isinstance(holder, type) and issubclass(holder, Problem)
    if not (isinstance(kind, Kind) and complete):
        raise InputError(
            f"{kind!r} must be a bpc.framework.Kind with a name, whose problem is a subclass of "
            "bpc.Problem"
        )
    reserved = {*_RESERVED.split(), *(parameter.name for parameter in fields(Parameters))}
    for group, taken in (("options", reserved), ("generator_options", {"help", "output"})):
        rivals = [o for other in others if other.name != kind.name for o in getattr(other, group)]
        for option in getattr(kind, group):
            differs = any(o.name == option.name and o.type is not option.type for o in rivals)
            if option.name in taken or differs:
                raise InputError(f"{option.flag} has another meaning, so {kind.name} cannot use it")
    return kind
