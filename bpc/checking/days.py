"""The rules that all problems over several days share."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from bpc.result import Route
from bpc.words import counted, day_name


def dated(
    routes: Mapping[int, Route], vehicles: Sequence[int | None], violations: list[str]
) -> dict[int, Route]:
    """Return the routes that have a day, which they now give both as `day` and as their vehicle.

    Parameters
    ----------
    routes
        The routes by their numbers.
    vehicles
        Day d has at most ``vehicles[d - 1]`` routes, or any number if that is None.
    violations
        A list to which each fault is added.
    """
    days = {day_name(day): day for day in range(1, len(vehicles) + 1)}
    kept = {}
    for number, route in routes.items():
        day = days.get(route.vehicle) if route.day is None else route.day
        if day is None:
            fault = f"it has no day, and its vehicle {route.vehicle!r} is not the name of one"
        elif day not in days.values():
            fault = f"there is no day {day!r}; they are numbered from 1 to {len(days)}"
        elif route.vehicle not in ("default", day_name(day)):
            fault = f"its day is {day}, but its vehicle is {route.vehicle!r}"
        else:
            kept[number] = replace(route, vehicle=day_name(day), day=int(day))
            continue
        violations.append(f"route {number}: {fault}")
    driving = Counter(route.day for route in kept.values())
    for day, most in enumerate(vehicles, 1):
        if most is not None and driving[day] > most:
            violations.append(
                f"day {day} has {counted(driving[day], 'route')}, but the limit is {most}"
            )
    return kept
