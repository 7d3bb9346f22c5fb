"""Take in routes in the forms in which people hold them."""

import reprlib
from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Any

from bpc.errors import InputError
from bpc.inputs.containers import is_frame, is_list, is_missing, is_series, unwrapped
from bpc.inputs.validation import listed, number, real
from bpc.problems import RoutingProblem, TampingProblem
from bpc.result import Result, Route

GivenRoutes = Result | Iterable[Route | Iterable[Any]] | Mapping[str, Iterable[Any]]


def as_routes(problem: object, given: GivenRoutes, place: str) -> list[Route]:
    """Return a `Route` for each one given. Whether they obey the problem is for the check."""
    values: Any = given.routes if isinstance(given, Result) else given
    if is_frame(values) and {"vehicle", "visits"} <= set(values.columns):
        values = values.to_dict("records")
    if isinstance(values, Mapping) or _is_named_series(values):
        return list(_by_vehicle(values, place))
    if is_frame(values) or not (is_list(values) or isinstance(values, Iterable)):
        raise InputError(
            f"{place} must be a list of routes, a dict from vehicles to their visits or a "
            f"bpc.Result, not {reprlib.repr(values)}"
        )
    return [
        _route(problem, entry, index, f"{place}[{index}]")
        for index, entry in enumerate(listed(unwrapped(values), place))
    ]


def _is_named_series(values: Any) -> bool:
    return is_series(values) and all(isinstance(key, str) for key in values.index)


def _by_vehicle(values: Any, place: str) -> Iterator[Route]:
    for vehicle, entry in values.items():
        here = f"{place}[{reprlib.repr(vehicle)}]"
        entries = _in_order(entry, here)
        # A type of vehicle may drive several routes.
        for visits in entries if all(map(is_list, entries)) else [entries]:
            yield Route(vehicle, _visits(visits, here))


def _route(problem: object, entry: Any, index: int, place: str) -> Route:
    if isinstance(entry, Route):
        route = entry
    elif hasattr(entry, "vehicle") and hasattr(entry, "visits"):
        route = _named(entry.vehicle, entry.visits, getattr(entry, "deliveries", None), place)
    elif isinstance(entry, Mapping) and {"vehicle", "visits"} <= entry.keys():
        route = _named(entry["vehicle"], entry["visits"], entry.get("deliveries"), place)
    else:
        visits = _visits(entry, place)
        route = Route(_vehicle(problem, index, place) if visits else "", visits)
    if not all(isinstance(name, Hashable) for name in (route.vehicle, *route.visits)):
        raise InputError(
            f"{place} must have one vehicle, and customers or names as its visits, "
            f"not {reprlib.repr(route.vehicle)} and {reprlib.repr(route.visits)}"
        )
    return route


def _named(vehicle: Any, visits: Any, deliveries: Any, place: str) -> Route:
    here = f"{place}: deliveries"
    amounts = None if is_missing(deliveries) else [real(x, here) for x in listed(deliveries, here)]
    return Route(vehicle, _visits(visits, place), deliveries=amounts)


def _in_order(values: Any, place: str) -> list[Any]:
    if not is_list(values) and not isinstance(values, Iterator):
        raise InputError(
            f"{place} must be a route, not {reprlib.repr(values)}; "
            "a solution has a list of visits for each route, as in [[1, 2], [3]]"
        )
    return list(unwrapped(values))


def _visits(values: Any, place: str) -> list[Any]:
    return [
        str(visit) if isinstance(visit, str) else _customer(visit, f"{place}[{index}]")
        for index, visit in enumerate(_in_order(values, place))
    ]


def _customer(value: Any, place: str) -> float:
    result = number(value, place, signed=True)
    return int(result) if result.is_integer() else result


def _vehicle(problem: object, index: int, place: str) -> str:
    """Return who drives a plain list of visits, where that is beyond doubt."""
    if isinstance(problem, TampingProblem):
        if index >= len(problem.machines):
            raise InputError(
                f"{place} has no machine: lists go to the machines in order, "
                f"and there are only {len(problem.machines)}"
            )
        return problem.machines[index].name
    if isinstance(problem, RoutingProblem) and len(problem.fleet) == 1:
        if not problem.multi_trip:
            return problem.fleet[0].name
        if problem.max_vehicles == 1:
            return "vehicle 1"
    raise InputError(
        f"{place} does not say which vehicle drives it, and this problem has a choice; "
        "give it as bpc.Route(vehicle, visits)"
    )
