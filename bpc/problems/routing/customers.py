"""What a routing problem may say about single customers: requests, windows and prices."""

import reprlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from bpc.framework import InputError
from bpc.framework.inputs import (
    MAX_TIME,
    Array,
    Labels,
    Times,
    array,
    checked,
    column,
    floats,
    in_full,
    is_frame,
    is_list,
    is_missing,
    is_number,
    label,
    listed,
    number,
    number_or_infinity,
    records,
    require_order,
    time_windows,
    unwrapped,
    whole_number,
    zero_at,
)
from bpc.problems.routing.loads import amounts, require_kinds

Windows = tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class Request:
    """A load that one vehicle takes from one customer to another.

    Attributes
    ----------
    pickup, delivery
        Those two customers.
    load
        It has an entry for each kind of load. One number is of the first kind.
    """

    pickup: int
    delivery: int
    load: Any = 0.0

    def __post_init__(self) -> None:
        pickup = whole_number(self.pickup, "the pickup of a request", least=1)
        place = f"the request picked up at {pickup}"
        vars(self).update(
            pickup=pickup,
            delivery=whole_number(self.delivery, f"{place}: delivery", least=1),
            load=amounts(self.load, f"{place}: load", number),
        )


def customer(value: Any, place: str, customers: int) -> int:
    """Return the number of a customer that exists."""
    result = whole_number(value, f"{place}: a customer", least=1)
    if result > customers:
        raise InputError(f"{place}: there is no customer {result}; the last is {customers}")
    return result


def node_values(values: Any, place: str, nodes: int, customers: int) -> Array:
    """Return an array over the nodes that is zero at the depots."""
    result = array(np.zeros(nodes) if values is None else values, place, (nodes,))
    return zero_at_depots(result, place, customers)


def zero_at_depots(values: Array, place: str, customers: int) -> Array:
    """Return values that have a row for each node, unless a depot has any."""
    return zero_at(values, place, (0, *range(customers + 1, len(values))))


def checked_releases(values: Any, nodes: int, customers: int, times: Times) -> Array | None:
    """Return when each customer's goods are ready, or None if all are from the start."""
    if values is None:
        return None
    moments = floats(times.windows(column(values), "release"), "release", (nodes,))
    moments[[0, *range(customers + 1, nodes)]] = 0  # a depot has no goods of its own
    result = checked(moments, "release", most=MAX_TIME)
    return result if result.any() else None


def checked_names(values: Any, nodes: int) -> tuple[Any, ...] | None:
    """Return a name for each node: all of them texts, or all whole numbers."""
    if values is None:
        return None
    given, first = listed(values, "names"), dict[Any, int]()
    if len(given) != nodes:
        raise InputError(f"names must have {nodes} entries, but has {len(given)}")
    convert: Any = whole_number if all(map(is_number, given)) else label
    for node, value in enumerate(given):
        name = convert(value, f"names[{node}]")
        if first.setdefault(name, node) != node:
            raise InputError(f"names[{node}]: {name!r} is also the name of node {first[name]}")
    return tuple(first)


def prices(
    values: Any, place: str, nodes: int, customers: int, requests: Iterable[Request] = ()
) -> dict[int, float]:
    """Return the price of each customer in a mapping, or of all if given one number.

    An infinite price is never paid, so it is left out, with that of the other end of its request.
    """
    if values is None:
        return {}
    if isinstance(values, Mapping):
        if values.keys() == set(range(nodes)):  # a table's column, with rows for the depots
            values = {k: v for k, v in values.items() if 1 <= k <= customers or not _is_blank(v)}
        result = {
            customer(key, place, customers): number_or_infinity(value, f"{place}[{key}]")
            for key, value in values.items()
        }
    elif is_list(values):
        raise InputError(
            f"{place} must be one number or a dict or Series from customers to numbers, "
            f"not {reprlib.repr(values)}"
        )
    else:
        result = dict.fromkeys(range(1, customers + 1), number_or_infinity(values, place))
    for request in requests:
        if np.inf in (result.get(request.pickup), result.get(request.delivery)):
            result[request.pickup] = result[request.delivery] = np.inf
    return {key: price for key, price in result.items() if price < np.inf}


def checked_requests(values: Any, customers: int, kinds: int) -> tuple[Request, ...]:
    """Return requests of which no two share a customer."""
    requests = records(values, Request, "requests")
    first: dict[int, str] = {}
    for index, request in enumerate(requests):
        place = f"requests[{index}]"
        if isinstance(request.load, tuple):
            require_kinds(request.load, f"{place}: load", kinds)
        for end in (request.pickup, request.delivery):
            if customer(end, place, customers) in first:
                raise InputError(
                    f"{place}: customer {end} is already in {first[end]}; "
                    "give each pickup and each delivery a node of its own"
                )
            first[end] = place
    return requests


def checked_groups(values: Any, customers: int) -> tuple[tuple[int, ...], ...]:
    """Return groups that are not empty, and of which no two share a customer."""
    groups, first = [], dict[int, str]()
    for index, members in enumerate(listed(values, "groups")):
        place = f"groups[{index}]"
        group = sorted(customer(member, place, customers) for member in listed(members, place))
        if not group:
            raise InputError(f"{place} is empty, so none of its customers can be served")
        for member in group:
            if member in first:
                raise InputError(f"{place}: customer {member} is already in {first[member]}")
            first[member] = place
        groups.append(tuple(group))
    return tuple(groups)


def checked_several(
    values: Any, customers: int, labels: Labels, times: Times
) -> dict[int, Windows]:
    """Return the windows of each customer in a mapping, in order of time."""
    if values is None:
        return {}
    if is_frame(values) and values.shape[1] == 2:  # a row for each window
        rows = zip(labels.nodes(values.index, "several_windows"), unwrapped(values), strict=True)
        values = {}
        for node, window in rows:
            values.setdefault(node, []).append(window)
    values = labels.mapping(values, "several_windows")
    if not isinstance(values, Mapping):
        raise InputError(
            "several_windows must be a dict from customers to lists of windows, "
            f"not {reprlib.repr(values)}"
        )
    return {
        customer(key, "several_windows", customers): _disjoint(
            entry, f"several_windows[{key}]", times
        )
        for key, entry in values.items()
    }


def checked_windows(values: Any, nodes: int, several: Mapping[int, Windows], times: Times) -> Array:
    """Return each node's window; for a customer with several, their span."""
    result = time_windows(values, "time_windows", nodes, times).copy()
    for node, windows in several.items():
        result[node] = windows[0][0], windows[-1][1]
    require_order(result, "time_windows")
    result.flags.writeable = False
    return result


def _is_blank(price: Any) -> bool:
    return is_missing(price) or (is_number(price) and price in (0, np.inf))


def _disjoint(values: Any, place: str, times: Times) -> Windows:
    if not is_list(values) or not len(values := unwrapped(values)):
        raise InputError(f"{place} must be a list of windows, not {reprlib.repr(values)}")
    windows = time_windows(values, place, len(values), times)
    require_order(windows, place)
    result = tuple(sorted((opens, closes) for opens, closes in windows.tolist()))
    for (_, closes), (opens, _) in pairwise(result):
        if opens < closes:
            raise InputError(
                f"{place}: the windows overlap: one opens at {in_full(opens)}, "
                f"before another closes at {in_full(closes)}"
            )
    return result
