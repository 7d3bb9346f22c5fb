"""The CARP files of the Universitat de València, with Spanish keywords."""

import re
import reprlib
from collections.abc import Sequence
from typing import Any

from bpc.framework import InputError
from bpc.framework.files import Entries, Line, split_entries
from bpc.framework.words import amount
from bpc.problems.arc_routing.problem import ArcRoutingProblem

_LISTS = {"LISTA_ARISTAS_REQ": "ARISTAS_REQ", "LISTA_ARISTAS_NOREQ": "ARISTAS_NOREQ"}
_KEYWORDS = (
    *("NOMBRE", "COMENTARIO", "VERTICES", "VEHICULOS", "CAPACIDAD", "DEPOSITO"),
    *("TIPO_COSTES_ARISTAS", "COSTE_TOTAL_REQ", *_LISTS, *_LISTS.values()),
)
_EDGE = re.compile(
    r"\(\s*([^\s,]+)\s*,\s*([^\s)]+)\s*\)\s*coste\s+(\S+)(?:\s+demanda\s+(\S+))?", re.IGNORECASE
)


def looks_like_carp(lines: Sequence[Line]) -> bool:
    """Whether a file has keywords of this format among its first lines."""
    starts = {re.split(r"[\s:=]", line.text, maxsplit=1)[0].upper() for line in lines}
    return len(starts & set(_KEYWORDS)) > 1 or "NOMBRE" in starts


def parse_carp(text: str, default_name: str, **options: Any) -> ArcRoutingProblem:
    """Read the text of a file. Serving a street costs as much as travelling it."""
    entries = split_entries(text, _KEYWORDS, {}, sections=_LISTS)
    if "TIPO_COSTES_ARISTAS" in entries:
        entries["TIPO_COSTES_ARISTAS"].choice(["EXPLICITOS"])
    size = _count(entries, "VERTICES", least=1)
    served, others = (_edges(entries, key, size) for key in _LISTS)
    capacity, depot, name = entries["CAPACIDAD"], entries["DEPOSITO"], entries.get("NOMBRE")
    if not (edges := served + others):
        raise InputError("the file has no edge")
    streets, cost, demand = zip(*edges, strict=True)
    notes = []
    if "VEHICULOS" in entries and not options.keys() & {"vehicles", "max_vehicles"}:
        count = _count(entries, "VEHICULOS")
        notes.append(f"VEHICULOS does not limit the fleet; for that, give --max-vehicles {count}")
    if stated := entries.get("COSTE_TOTAL_REQ"):
        listed, total = sum(cost[: len(served)]), stated.line.value(stated.value, stated.key)
        if amount(listed) != amount(total):
            notes.append(
                f"COSTE_TOTAL_REQ is {amount(total)}, but service is priced at the costs of the "
                f"edges, which add up to {amount(listed)}"
            )
    return ArcRoutingProblem(
        streets,
        cost,
        depot=_vertex(depot.line, depot.value, size),
        demand=demand,
        required=[True] * len(served) + [False] * len(others),
        capacity=capacity.line.value(capacity.value, capacity.key),
        name=name.value if name and name.value else default_name,
        notes=notes,
        **options,
    )


def _count(entries: Entries, key: str, least: int = 0) -> int:
    return entries[key].line.whole(entries[key].value, key, least=least)


def _vertex(line: Line, word: str, size: int) -> int:
    if (vertex := line.whole(word, "a vertex", least=1)) > size:
        raise line.error(f"there is no vertex {vertex}: VERTICES is {size}")
    return vertex


def _edges(entries: Entries, key: str, size: int) -> list[tuple[tuple[int, int], float, float]]:
    required, edges = key == "LISTA_ARISTAS_REQ", []
    for line in entries[key].rows if key in entries else ():
        match = _EDGE.fullmatch(line.text)
        if match is None or (match[4] is not None) != required:
            raise line.error(
                f"a row of {key} reads '( 1, 2) coste 13{' demanda 1' * required}', "
                f"not {reprlib.repr(line.text)}"
            )
        ends = _vertex(line, match[1], size), _vertex(line, match[2], size)
        edges.append((ends, line.value(match[3], "coste"), line.value(match[4] or "0", "demanda")))
    if len(edges) != (count := _count(entries, _LISTS[key])):
        raise entries[_LISTS[key]].line.error(
            f"{_LISTS[key]} is {count}, but {key} has {len(edges)} rows"
        )
    return edges
