"""A formulation's own variables, and rows over them and the routes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from master.columns import Columns, Floats, Paths
from master.jit import kernel

# Whole weights up to this size are kept as small integers. A route would need thousands of visits
# to overflow them.
SMALL = 4


@dataclass(frozen=True)
class Variable:
    """A quantity of at least 0 that the master chooses beside the routes.

    Attributes
    ----------
    cost
        The cost of one unit.
    upper
        Its greatest value. That must be finite, since every proven bound rests on it.
    integer
        Whether it is a whole number, which the search then branches on.
    """

    cost: float
    upper: float
    integer: bool = False

    def __post_init__(self) -> None:
        if not (np.isfinite(self.cost) and 0 <= self.upper < np.inf):
            raise ValueError(f"{self}: cost must be finite, and upper finite and not negative")


@dataclass(frozen=True, eq=False, kw_only=True)
class SumRow:
    """Bounds a weighted sum of the arcs and visits of all routes, and of variables.

    V is the size of the largest network. Where sizes differ, a list with each fleet's own array
    will do too.

    Attributes
    ----------
    arcs
        The weight of each arc: shape (V, V), or (fleets, V, V) if the fleets count differently.
    visits
        The weight of each visit: shape (V,) or (fleets, V). That of vertex 0 counts once a route.
    variables
        Weights by index into the formulation's variables.
    lower, upper
        The sum's limits.
    removable
        Whether the row is a cut, which may go when it is slack. The search sets this.
    """

    arcs: Any = None
    visits: Any = None
    variables: Mapping[int, float] = field(default_factory=dict)
    lower: float = -np.inf
    upper: float = np.inf
    removable: bool = True

    def __post_init__(self) -> None:
        object.__setattr__(self, "arcs", _by_fleet(self.arcs, "arcs", 2))
        object.__setattr__(self, "visits", _by_fleet(self.visits, "visits", 1))
        if not np.isfinite(list(self.variables.values())).all():
            raise ValueError("row: the weights of variables must be finite")
        if not self.lower <= self.upper or np.inf in (self.lower, -self.upper):
            raise ValueError(f"row: no sum lies between {self.lower} and {self.upper}")

    def require_fit(self, fleets: int, size: int, variables: int) -> None:
        """Raise `ValueError` unless the row suits a master of these dimensions."""
        for name, weights in (("arcs", self.arcs), ("visits", self.visits)):
            if weights is None:
                continue
            if len(weights) not in (1, fleets) or set(weights.shape[1:]) != {size}:
                raise ValueError(
                    f"row: {name} has shape {weights.shape}, "
                    f"but there are {fleets} fleets and {size} vertices"
                )
        for index in self.variables:
            if index not in range(variables):
                raise ValueError(f"row: there is no variable {index!r} among {variables}")

    def arc_weights(self, size: int) -> Floats:
        """Return what each arc adds, with the visit at its ends by halves; (1 or fleets, V, V)."""
        weights = np.zeros((1, size, size)) if self.arcs is None else self.arcs
        return weights if self.visits is None else weights + _on_arcs(self.visits)

    def negative_part(self, variable_limits: Floats) -> float:
        """Return about the most that negative weights take off the sum; of variables, any one."""
        taken = (-weight * variable_limits[index] for index, weight in self.variables.items())
        return self._negative_on_routes + max(max(taken, default=0.0), 0.0)

    @cached_property
    def _is_small(self) -> bool:
        side = np.clip(0, self.lower, self.upper)  # the master's first column has this entry
        parts = (self.arcs, self.visits, np.array([*self.variables.values()]))
        return bool(abs(side) < 2**15 and side % 1 == 0) and all(
            np.array_equal(part, np.rint(part).clip(-SMALL, SMALL))
            for part in parts
            if part is not None
        )

    @cached_property
    def _compact_arcs(self) -> NDArray[Any]:
        return self.arcs.astype(np.int8) if self._is_small else self.arcs

    @cached_property
    def _negative_on_routes(self) -> float:
        parts = [weights for weights in (self.arcs, self.visits) if weights is not None]
        return sum(-weights.shape[1] * float(weights.min(initial=0)) for weights in parts)

    def value(self, flows: Floats, values: Floats) -> float:
        """Return the sum, given the flow by (fleet, tail, head) and the variables' values."""
        total = sum(weight * values[index] for index, weight in self.variables.items())
        if self.arcs is not None:
            total += (self.arcs * flows).sum()
        if self.visits is not None:
            total += (self.visits * flows.sum(axis=1)).sum()
        return float(total)


class SumTable:
    """Sum rows, with their weights of visits stacked. It `is_small` if all coefficients are."""

    def __init__(self, rows: Sequence[SumRow], size: int) -> None:
        self._size, self._rows = size, len(rows)
        self.is_small = all(row._is_small for row in rows)
        self._on_visits = [index for index, row in enumerate(rows) if row.visits is not None]
        fleets = max((len(rows[index].visits) for index in self._on_visits), default=1)
        self._visits = np.zeros((fleets, size, len(self._on_visits)))
        for position, index in enumerate(self._on_visits):
            self._visits[:, :, position] = rows[index].visits
        self._arcs = {k: row._compact_arcs for k, row in enumerate(rows) if row.arcs is not None}

    def coefficients(self, columns: Columns) -> Floats:
        """Return each column's coefficient in each row."""
        matrix = np.zeros((self._rows, len(columns)))
        counts = (
            columns.visit_counts(self._size) if self._on_visits else np.zeros((len(columns), 0))
        )
        for fleet, weights in enumerate(self._visits if self._on_visits else ()):
            own = (columns.fleets == fleet) | (len(self._visits) == 1)
            # Not a BLAS product, which would start threads of its own.
            sums = np.einsum("cv,vr->rc", counts[own].astype(np.float64), weights)
            matrix[np.ix_(self._on_visits, own)] = sums
        for index, weights in self._arcs.items():
            _add_arcs(columns.paths, columns.fleets, weights, matrix[index])
        return matrix.T

    def earned(self, duals: Floats) -> Floats:
        """Return what a route earns on each arc, in shape (1 or fleets, V, V)."""
        earned = _on_arcs(np.einsum("fvr,r->fv", self._visits, duals[self._on_visits]))
        for index, weights in self._arcs.items():
            if duals[index]:
                if len(weights) > len(earned):
                    earned = np.repeat(earned, len(weights), axis=0)
                for layer, total in enumerate(earned):
                    _add_multiple(
                        weights[layer % len(weights)].ravel(), duals[index], total.ravel()
                    )
        return earned


@kernel
def _add_arcs(paths: Paths, fleets: NDArray[np.int64], weights: Floats, sums: Floats) -> None:
    for column in range(len(paths)):
        layer, tail, total = fleets[column] if len(weights) > 1 else 0, 0, 0.0
        for head in paths[column]:
            total += weights[layer, tail, head]
            if head == 0:
                break
            tail = head
        sums[column] += total


@kernel
def _add_multiple(weights: Floats, factor: float, totals: Floats) -> None:
    for index in range(len(totals)):
        totals[index] += factor * weights[index]


def _on_arcs(visits: Floats) -> Floats:
    return (visits[:, :, None] + visits[:, None, :]) / 2


def _by_fleet(values: Any, name: str, axes: int) -> Floats | None:
    if values is None:
        return None
    if isinstance(values, list | tuple) and values and all(np.ndim(v) == axes for v in values):
        size = max(map(len, values))
        values = [np.pad(np.asarray(own, np.float64), (0, size - len(own))) for own in values]
    weights = np.array(values, np.float64, ndmin=axes + 1, order="C")
    if weights.ndim != axes + 1 or len(set(weights.shape[1:])) != 1:
        raise ValueError(f"row: {name} has shape {np.shape(values)}")
    if axes == 2:
        # No route uses a loop, and the padding of a path reads as one.
        loops = np.arange(weights.shape[1])
        weights[:, loops, loops] = 0
    if not np.isfinite(weights).all():
        raise ValueError(f"row: {name} must be finite")
    return weights
