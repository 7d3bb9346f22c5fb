"""The arithmetic of the check, and the rule that all problems share."""

import math
from collections import Counter
from collections.abc import Callable, Container, Iterable, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import Any

from bpc.inputs.validation import Array
from bpc.result import Route

TOLERANCE, MAX_TOLERANCE = 1e-9, 1e-6  # relative, and absolute
LAST_DIGITS = 4e-16  # relative; a float cannot state a limit more finely


def allowance(limit: float, origin: float = 0.0) -> float:
    """Return the excess over a limit that is put down to real arithmetic in the user's data.

    The excess is less than 1 for any limit that a problem accepts, and less than 0.001 up to 2e12,
    so whole and decimal data hold exactly.

    Parameters
    ----------
    limit
        The limit.
    origin
        For a limit on a clock, the time from which that counts.
    """
    return min(TOLERANCE * abs(limit), MAX_TOLERANCE) + LAST_DIGITS * abs(origin + limit)


def exceeds(value: float | Decimal, limit: float | Decimal, origin: float = 0.0) -> bool:
    """Return whether a value breaks a limit by more than its `allowance`.

    Parameters
    ----------
    value, limit
        The two numbers.
    origin
        For a limit on a clock, the time from which that counts.
    """
    value, limit = written(value), written(limit)
    return value > limit and float(value - limit) > allowance(float(limit), origin)


def written(value: float | Decimal) -> Decimal:
    """Return a number as it is written, so that tenths sum to 827.3, not 827.3000000000001."""
    return value if isinstance(value, Decimal) else Decimal(repr(float(value)))


def total(values: Iterable[float]) -> float:
    """Add numbers as they are written, so that 0.1 and 0.2 make 0.3.

    Parameters
    ----------
    values
        The numbers.
    """
    return float(sum(map(written, values)))


def missing_arcs(
    cost: Array, path: Sequence[int], noun: str, called: Callable[[int], Any] = int
) -> list[str]:
    """Name the steps of a path for which there is no arc, with the nodes as they are `called`."""
    return [
        f"there is no arc from {noun} {called(tail)!r} to {noun} {called(head)!r}"
        for tail, head in pairwise(path)
        if math.isinf(cost[tail, head])
    ]


def check_cover(
    noun: str, wanted: Iterable[Any], routes: Iterable[Route], optional: Container[Any] = ()
) -> list[str]:
    """Return a sentence for each thing that is visited too often, too rarely, or does not exist.

    Parameters
    ----------
    noun
        What the sentences call such a thing, as in "customer".
    wanted
        The visits that must each be made once.
    routes
        The routes of a solution.
    optional
        Those of `wanted` that may be left out.
    """
    counts = Counter(visit for route in routes for visit in route.visits)
    violations = []
    for name in wanted:
        count = counts.pop(name, 0)
        if count == 0 and name not in optional:
            violations.append(f"{noun} {name!r} is not visited")
        elif count > 1:
            violations.append(f"{noun} {name!r} is visited {count} times")
    return violations + [f"there is no {noun} {name!r}" for name in counts]
