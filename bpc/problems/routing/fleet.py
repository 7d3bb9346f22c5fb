"""Fits vehicle types to their problem: its nodes, its kinds of load and its unit of time."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from bpc.framework import InputError
from bpc.framework.inputs import (
    Labels,
    Times,
    distances,
    travel_times,
    with_the_same_arcs,
)
from bpc.problems.routing.customers import customer
from bpc.problems.routing.loads import require_kinds
from bpc.problems.routing.vehicles import Break, VehicleType, plain_window


def fitted(
    kind: VehicleType, problem: Any, has_times: bool, labels: Labels, times: Times
) -> VehicleType:
    """Return a type with plain numbers as times, and with both matrices or neither."""
    place, nodes = f"vehicle type {kind.name!r}", len(problem.distance)
    for node in (kind.depot, *kind.ends, *kind.reload_at):
        if node not in problem.depot_nodes:
            depots = ", ".join(map(str, problem.depot_nodes))
            raise InputError(f"{place}: node {node} is not among the depots ({depots})")
    for allowed in kind.customers or ():
        customer(allowed, place, problem.customers)
    require_kinds(kind.capacity, f"{place}: capacity", problem.kinds_of_load)

    own: dict[str, Any] = {
        "max_duration": times.spans(kind.max_duration, f"the max_duration of {place}")
    }
    if kind.shift is not None:
        own["shift"] = plain_window(kind.shift, f"the shift of {place}", times)
    if (rest := kind.rest) is not None:
        window = plain_window((rest.earliest, rest.latest), f"the break of {place}", times)
        own["rest"] = Break(times.spans(rest.length, f"the break of {place}"), *window)
    if kind.distance is not None or kind.travel_time is not None:
        distance, time = problem.distance, problem.travel_time
        if kind.distance is not None:
            values = labels.matrix(kind.distance, f"{place}: distance")
            distance = distances(values, f"{place}: distance", nodes, problem.rounding)
        if kind.travel_time is not None:
            time = travel_times(kind.travel_time, f"{place}: travel_time", nodes, labels, times)
        elif not has_times:
            time = distance
        own["distance"], own["travel_time"] = with_the_same_arcs(distance, time)
    return replace(kind, **own)


def with_shared_limits(kind: VehicleType, problem: Any) -> VehicleType:
    """Return a type with the problem's limits where it sets none, and None for no limit."""
    limits: dict[str, Any] = {}
    for key in ("capacity", "max_duration"):
        value = getattr(problem if getattr(kind, key) is None else kind, key)
        limits[key] = None if value is None or np.isinf(value).all() else value
    return replace(kind, **limits)


def unused_ends(problem: Any) -> Iterator[str]:
    """Name the ends to which no route travels."""
    for kind in problem.vehicle_types if problem.open_routes else ():
        if len(set(kind.ends)) > 1:
            yield f"routes are open, so the end of vehicle type {kind.name!r} only sets its hours"
