"""Published values, where they are found, and when a result contradicts one."""

import csv
import io
import logging
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal, InvalidOperation
from pathlib import Path, PurePosixPath
from typing import Any

from bpc.errors import InputError
from bpc.files.text import FilePath, naming, read_text
from bpc.kinds.registry import kind_of
from bpc.reading import read
from bpc.result import plain
from bpc.solutions import check, read_stated_solution
from bpc.stated_cost import published_scale

_NAME_COLUMNS = ("instance", "name", "file")
_OPTIMUM_COLUMNS = ("optimum", "optimal")
_VALUE_COLUMNS = ("objective", "value", "cost", "best_known", "upper_bound", *_OPTIMUM_COLUMNS)
_ANSWERS = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}
_ANSWERS["unknown"] = False

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Reference:
    """What is known about an instance's optimum.

    Attributes
    ----------
    value
        The cost of the best known solution, if there is one.
    proven
        Whether `value` is optimal. If not, a cheaper solution contradicts nothing.
    lower_bound
        A published bound on the optimum.
    decimals
        The places to which the figures were rounded. By default, those that they show.
    """

    value: float | None
    proven: bool = False
    lower_bound: float | None = None
    decimals: int | None = None

    def slack(self, figure: float) -> float:
        """Return how far the true value behind a published figure may lie from it."""
        decimals = _decimals(str(plain(figure))) if self.decimals is None else self.decimals
        # Tables cut digits off as often as they round, but a whole unit is always a difference.
        return max(0.99 * 10.0**-decimals if decimals else 0.5, 1e-7 * abs(figure))

    def contradiction(self, result: Mapping[str, Any]) -> str | None:
        """Say why a result and this reference cannot both be right, if they cannot.

        Parameters
        ----------
        result
            A JSON result, or a record.
        """
        cost, bound, known = result["objective"], result["lower_bound"], self.value
        if known is not None:
            if result["status"] == "infeasible":
                return f"it is called infeasible, but the reference costs {plain(known)}"
            if bound is not None and bound > known + self.slack(known):
                return f"the lower bound {bound} is above the reference {plain(known)}"
        least = known if self.proven else self.lower_bound
        if cost is not None and least is not None and cost < least - self.slack(least):
            kind = "optimum" if self.proven else "lower bound"
            return f"the cost {cost} is below the reference's {kind} {plain(least)}"
        return None


def read_references(path: FilePath, *, proven: bool = False) -> dict[str, Reference]:
    """Return the references in a table, by instance: its file's name, without folder and suffix.

    Parameters
    ----------
    path
        A CSV file. The names are in a column `instance`, `name` or `file`, and the costs in
        `objective`, `value`, `cost`, `best_known`, `upper_bound` or, if they are optima, `optimum`
        or `optimal`. The columns `proven` (yes, no or unknown) and `lower_bound` are optional.
    proven
        Stands in for the column `proven`.
    """
    text = read_text(path)
    delimiter = max(",;\t", key=text.partition("\n")[0].count)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter)
    references: dict[str, Reference] = {}
    with naming(path):
        try:
            rows = [(reader.line_num, row) for row in reader if any(map(str.strip, row))]
        except csv.Error as error:
            raise InputError(f"line {reader.line_num}: {error}") from None
        header = [cell.strip().lower() for cell in rows[0][1]] if rows else []
        names, values = _column(header, _NAME_COLUMNS), _column(header, _VALUE_COLUMNS)
        for number, row in rows[1:]:
            with naming(f"line {number}"):
                if any(map(str.strip, row[len(header) :])):
                    raise InputError("there are more cells than columns")
                cells = dict(zip(header, map(str.strip, row), strict=False))
                name = cells.get(names, "")
                name = PurePosixPath(name).stem if names == "file" else name
                reference = _reference(cells, values, proven or values in _OPTIMUM_COLUMNS)
                if references.setdefault(name, reference) != reference:
                    raise InputError(f"{name!r} already has another reference")
    return references


def reference_beside(path: Path, options: Mapping[str, Any], proven: bool) -> Reference | None:
    """Return the cost in an instance's .sol file, unless the read options pose another problem."""
    solution = path.parent / f"{path.stem}.sol"
    if not solution.is_file():
        return None
    try:
        problem = read(path, **options)
    except InputError:
        return None  # the run records why
    stated = read_stated_solution(solution, problem)
    verdict = check(problem, stated.routes)
    cost = verdict.cost if stated.cost is None and verdict.valid else stated.cost
    if cost is None:
        return None
    changed = options.keys() - {"format", "encoding", "vehicles", "max_vehicles"}
    reference = Reference(cost, proven and changed <= {"rounding"})
    if published_scale(cost, problem, verdict):
        return replace(reference, value=verdict.cost)
    if verdict.valid and abs(verdict.cost - cost) <= reference.slack(cost):
        return reference
    # Some published files have faulty routes under the right cost, so the routes alone cannot tell.
    routes = len(stated.routes)
    fits = options.get("vehicles", routes) == routes <= options.get("max_vehicles", routes)
    rounding = kind_of(problem).describe(problem).rounding
    unrounded = rounding == "nearest" and not float(cost).is_integer()
    if changed or unrounded or not fits:
        logger.info("%s is no reference: it is for another fleet, rounding or variant", solution)
        return None
    return reference


def _column(header: list[str], choices: tuple[str, ...]) -> str:
    for name in choices:
        if name in header:
            return name
    raise InputError(f"the first line must name a column {' or '.join(map(repr, choices))}")


def _reference(cells: dict[str, str], column: str, proven: bool) -> Reference:
    if answer := cells.get("proven"):
        if answer.lower() not in _ANSWERS:
            raise InputError(f"proven must be yes, no or unknown, not {answer!r}")
        proven = _ANSWERS[answer.lower()]
    texts = {name: cells[name] for name in (column, "lower_bound") if cells.get(name)}
    figures = {name: _figure(text, name) for name, text in texts.items()}
    decimals = min(map(_decimals, texts.values()), default=None)
    value = figures.get(column)
    return Reference(value, proven and value is not None, figures.get("lower_bound"), decimals)


def _figure(text: str, column: str) -> float:
    try:
        if math.isfinite(value := float(Decimal(text))):
            return value
    except (InvalidOperation, ValueError):
        pass
    raise InputError(f"{column} must be a number with a decimal point, not {text!r}")


def _decimals(text: str) -> int:
    return max(0, -int(Decimal(text).as_tuple().exponent))
