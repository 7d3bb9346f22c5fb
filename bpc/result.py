"""What a solve reports: routes, progress and the final result."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from numbers import Integral
from typing import Any, NamedTuple

from bpc.notebook import result_html

SCHEMA = 1


@dataclass(frozen=True)
class ScheduledJob:
    """When a tamping job is done.

    Attributes
    ----------
    job
        Its name.
    day, minute
        The number of its day, and its start in minutes from the start of that day's shift.
    customer_cost
        What its wait costs, with any cost for being late.
    start, end
        The date and time of each, if the problem has a calendar.
    """

    job: str
    day: int
    minute: float
    customer_cost: float
    start: datetime | None = None
    end: datetime | None = None

    def to_dict(self) -> dict[str, Any]:
        """Return the entry as it appears in a JSON result."""
        times = {"start": self.start, "end": self.end}
        return {
            "job": self.job,
            "day": self.day,
            "minute": plain(self.minute),
            "customer_cost": plain(self.customer_cost),
            **{key: moment.isoformat() for key, moment in times.items() if moment},
        }


@dataclass(frozen=True)
class Route:
    """The visits of one vehicle, without its depots.

    Only `vehicle` and `visits` need be given: `bpc.check` works out the rest.

    Attributes
    ----------
    vehicle
        "default" or a type's name in routing, the machine's name in tamping. In a two-echelon
        problem "truck", or the satellite that the route starts from. In a problem over several
        days, the day, as in "day 2".
    visits
        Customer numbers, the names of jobs or satellites, or streets as pairs, in order. Kept as
        a tuple.
    cost
        The route's share of the objective.
    travel_cost, customer_cost, schedule
        For tamping: the two parts of `cost`, and when each job starts.
    deliveries
        The goods left at each visit. Inventory routing and the trucks of two echelons need them.
    details
        Whatever else the problem's check says of the route, as further keys of its JSON.
    day
        In a problem over several days, its number from 1. With it, `vehicle` may be "default".
    """

    vehicle: str
    visits: Sequence[Any]
    cost: float | None = None
    travel_cost: float | None = None
    customer_cost: float | None = None
    schedule: tuple[ScheduledJob, ...] | None = None
    deliveries: Sequence[float] | None = None
    details: Mapping[str, Any] = field(default_factory=dict, hash=False, repr=False)
    day: int | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "visits", tuple(map(_plain_visit, self.visits)))
        if self.deliveries is not None:
            object.__setattr__(self, "deliveries", tuple(map(float, self.deliveries)))

    def to_dict(self) -> dict[str, Any]:
        """Return the route as it appears in a JSON result."""
        visits = [list(visit) if isinstance(visit, tuple) else visit for visit in self.visits]
        data = {"vehicle": self.vehicle, "visits": visits, "cost": plain(self.cost), **self.details}
        if self.day is not None:
            data["day"] = int(self.day)
        if self.deliveries is not None:
            return data | {"deliveries": [plain(amount) for amount in self.deliveries]}
        if self.schedule is None:
            return data
        return data | {
            "travel_cost": plain(self.travel_cost),
            "customer_cost": plain(self.customer_cost),
            "schedule": [entry.to_dict() for entry in self.schedule],
        }


@dataclass(frozen=True)
class Progress:
    """The state of a running solve.

    Attributes
    ----------
    seconds
        The time so far.
    objective, lower_bound
        The cost of the best solution, and the proven bound. Each is None until there is one.
    nodes, open_nodes
        The nodes of the tree that are solved, and those that wait.
    phase
        What the solver is doing; "compiling" while kernels are compiled.
    event
        Why it reports: a better "solution", a finished "node", or a "tick" of the clock.
    routes
        The better solution, checked and priced; empty for other events.
    """

    seconds: float
    objective: float | None
    lower_bound: float | None
    nodes: int
    open_nodes: int
    phase: str
    event: str = "tick"
    routes: Sequence[Route] = ()

    @property
    def gap(self) -> float | None:
        """(objective - lower_bound) / objective, if both are known."""
        return _gap(self.objective, self.lower_bound)


class TreeNode(NamedTuple):
    """A node of the search tree.

    Attributes
    ----------
    number, parent
        Its number, and that of its parent. The root has none.
    bound
        Its lower bound.
    outcome
        "branched", "closed" or "open".
    """

    number: int
    parent: int | None
    bound: float
    outcome: str


@dataclass(frozen=True)
class Result:
    """The outcome of a solve. A value that is not known is None.

    Attributes
    ----------
    instance
        The problem's name.
    status
        "optimal", "feasible", "infeasible" or "unknown".
    stopped_by
        None, or "time_limit", "gap", "node_limit", "memory_limit", "interrupt" or "numerical".
    objective
        The cost of `routes`.
    lower_bound, root_bound
        Proven bounds on the optimum: at the end, and before any branching.
    nodes
        Nodes of the search tree that were solved.
    seconds
        Wall time, without compiling.
    routes
        The best solution, checked and priced. Empty if there is none.
    time_spent
        Seconds by part of the solver.
    history
        (seconds, objective, lower_bound) each time that one of the two changed.
    tree
        The nodes of the search tree.
    values
        Those of the formulation's variables in the best solution, for a model of your own.
    reasons
        The plain causes of the status "infeasible". There may be none: the search proved it.
    notes
        The problem's remarks on its input, such as a column that was not read.
    changes
        How the solution differs from the `initial` one, where the problem can say so.
    """

    instance: str
    status: str
    stopped_by: str | None
    objective: float | None
    lower_bound: float | None
    root_bound: float | None
    nodes: int
    seconds: float
    routes: Sequence[Route]
    time_spent: dict[str, float] = field(default_factory=dict)
    history: Sequence[tuple[float, float | None, float | None]] = field(default=(), repr=False)
    tree: Sequence[TreeNode] = field(default=(), repr=False)
    values: Sequence[float] = field(default=(), repr=False)
    reasons: Sequence[str] = ()
    notes: Sequence[str] = ()
    changes: Sequence[str] = ()

    @property
    def gap(self) -> float | None:
        """(objective - lower_bound) / objective, if both are known."""
        return _gap(self.objective, self.lower_bound)

    def to_dict(self) -> dict[str, Any]:
        """Return the result as strict JSON data, with no NaN or infinity."""
        return {
            "schema": SCHEMA,
            "instance": self.instance,
            "status": self.status,
            "stopped_by": self.stopped_by,
            "objective": plain(self.objective),
            "lower_bound": plain(self.lower_bound),
            "root_bound": plain(self.root_bound),
            "gap": self.gap,
            "nodes": int(self.nodes),
            "seconds": round(float(self.seconds), 3),
            "routes": [route.to_dict() for route in self.routes],
            "time_spent": {part: round(float(s), 3) for part, s in self.time_spent.items()},
            **({"changes": list(self.changes)} if self.changes else {}),
        }

    def _repr_html_(self) -> str:
        return result_html(self)


def finite(value: float | None) -> float | None:
    """Return a value, or None if it is not finite."""
    return float(value) if value is not None and math.isfinite(value) else None


def plain(value: float | None) -> int | float | None:
    """Return a number as JSON should hold it: 784 for 784.0, and None unless it is finite."""
    value = finite(value)
    return int(value) if value is not None and value.is_integer() else value


def _plain_visit(visit: Any) -> Any:
    """NumPy's integers would not go into JSON."""
    if isinstance(visit, tuple):
        return tuple(map(_plain_visit, visit))
    return int(visit) if isinstance(visit, Integral) else visit


def _gap(objective: float | None, lower_bound: float | None) -> float | None:
    if objective is None or lower_bound is None or not math.isfinite(objective - lower_bound):
        return None
    if objective == 0:
        return 0.0 if lower_bound >= 0 else None
    return max(0.0, float((objective - lower_bound) / abs(objective)))
