"""A truck's route in a solution file, where each visit comes with a delivery."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from bpc.framework import Route
from bpc.framework.files import Line, Notation, delivery_words, json_deliveries, sol_deliveries
from bpc.problems.two_echelon.problem import TRUCK, satellite_name


class TruckNotation(Notation):
    """In a `.sol` file, "2=400" leaves 400 at satellite 2."""

    def words(self, route: Route) -> Iterable[str]:
        if route.vehicle != TRUCK:
            return super().words(route)
        return delivery_words((name.split()[-1] for name in route.visits), route.deliveries)

    def sol_route(self, line: Line, number: int, vehicle: str | None) -> Route:
        if vehicle != TRUCK:
            return super().sol_route(line, number, vehicle)
        stops, deliveries = sol_deliveries(line, "satellite")
        return Route(TRUCK, list(map(satellite_name, stops)), deliveries=deliveries)

    def json_route(self, value: Any, place: str) -> Route:
        if not isinstance(value, dict) or value.get("vehicle") != TRUCK:
            return super().json_route(value, place)
        route = Notation([TRUCK], str).json_route(value, place)
        return replace(route, deliveries=json_deliveries(value, place))
