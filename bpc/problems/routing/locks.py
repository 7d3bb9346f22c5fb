"""Work that is settled: routes, or their beginnings, that must stay as they are."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from bpc.framework import InputError
from bpc.framework.files import suggestion
from bpc.framework.inputs import is_list, label, listed, records, whole_number


@dataclass(frozen=True)
class Lock:
    """A route, or the beginning of one, that must stay as it is.

    Attributes
    ----------
    vehicle
        The name of the route's type of vehicle.
    visits
        Its first visits, written as in a result, with any depots at which it reloads.
    complete
        Whether the route has no other visits.
    """

    vehicle: str
    visits: Sequence[Any]
    complete: bool = False

    def __post_init__(self) -> None:
        place = f"the visits of a lock for {label(self.vehicle, 'the vehicle of a lock')!r}"
        if not is_list(self.visits) or not len(self.visits):
            raise InputError(f"{place} must be a list of at least one customer")
        visits = listed(self.visits, place)
        vars(self).update(
            visits=tuple(str(v) if isinstance(v, str) else whole_number(v, place) for v in visits),
            complete=bool(self.complete),
        )


def checked_locks(values: Any, problem: Any) -> tuple[Lock, ...]:
    """Return locks whose vehicles and visits exist, and of which no two share a customer."""
    locks, first = records(values, Lock, "locked"), dict[int, str]()
    kinds, depots = {kind.name: kind for kind in problem.fleet}, problem.depot_nodes
    for index, lock in enumerate(locks):
        place = f"locked[{index}]"
        if lock.vehicle not in kinds:
            hint = suggestion(lock.vehicle, sorted(kinds))
            raise InputError(f"{place}: there is no vehicle type {lock.vehicle!r}{hint}")
        for visit in lock.visits:
            node = problem.nodes.get(visit)
            if node is None or (node in depots and node not in kinds[lock.vehicle].reload_at):
                raise InputError(f"{place}: there is no customer {visit!r}")
            if node in first:
                raise InputError(f"{place}: customer {visit!r} is already in {first[node]}")
            if node not in depots:
                first[node] = place
        reloads = [True, *(problem.nodes[visit] in depots for visit in lock.visits), True]
        if any(map(all, pairwise(reloads))):
            raise InputError(f"{place}: a reload must stand between two customers")
    return locks
