"""How a problem's routes stand in solution files, and who drives a plain list of visits."""

import json
import re
import reprlib
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from bpc.errors import InputError
from bpc.files.json_text import items, parse_json, record, refuse_misspelt
from bpc.files.tables.table import tidy
from bpc.files.text import Line, naming
from bpc.inputs.validation import label, whole_number
from bpc.result import Route

QUOTED = r'"(?:[^"\\]|\\.)*"'
_WORD = re.compile(rf'{QUOTED}|\[(?:{QUOTED}|[^]"])*]|\S+')
_PLAIN_NAME = re.compile(r"[^\W\d][\w.-]*")


@dataclass(frozen=True)
class StatedSolution:
    """The routes in a file, the cost that it claims for them, if any, and notes on the rest."""

    routes: list[Route]
    cost: float | None
    notes: tuple[str, ...] = ()


class Notation:
    """The usual way to write routes. A problem that needs another overrides some methods.

    Parameters
    ----------
    vehicles
        The names that a route's vehicle may have. If they are not given, a route that names none
        has the vehicle "default".
    visit
        What a visit is: `int`, `str`, or a `tuple` of those. By default it may be any of them.
    """

    def __init__(self, vehicles: Sequence[str] = (), visit: type | None = None) -> None:
        self.vehicles, self.visit = vehicles, visit

    def driver(self, index: int, place: str) -> str:
        """Return who drives a route that is given as a plain list of visits.

        Parameters
        ----------
        index
            Its position among the routes.
        place
            What an error calls the route.
        """
        if len(self.vehicles) > 1:
            raise InputError(
                f"{place} does not say which vehicle drives it, and this problem has a choice; "
                "give it as bpc.Route(vehicle, visits)"
            )
        return self._only_vehicle()

    def sol_lines(self, routes: Sequence[Route]) -> Iterable[tuple[str | None, Iterable[str]]]:
        """Return each line of a `.sol` file as its vehicle, if that must be said, and its words.

        Parameters
        ----------
        routes
            The routes of a solution.
        """
        for route in routes:
            obvious = len(self.vehicles) <= 1 and route.vehicle == self._only_vehicle()
            yield None if obvious else route.vehicle, self.words(route)

    def words(self, route: Route) -> Iterable[str]:
        """Return a route's visits for a `.sol` file. What is no plain word is written as JSON.

        Parameters
        ----------
        route
            The route to write.
        """
        for visit in route.visits:
            plain = isinstance(visit, str) and _PLAIN_NAME.fullmatch(visit)
            yield visit if plain else json.dumps(visit, separators=(",", ":"))

    def sol_route(self, line: Line, number: int, vehicle: str | None) -> Route:
        """Read a route of a `.sol` file.

        Parameters
        ----------
        line
            The text after its colon.
        number
            The route's number.
        vehicle
            Its vehicle, if the line names one.
        """
        visits = [self._sol_visit(line, word) for word in _WORD.findall(line.text)]
        with naming(f"line {line.number}"):
            return Route(vehicle or self._only_vehicle(), visits)

    def json_route(self, value: Any, place: str) -> Route:
        """Read a route of a JSON result.

        Parameters
        ----------
        value
            The route's JSON data.
        place
            What an error calls the route.
        """
        data = record(value, place, ("visits",), None)
        visits = [
            _json_visit(visit, self.visit, f"{place}.visits[{index}]")
            for index, visit in enumerate(items(data["visits"], f"{place}.visits"))
        ]
        refuse_misspelt(data, "vehicle", place)
        with naming(place):
            vehicle = data["vehicle"] if "vehicle" in data else self._only_vehicle()
        return Route(label(vehicle, f"{place}.vehicle"), visits)

    def respelt(self, routes: Sequence[Route]) -> list[Route]:
        """Spell the names in routes from a file as the problem does.

        Parameters
        ----------
        routes
            The routes as they were read.
        """
        spelt = spelling(self.vehicles)
        return [replace(route, vehicle=spelt(route.vehicle)) for route in routes]

    def other_form(self, text: str) -> StatedSolution | None:
        """Read a solution in a format of the problem's own, or return None if it is in none.

        Parameters
        ----------
        text
            The text of the file.
        """
        return None

    def published_cost(self, cost: float, routes: Sequence[Route]) -> tuple[float, str] | None:
        """Return a valid solution's cost as its publishers would state it, and in words how.

        Parameters
        ----------
        cost
            The cost that the check gave.
        routes
            The routes that it priced.
        """
        return None

    def _only_vehicle(self) -> str:
        names = self.vehicles or ["default"]
        if len(names) > 1:
            raise InputError(
                f"the route must name its vehicle, one of {reprlib.repr(list(names))}: in a .sol "
                f"file, as in 'Route #1 {json.dumps(names[0])}: 5 2 7'"
            )
        return names[0]

    def _sol_visit(self, line: Line, word: str) -> Any:
        if self.visit is int or (self.visit is None and re.fullmatch(r"-?\d+", word)):
            return line.whole(word, "a visit", least=0 if self.visit else -(2**53))
        with naming(f"line {line.number}: the visit {reprlib.repr(word)}"):
            return _json_visit(parse_json(word) if word[0] in '["' else word, self.visit, "it")


def spelling(names: Iterable[str]) -> Callable[[Any], Any]:
    """Return what finds the one of these names that differs only in spacing or form of accents."""
    names = set(names)
    counts = Counter(map(tidy, names))
    known = {tidy(name): name for name in names if counts[tidy(name)] == 1}
    return lambda name: known.get(tidy(name), name) if isinstance(name, str) else name


def _json_visit(value: Any, kind: type | None, place: str) -> Any:
    if kind is tuple or (kind is None and isinstance(value, list)):
        parts = items(value, place)
        return tuple(_json_visit(part, None, f"{place}[{k}]") for k, part in enumerate(parts))
    if kind is None and type(value) is int:
        return value
    named = kind is str or (kind is None and isinstance(value, str))
    return label(value, place) if named else whole_number(value, place)
