"""Demands, pickups and capacities, which may have a column for each kind of load."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from bpc.framework import InputError
from bpc.framework.inputs import (
    Array,
    array,
    column,
    is_frame,
    is_list,
    limit,
    listed,
    number_or_infinity,
    unwrapped,
)
from bpc.framework.words import counted


def amounts(value: Any, place: str, convert: Callable[[Any, str], float]) -> Any:
    """Return one number, or a tuple with one for each of several kinds of load."""
    if not is_list(value):
        return convert(value, place)
    values = tuple(convert(own, f"{place}[{k}]") for k, own in enumerate(listed(value, place)))
    if not values:
        raise InputError(f"{place} is empty, but needs a number for each kind of load")
    return values if len(values) > 1 else values[0]


def checked_loads(
    demand: Any, pickup: Any, capacity: Any, nodes: int
) -> tuple[Array, Array | None, Any]:
    """Return the three with the same kinds of load. With one kind, the arrays have one axis."""
    if is_frame(demand) and demand.shape[1] > 1:
        pickup, capacity = (_in_order(own, list(demand.columns)) for own in (pickup, capacity))
    pickups = None if pickup is None else _columns(pickup, "pickup", nodes)
    if is_list(capacity):
        capacity = amounts(capacity, "capacity", number_or_infinity)
    capacity = capacity if isinstance(capacity, tuple) else limit(capacity, "capacity")
    if demand is None:
        demand = np.zeros((nodes, np.size(capacity)) if pickups is None else pickups.shape)
    demands = _columns(demand, "demand", nodes)
    if pickups is not None:
        require_kinds(pickups[0], "pickup", demands[0].size)
    require_kinds(capacity, "capacity", demands[0].size)
    return demands, pickups, capacity


def require_kinds(value: Any, place: str, kinds: int) -> None:
    """Refuse a value that does not have one entry for each kind of load. No limit suits any."""
    if value is not None and np.size(value) != kinds and np.any(np.not_equal(value, np.inf)):
        raise InputError(
            f"{place} is for {counted(np.size(value), 'kind')} of load, but demand is for {kinds}"
        )


def _columns(values: Any, place: str, nodes: int) -> Array:
    rows = unwrapped(column(values))
    kinds = len(rows[0]) if is_list(rows) and len(rows) and is_list(rows[0]) else 0
    result = array(values, place, (nodes, kinds) if kinds else (nodes,))
    return result[:, 0] if kinds == 1 else result


def _in_order(values: Any, kinds: list[Any]) -> Any:
    """Put a frame's columns, or a mapping's values, in the order of the kinds that they name."""
    if hasattr(values, "keys") and sorted(map(str, values.keys())) == sorted(map(str, kinds)):
        keys = {str(key): key for key in values.keys()}  # noqa: SIM118  (a Series yields its values)
        order = [keys[str(kind)] for kind in kinds]
        return [values[key] for key in order] if isinstance(values, Mapping) else values[order]
    return values
