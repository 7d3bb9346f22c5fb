"""Take in routes in the forms in which people hold them."""

import reprlib
from collections.abc import Container, Hashable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from bpc.errors import InputError
from bpc.files.notation import Notation
from bpc.inputs.containers import is_frame, is_list, is_missing, is_series, unwrapped
from bpc.inputs.validation import listed, number, real, whole_number
from bpc.result import Result, Route

GivenRoutes = Result | Iterable[Route | Iterable[Any]] | Mapping[str, Iterable[Any]]
_KEYS = ("vehicle", "visits", "deliveries", "day")


def as_routes(notation: Notation, given: GivenRoutes, place: str) -> list[Route]:
    """Return a `Route` for each one given. Whether they obey the problem is for the check."""
    values: Any = given.routes if isinstance(given, Result) else given
    if is_frame(values) and _are_keys(values.columns):
        values = values.to_dict("records")
    if isinstance(values, Mapping) or _is_named_series(values):
        return list(_by_vehicle(notation, values, place))
    if is_frame(values) or not (is_list(values) or isinstance(values, Iterable)):
        raise InputError(
            f"{place} must be a list of routes, a dict from vehicles to their visits or a "
            f"bpc.Result, not {reprlib.repr(values)}"
        )
    return [
        _route(notation, entry, index, f"{place}[{index}]")
        for index, entry in enumerate(listed(unwrapped(values), place))
    ]


def _is_named_series(values: Any) -> bool:
    return is_series(values) and all(isinstance(key, str) for key in values.index)


def _by_vehicle(notation: Notation, values: Any, place: str) -> Iterator[Route]:
    for vehicle, entry in values.items():
        here = f"{place}[{reprlib.repr(vehicle)}]"
        entries = _in_order(entry, here)
        # A type of vehicle may drive several routes.
        several = all(map(is_list, entries))
        if several and notation.visit is tuple:
            several = all(is_list(visit) for visits in entries for visit in visits)
        for visits in entries if several else [entries]:
            yield Route(vehicle, _visits(notation, visits, here))


def _route(notation: Notation, entry: Any, index: int, place: str) -> Route:
    if isinstance(entry, Route):
        route = entry
        if notation.visit is tuple:
            route = replace(entry, visits=_visits(notation, entry.visits, place))
    elif hasattr(entry, "vehicle") and hasattr(entry, "visits"):
        route = _named(notation, {key: getattr(entry, key, None) for key in _KEYS}, place)
    elif isinstance(entry, Mapping) and _are_keys(entry.keys()):
        route = _named(notation, entry, place)
    else:
        visits = _visits(notation, entry, place)
        route = Route(notation.driver(index, place) if visits else "", visits)
    if not all(isinstance(name, Hashable) for name in (route.vehicle, *route.visits)):
        raise InputError(
            f"{place} must have one vehicle, and customers or names as its visits, "
            f"not {reprlib.repr(route.vehicle)} and {reprlib.repr(route.visits)}"
        )
    return route


def _are_keys(keys: Container[Any]) -> bool:
    return "visits" in keys and ("vehicle" in keys or "day" in keys)


def _named(notation: Notation, entry: Mapping[str, Any], place: str) -> Route:
    visits, here = _visits(notation, entry["visits"], place), f"{place}: deliveries"
    deliveries, day = entry.get("deliveries"), entry.get("day")
    amounts = None if is_missing(deliveries) else [real(x, here) for x in listed(deliveries, here)]
    day = None if is_missing(day) else whole_number(day, f"{place}: day")
    return Route(entry.get("vehicle", "default"), visits, deliveries=amounts, day=day)


def _in_order(values: Any, place: str) -> list[Any]:
    if not is_list(values) and not isinstance(values, Iterator):
        raise InputError(
            f"{place} must be a route, not {reprlib.repr(values)}; "
            "a solution has a list of visits for each route, as in [[1, 2], [3]]"
        )
    return list(unwrapped(values))


def _visits(notation: Notation, values: Any, place: str) -> list[Any]:
    visits = []
    for index, visit in enumerate(_in_order(values, place)):
        here = f"{place}[{index}]"
        if notation.visit in (tuple, None) and is_list(visit):
            visits.append(tuple(_name(part, here) for part in unwrapped(visit)))
        else:
            visits.append(_name(visit, here))
    return visits


def _name(value: Any, place: str) -> Any:
    if isinstance(value, str):
        return str(value)
    result = number(value, place, signed=True)
    return int(result) if result.is_integer() else result
