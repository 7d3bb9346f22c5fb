"""Resources that a user defines by a few small functions."""

import inspect
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

State = NDArray[np.float64]


class ResourceError(ValueError):
    """A custom resource breaks its contract."""


@dataclass(frozen=True, eq=False)
class CustomResource:
    """A few numbers that a path carries, and that your functions update along each arc.

    The functions are plain Python, or already decorated by numba. They are compiled once in a
    process, and may not allocate arrays.

    Attributes
    ----------
    extend
        ``extend(state, tail, head, data) -> float`` updates `state` in place. It returns what the
        arc costs beyond its usual cost, which is at least 0, or infinity if it is not feasible.
        It is also called for the last arc, whose head is 0.
    initial
        The state at the start.
    data
        Arrays and numbers for the functions, as one array or a (named) tuple. The arrays are not
        copied, so you may change them in place between calls.
    dominates
        ``dominates(state, other, data) -> bool``: whether every way to finish a path from `other`
        is open to `state` too, at no greater cost. By default, no component may be larger.
    limit
        The most that ``state[0]`` can be. A resource that comes first in its network needs one:
        labels are then ordered by ``state[0]``, which must grow on every arc between two visits.
    reverse
        The same resource for paths that grow backwards from the end; its `extend` gets tail and
        head in that direction. With it, labelling meets in the middle, which is often faster.
    join
        ``join(forward, backward, vertex, data) -> float``: what it costs to complete the one
        state by the other, when both have just arrived at `vertex`; infinite if they do not fit.
        Halves never fit if their first components add up to more than `limit`. By default all
        others do, at no cost.
    handicap
        In place of `dominates`, ``handicap(state, other, data) -> float``: the most that a way to
        finish can cost more from `state` than from `other`; infinite if some way is open only to
        `other`. A path dominates if it is cheaper by that much.
    prepare, bound
        For a resource under which few paths dominate. Before each search, ``prepare(costs,
        weight)`` gets the arcs' reduced costs and the weight of what `extend` returns, and gives
        tables like `data` and the nanoseconds that they take. ``bound(state, tail, head, tables)
        -> float`` then says what any way to finish by that arc costs at least. It may write in the
        tables, but not in `state`.
    work
        About the nanoseconds that `extend` takes, if that is many. Limits are watched by it.
    """

    extend: Callable[..., float]
    initial: Any
    data: Any = ()
    dominates: Callable[..., bool] | None = None
    reverse: "CustomResource | None" = None
    join: Callable[..., float] | None = None
    limit: float = math.inf
    handicap: Callable[..., float] | None = None
    prepare: Callable[[State, float], tuple[Any, int]] | None = None
    bound: Callable[..., float] | None = None
    work: int = 0

    def __post_init__(self) -> None:
        for role in ("extend", "dominates", "join", "handicap", "bound"):
            function = getattr(self, role)
            needed = function is not None or role == "extend"
            if needed and not inspect.isfunction(uncompiled(function)):
                raise ResourceError(f"custom resource: {role} must be a function, not {function!r}")
        if self.dominates and self.handicap:
            raise ResourceError(f"{self}: give dominates or handicap, not both")
        if (self.bound is None) != (self.prepare is None):
            raise ResourceError(f"{self}: prepare and bound go together")
        initial = np.array(self.initial, np.float64, ndmin=1)
        if initial.ndim != 1 or not len(initial) or not np.isfinite(initial).all():
            raise ResourceError(f"{self}: initial must be a list of finite numbers")
        object.__setattr__(self, "initial", initial)
        if not initial[0] <= self.limit:
            raise ResourceError(f"{self}: initial[0] is above the limit {self.limit}")
        if self.reverse is None:
            if self.join is not None:
                raise ResourceError(f"{self}: join needs a reverse")
        elif not isinstance(self.reverse, CustomResource):
            raise ResourceError(f"{self}: reverse must be a CustomResource, not {self.reverse!r}")
        elif len(self.reverse.initial) != len(initial):
            raise ResourceError(f"{self}: the reverse's state has another length")
        elif self.join is None and (len(initial) > 1 or math.isinf(self.limit)):
            raise ResourceError(f"{self}: a reverse needs a join, or one number with a limit")

    def __repr__(self) -> str:
        return f"custom resource {getattr(self.extend, '__name__', self.extend)!r}"

    @property
    def comparison(self) -> str | None:
        """The role of the function that compares states; None if their components are compared."""
        return "dominates" if self.dominates else "handicap" if self.handicap else None

    def step(self, state: State, tail: int, head: int) -> float:
        """Run `extend` uncompiled, where a wrong index raises, and apply the limit.

        Parameters
        ----------
        state
            The state at `tail`, which is changed in place.
        tail, head
            The arc.
        """
        cost = uncompiled(self.extend)(state, tail, head, self.data)
        if isinstance(cost, bool | np.bool_) or not isinstance(cost, int | float | np.number):
            raise ResourceError(f"{self}: extend must return a cost or infinity, not {cost!r}")
        if not cost >= 0:
            raise ResourceError(
                f"{self}: arc ({tail}, {head}) costs {cost}, but must cost 0 or more"
            )
        return math.inf if state[0] > self.limit else float(cost)


def uncompiled(function: Callable[..., Any]) -> Callable[..., Any]:
    """Return the Python function behind a numba one."""
    return getattr(function, "py_func", function)
