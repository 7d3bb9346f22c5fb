"""Routes that each belong to a day, in solution files."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from bpc.files.deliveries import delivery_words, json_deliveries, sol_deliveries
from bpc.files.notation import Notation
from bpc.files.text import Line
from bpc.inputs.validation import whole_number
from bpc.result import Route
from bpc.words import day_name


class DayNotation(Notation):
    """The vehicle of a route is its day, as in "day 2". In JSON its `day` will do too.

    Parameters
    ----------
    days
        Their number.
    deliveries
        Whether each visit comes with an amount.
    """

    def __init__(self, days: int, deliveries: bool = False) -> None:
        super().__init__([day_name(day) for day in range(1, days + 1)], int)
        self._deliveries = deliveries

    def words(self, route: Route) -> Iterable[str]:
        if self._deliveries:
            return delivery_words(route.visits, route.deliveries)
        return super().words(route)

    def sol_route(self, line: Line, number: int, vehicle: str | None) -> Route:
        if not self._deliveries:
            return super().sol_route(line, number, vehicle)
        visits, deliveries = sol_deliveries(line, "customer")
        route = super().sol_route(line._replace(text=""), number, vehicle)
        return replace(route, visits=visits, deliveries=deliveries)

    def json_route(self, value: Any, place: str) -> Route:
        day = None
        if isinstance(value, dict) and "day" in value:
            day = whole_number(value["day"], f"{place}.day")
            value = {"vehicle": day_name(day)} | value
        route = replace(super().json_route(value, place), day=day)
        return (
            replace(route, deliveries=json_deliveries(value, place)) if self._deliveries else route
        )
