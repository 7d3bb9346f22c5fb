"""A truck's route in a solution file, where each visit comes with a delivery."""

import re
import reprlib
from typing import Any

from bpc.files.json_text import items, record
from bpc.files.text import Line
from bpc.inputs.validation import label, number
from bpc.problems.two_echelon.problem import TRUCK, satellite_name
from bpc.result import Route, plain

_LOOSE_SIGN = re.compile(r" ?= ?")


def truck_words(route: Route) -> list[str]:
    """Return the stops for a `.sol` file: "2=400" leaves 400 at satellite 2."""
    stops = zip(route.visits, route.deliveries or (), strict=True)
    return [f"{name.split()[-1]}={plain(amount)}" for name, amount in stops]


def sol_truck(line: Line, text: str) -> Route:
    """Read the stops of a line of a `.sol` file."""
    visits, deliveries = [], []
    for word in _LOOSE_SIGN.sub("=", " ".join(text.split())).split():
        satellite, sign, amount = word.partition("=")
        if not sign:
            raise line.error(
                "a truck's stop is a satellite and a delivery, as in 2=400, "
                f"not {reprlib.repr(word)}"
            )
        visits.append(satellite_name(line.whole(satellite, "a satellite")))
        deliveries.append(line.value(amount, "a delivery", signed=True))
    return Route(TRUCK, visits, deliveries=deliveries)


def json_truck(value: Any, place: str) -> Route:
    """Read a route of a JSON result."""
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
