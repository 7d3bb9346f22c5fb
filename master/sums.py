"""A formulation's own variables, and rows over them and the routes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from master.columns import Columns, Floats


@dataclass(frozen=True)
class Variable:
    """A quantity between 0 and `upper` that the master chooses beside the routes.

    `upper` must be finite, since every proven bound rests on it.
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
    """Sum rows, with their weights of visits stacked."""

    def __init__(self, rows: Sequence[SumRow], size: int) -> None:
        fleets = max((len(row.visits) for row in rows if row.visits is not None), default=1)
        self._visits = np.zeros((fleets, size, len(rows)))
        for index, row in enumerate(rows):
            if row.visits is not None:
                self._visits[:, :, index] = row.visits
        self._arcs = {index: row.arcs for index, row in enumerate(rows) if row.arcs is not None}

    def coefficients(self, columns: Columns) -> Floats:
        """Return each column's coefficient in each row."""
        fleets, size, rows = self._visits.shape
        matrix, counts = np.empty((len(columns), rows)), columns.visit_counts(size)
        for fleet, weights in enumerate(self._visits):
            own = (columns.fleets == fleet) | (fleets == 1)
            # Not a BLAS product, which would start threads of its own.
            matrix[own] = np.einsum("cv,vr->cr", counts[own].astype(np.float64), weights)
        heads = columns.paths
        tails = np.roll(heads, 1, axis=1)
        for index, weights in self._arcs.items():
            layer = columns.fleets[:, None] if len(weights) > 1 else 0
            matrix[:, index] += weights[layer, tails, heads].sum(axis=1)
        return matrix

    def earned(self, duals: Floats) -> Floats:
        """Return what a route earns on each arc, in shape (1 or fleets, V, V)."""
        earned = _on_arcs(np.einsum("fvr,r->fv", self._visits, duals))
        for index, weights in self._arcs.items():
            if duals[index]:
                earned = earned + duals[index] * weights
        return earned


def _on_arcs(visits: Floats) -> Floats:
    return (visits[:, :, None] + visits[:, None, :]) / 2


def _by_fleet(values: ArrayLike | None, name: str, axes: int) -> Floats | None:
    if values is None:
        return None
    weights = np.array(values, np.float64, ndmin=axes + 1)
    if weights.ndim != axes + 1 or len(set(weights.shape[1:])) != 1:
        raise ValueError(f"row: {name} has shape {np.shape(values)}")
    if axes == 2:
        # No route uses a loop, and the padding of a path reads as one.
        loops = np.arange(weights.shape[1])
        weights[:, loops, loops] = 0
    if not np.isfinite(weights).all():
        raise ValueError(f"row: {name} must be finite")
    return weights
