"""A truck's route in a solution file, where each visit comes with a delivery."""

import re
import reprlib
from collections.abc import Iterable
from typing import Any

from bpc.framework import Route
from bpc.framework.files import Line, Notation, items, record
from bpc.framework.inputs import label, number
from bpc.framework.words import plain
from bpc.problems.two_echelon.problem import TRUCK, satellite_name

_LOOSE_SIGN = re.compile(r" ?= ?")


class TruckNotation(Notation):
    """In a `.sol` file, "2=400" leaves 400 at satellite 2."""

    def words(self, route: Route) -> Iterable[str]:
        if route.vehicle != TRUCK:
            return super().words(route)
        stops = zip(route.visits, route.deliveries or (), strict=True)
        return [f"{name.split()[-1]}={plain(amount)}" for name, amount in stops]

    def sol_route(self, line: Line, number: int, vehicle: str | None) -> Route:
        return _sol_truck(line) if vehicle == TRUCK else super().sol_route(line, number, vehicle)

    def json_route(self, value: Any, place: str) -> Route:
        is_truck = isinstance(value, dict) and value.get("vehicle") == TRUCK
        return _json_truck(value, place) if is_truck else super().json_route(value, place)


def _sol_truck(line: Line) -> Route:
    visits, deliveries = [], []
    for word in _LOOSE_SIGN.sub("=", " ".join(line.text.split())).split():
        satellite, sign, amount = word.partition("=")
        if not sign:
            raise line.error(
                "a truck's stop is a satellite and a delivery, as in 2=400, "
                f"not {reprlib.repr(word)}"
            )
        visits.append(satellite_name(line.whole(satellite, "a satellite")))
        deliveries.append(line.value(amount, "a delivery", signed=True))
    return Route(TRUCK, visits, deliveries=deliveries)


def _json_truck(value: Any, place: str) -> Route:
    data = record(value, place, ("visits", "deliveries"), None)
    visits, amounts = (items(data[key], f"{place}.{key}") for key in ("visits", "deliveries"))
    return Route(
        TRUCK,
        [label(visit, f"{place}.visits[{index}]") for index, visit in enumerate(visits)],
        deliveries=[
            number(amount, f"{place}.deliveries[{index}]", signed=True)
            for index, amount in enumerate(amounts)
        ],
    )
