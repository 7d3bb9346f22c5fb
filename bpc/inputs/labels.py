"""Match the labels of pandas objects to the nodes, so that none is misread without a word."""

import re
import reprlib
from collections.abc import Iterable
from typing import Any

import numpy as np

from bpc.errors import InputError
from bpc.inputs.containers import column, is_frame, is_series, unwrapped


class Labels:
    """What the nodes are called, if their first matrix is a DataFrame with labels.

    Values that have the same labels are put in that order. For all others position decides, with
    a note where their labels say otherwise. A matrix indexed 0, 1, 2 and so on has no labels:
    it may as well have been made from a table that was sorted.
    """

    def __init__(self, notes: list[str]) -> None:
        self._notes = notes
        self._nodes: list[str] | None = None
        self._seen: dict[str, list[str]] = {}

    def first_matrix(self, values: Any, place: str) -> Any:
        """Return the matrix that sets the order of the nodes, and learn their labels."""
        values, names = self._square(values, place)
        if names and _are_labels(names):
            self._nodes = self._seen[place] = names
            if all(re.fullmatch("[0-9]+", name) for name in names):
                self._notes.append(
                    f"{place} has numbers as labels, to which only a Series or DataFrame is "
                    "matched; everywhere else, results included, its rows count from 0"
                )
        return values

    def matrix(self, values: Any, place: str) -> Any:
        """Return a further matrix in the order of the nodes."""
        values, names = self._square(values, place)
        order = self._order(names, place, self._nodes)
        return values if order is None else values[np.ix_(order, order)]

    def rows(self, values: Any, place: str, first: int = 0) -> Any:
        """Return values that have a row for each node from `first` on, in the order of those."""
        if not (is_frame(values) or is_series(values)):
            return values
        order = self._order(_texts(values.index), place, self._nodes and self._nodes[first:])
        return values if order is None else values.iloc[order]

    def mapping(self, values: Any, place: str) -> Any:
        """Return a Series as a dict from nodes, and any other value as it is."""
        values = column(values)
        if not is_series(values):
            return values
        result = {}
        for key, node, value in zip(
            values.index, self.nodes(values.index, place), unwrapped(values), strict=True
        ):
            if node in result:
                raise InputError(f"{place}: its index has {reprlib.repr(key)} more than once")
            result[node] = value
        return result

    def nodes(self, index: Iterable[Any], place: str) -> list[Any]:
        """Return the nodes that an index stands for: by label, or else by number."""
        keys, names = list(index), _texts(index)
        known = _positions(self._nodes or [])
        unknown = [key for key, name in zip(keys, names, strict=True) if name not in known]
        if not unknown:
            return [known[name] for name in names]
        if texts := [key for key in unknown if isinstance(key, str)]:
            raise InputError(
                f"{place}: its index has {reprlib.repr(texts[0])}, which is neither the number of "
                "a customer nor the label of one row of distance"
            )
        if len(unknown) < len(keys) and _are_labels(names):
            raise InputError(
                f"{place}: its index has labels of distance, but {reprlib.repr(unknown[0])} is "
                "none; to go by the numbers of the customers, give a dict"
            )
        given = set(names) if _are_labels(names) else set()
        for other, labels in self._seen.items():
            if any(name in given and name != str(i) for i, name in enumerate(labels)):
                self._notes.append(
                    f"the index of {place} is read as the numbers of customers, which count from "
                    f"the depot at 0, though {other} has the same labels in other places"
                )
                break
        return keys

    def _square(self, values: Any, place: str) -> tuple[Any, list[str] | None]:
        """Return a frame as an array whose columns are in the order of its rows, and its labels."""
        if not is_frame(values) or values.shape[0] != values.shape[1]:
            return values, None
        rows, columns, matrix = _texts(values.index), _texts(values.columns), unwrapped(values)
        if (order := _permutation(columns, rows)) is not None:
            return matrix[:, order], rows
        if not _are_labels(rows):
            return matrix, columns
        if _are_labels(columns) and (name := _moved(columns, rows)) is not None:
            raise InputError(
                f"{place}: its rows and columns have {reprlib.repr(name)} in different places, "
                "and their labels do not match one to one; to go by position, give .to_numpy()"
            )
        return matrix, rows

    def _order(
        self, names: list[str] | None, place: str, wanted: list[str] | None
    ) -> list[int] | None:
        """Return where the wanted labels are among `names`, or None if position decides."""
        if names is None:
            return None
        if (order := _permutation(names, wanted or [])) is not None:
            return order
        if not _are_labels(names):
            return None
        # Without labels on the matrix, two values that disagree cannot both be in its order.
        for other, labels in self._seen.items():
            if len(labels) == len(names) and (name := _moved(names, labels)) is not None:
                cause = f"has {reprlib.repr(name)} in another place than {other} has"
                break
        else:
            self._seen[place] = names
            if _permutation(names, _texts(range(len(names)))) is None:
                return None
            cause = "has the positions in another order (sort_index() would go by those)"
        self._notes.append(f"{place} is read by position, though its index {cause}")
        return None


def _texts(index: Iterable[Any]) -> list[str]:
    # As text, since a table read from CSV has the row 7 but the column "7".
    return [str(key).removesuffix(".0") if isinstance(key, float) else str(key) for key in index]


def _are_labels(names: list[str]) -> bool:
    return names != _texts(range(len(names)))


def _positions(names: list[str]) -> dict[str, int]:
    """Return the position of each name, unless one is repeated."""
    result = {name: position for position, name in enumerate(names)}
    return result if len(result) == len(names) else {}


def _permutation(names: list[str], wanted: list[str]) -> list[int] | None:
    positions = _positions(names)
    if not positions or len(wanted) != len(names) or positions.keys() != set(wanted):
        return None
    return [positions[name] for name in wanted]


def _moved(names: list[str], others: list[str]) -> str | None:
    """Return a name that the others have too, but not in its place."""
    shared = set(others)
    return next((a for a, b in zip(names, others, strict=True) if a != b and a in shared), None)
