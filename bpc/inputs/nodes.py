"""Values that have a row for each node of a matrix of distances."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from bpc.errors import InputError
from bpc.inputs.containers import column, is_list, unwrapped
from bpc.inputs.labels import Labels
from bpc.inputs.matrices import between_nodes, side, with_the_same_arcs
from bpc.inputs.rounding import rounded
from bpc.inputs.times import Times
from bpc.inputs.validation import (
    MAX_TIME,
    Array,
    array,
    checked,
    floats,
    in_full,
    limit,
    network_size,
    remarks,
    whole_number,
)

MAX_DAYS = 366


class Nodes:
    """Takes in the arguments of a problem whose node 0 is the depot.

    It matches pandas labels to the nodes, and converts time spans and dates to seconds.

    Parameters
    ----------
    distance, place
        The matrix that sets the order of the nodes, and the name of that argument.
    rounding
        "nearest", "trunc1" or "none".
    notes
        Remarks on the input, to which more may be added.
    """

    def __init__(
        self, distance: Any, place: str, rounding: str = "none", notes: Iterable[str] = ()
    ) -> None:
        self.size, self._notes = side(distance, place), list(remarks(notes))
        self.labels, self.times = Labels(self._notes), Times()
        matrix = self.labels.first_matrix(distance, place)
        self.distance, self._place = distances(matrix, place, self.size, rounding), place

    def travel_time(self, values: Any, is_used: bool = True) -> Array:
        """Return a matrix with the same arcs as `distance`, which is also the default."""
        if values is None:
            if is_used:
                self.times.spans(
                    self.distance, f"{self._place}, which stands in for travel_time,", 2
                )
            return self.distance
        time = travel_times(values, "travel_time", self.size, self.labels, self.times)
        self.distance, time = with_the_same_arcs(self.distance, time)
        return time

    def amounts(self, values: Any, place: str, depots: Iterable[int] = (0,)) -> Array:
        """Return a number for each node, which at these depots is 0. None stands for zeros."""
        values = np.zeros(self.size) if values is None else self.labels.rows(values, place)
        return zero_at(array(values, place, (self.size,)), place, depots)

    def durations(self, values: Any, place: str, depots: Iterable[int] = (0,)) -> Array:
        """Return `amounts` of time."""
        return self.amounts(
            self.times.spans(self.labels.rows(values, place), place, 1), place, depots
        )

    def longest(self, value: Any, place: str) -> float | None:
        """Return a limit on a time, or None for none."""
        return limit(self.times.spans(value, place), place)

    def windows(self, values: Any, place: str) -> Array:
        """Return a time window for each node. By default they are always open."""
        if values is None:
            values = np.tile([0, np.inf], (self.size, 1))
        result = time_windows(self.labels.rows(values, place), place, self.size, self.times)
        require_order(result, place)
        return result

    def days(self, value: Any) -> int:
        """Return a number of days, each of which is to have a network of all nodes."""
        if (days := whole_number(value, "days", least=1)) > MAX_DAYS:
            raise InputError(f"{days} days are beyond the limit of {MAX_DAYS}")
        network_size(days, self.size, "days")
        return days

    def coordinates(self, values: Any) -> Array | None:
        """Return a point for each node, if there are any."""
        if values is None:
            return None
        points = self.labels.rows(values, "coordinates")
        return array(points, "coordinates", (self.size, 2), signed=True)

    def notes(self) -> tuple[str, ...]:
        """Return all remarks, once everything is taken in. Times of unlike units are refused."""
        return remarks([*self._notes, *self.times.notes()])


def for_each(count: int, values: Any, place: str, check: Any) -> tuple[Any, ...]:
    """Return `count` values that pass ``check(value, place)``, given a list or one for all."""
    values = unwrapped(column(values))
    if not is_list(values):
        return (check(values, place),) * count
    if len(values) != count:
        raise InputError(f"{place} must have {count} entries, but has {len(values)}")
    return tuple(check(value, f"{place}[{index}]") for index, value in enumerate(values))


def distances(values: Any, place: str, nodes: int, rounding: str) -> Array:
    """Return a rounded, read-only matrix with zeros on its diagonal."""
    matrix = rounded(between_nodes(values, place, nodes), rounding)
    np.fill_diagonal(matrix, 0)
    matrix.flags.writeable = False
    return matrix


def travel_times(values: Any, place: str, nodes: int, labels: Labels, times: Times) -> Array:
    """Return a matrix of plain numbers."""
    return between_nodes(times.spans(labels.matrix(values, place), place, 2), place, nodes)


def zero_at(values: Array, place: str, depots: Iterable[int]) -> Array:
    """Return values that have a row for each node, unless a depot has any."""
    for depot in depots:
        if values[depot].any():
            raise InputError(
                f"{place}[{depot}] is the depot's and must be 0, not {values[depot].max():.12g}"
            )
    return values


def time_windows(values: Any, place: str, count: int, times: Times) -> Array:
    """Return so many pairs of plain numbers, of which the second may be infinite."""
    bounds = floats(times.windows(values, place), place, (count, 2))
    meaning = "that the window never closes"
    return checked(bounds, place, most=MAX_TIME, endless=(False, True), meaning=meaning)


def require_order(windows: Array, place: str) -> None:
    """Refuse a window that closes before it opens."""
    for index, (opens, closes) in enumerate(windows):
        if opens > closes:
            raise InputError(
                f"{place}[{index}] closes at {in_full(closes)}, before it opens at {in_full(opens)}"
            )
