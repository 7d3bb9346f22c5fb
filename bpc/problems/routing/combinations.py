"""The features of a routing problem that do not go together."""

from typing import Any

from bpc.framework import InputError


def refuse_unsupported(problem: Any) -> None:
    """Raise an `InputError` for features that lack a meaning, or an exact method, together."""
    if problem.multi_trip:
        _check_multi_trip(problem)
    if problem.objective == "cumulative":
        _check_cumulative(problem)
    elif problem.weight is not None:
        raise InputError('weight counts only with objective="cumulative"')
    if problem.backhauls and problem.requests:
        raise InputError("backhauls and pickup-and-delivery requests cannot be combined")
    for index, request in enumerate(problem.requests):
        if (request.pickup in problem.penalty) != (request.delivery in problem.penalty):
            raise InputError(
                f"requests[{index}] is served or left out as a whole: give a penalty to both of "
                f"its customers ({request.pickup} and {request.delivery}), or to neither"
            )
    ends = {end for request in problem.requests for end in (request.pickup, request.delivery)}
    for index, group in enumerate(problem.groups):
        for member in (ends | problem.penalty.keys()).intersection(group):
            has = "is part of a request" if member in ends else "has a penalty"
            raise InputError(
                f"groups[{index}]: customer {member} {has}, but a group decides alone which of "
                "its customers is served"
            )
    if problem.time_windows is None:
        for feature in ("lateness_cost", "several_windows"):
            if getattr(problem, feature):
                raise InputError(f"{feature} needs time_windows, which also give the depot's hours")
    _check_departures(problem)


def _check_multi_trip(problem: Any) -> None:
    if problem.max_vehicles is None or problem.max_duration is None:
        raise InputError(
            "multi_trip needs max_vehicles (at most; a vehicle may stay idle) "
            "and max_duration (of all trips of a vehicle together)"
        )
    flags: tuple[str, ...] = (
        "open_routes",
        "vehicle_types",
        "backhauls",
        "requests",
        "fewest_vehicles",
        "penalty",
    )
    flags += ("groups", "locked", "load_cost")
    others = {
        "time_windows": problem.time_windows is not None,
        "the cumulative objective": problem.objective == "cumulative",
        "several depots": problem.depots > 1,
        "several kinds of load": problem.kinds_of_load > 1,
        "pickup": problem.pickup is not None,
        "release": problem.release is not None,
    }
    for feature, used in (others | {flag: getattr(problem, flag) for flag in flags}).items():
        if used:
            raise InputError(
                f"multi_trip cannot be combined with {feature}, as its trips are packed into "
                "vehicles by their lengths alone; give a vehicle type reload_at instead"
            )


def _check_cumulative(problem: Any) -> None:
    limited = problem.vehicles or problem.max_vehicles or problem.fewest_vehicles
    if not limited and any(k.max_count is None and not k.fixed_cost for k in problem.fleet):
        raise InputError(
            "the cumulative objective needs the number of vehicles: "
            "with no limit, each customer would get its own"
        )
    for kind in problem.fleet:
        if kind.distance_cost != 1:
            raise InputError(
                f"vehicle type {kind.name!r}: the cumulative objective does not count distance, "
                "so distance_cost cannot be set"
            )


def _check_departures(problem: Any) -> None:
    """A label cannot hold what a route would cost for each time at which it might leave."""
    prices = {
        "the cumulative objective": problem.objective == "cumulative",
        "lateness_cost": problem.lateness_cost,
    }
    waits = "time windows" if problem.time_windows is not None else "a break"
    for feature in (name for name, used in prices.items() if used):
        if problem.release is not None:
            raise InputError(
                f"release cannot be combined with {feature}: waiting for one customer's goods "
                "would change what the customers before it cost"
            )
        for kind in problem.fleet if problem.has_waiting else ():
            if kind.max_duration is not None or kind.time_cost:
                raise InputError(
                    f"{'time_cost' if kind.time_cost else 'max_duration'} cannot be combined with "
                    f"{waits} and {feature}: leaving later would shorten a route but make it "
                    "dearer; limit the routes by a shift or the depot's window instead"
                )
