"""Visits that come with a delivery, in solution files."""

import re
import reprlib
from collections.abc import Iterable, Sequence
from typing import Any

from bpc.files.json_text import items, record
from bpc.files.text import Line
from bpc.inputs.validation import number
from bpc.result import plain

_LOOSE_SIGN = re.compile(r" ?= ?")


def delivery_words(stops: Iterable[Any], deliveries: Sequence[float] | None) -> list[str]:
    """Return words such as "2=400", which leaves 400 at stop 2."""
    pairs = zip(stops, deliveries or (), strict=True)
    return [f"{stop}={plain(amount)}" for stop, amount in pairs]


def sol_deliveries(line: Line, noun: str) -> tuple[list[int], list[float]]:
    """Read such words: the numbers of the stops, each of which is a `noun`, and the amounts."""
    stops, deliveries = [], []
    for word in _LOOSE_SIGN.sub("=", " ".join(line.text.split())).split():
        stop, sign, amount = word.partition("=")
        if not sign:
            raise line.error(
                f"a stop is a {noun} and a delivery, as in 2=400, not {reprlib.repr(word)}"
            )
        stops.append(line.whole(stop, f"a {noun}"))
        deliveries.append(line.value(amount, "a delivery", signed=True))
    return stops, deliveries


def json_deliveries(route: Any, place: str) -> list[float]:
    """Read the deliveries of a route in a JSON result."""
    amounts = items(
        record(route, place, ("deliveries",), None)["deliveries"], f"{place}.deliveries"
    )
    return [
        number(amount, f"{place}.deliveries[{index}]", signed=True)
        for index, amount in enumerate(amounts)
    ]
