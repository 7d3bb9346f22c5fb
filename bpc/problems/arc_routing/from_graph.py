"""The arguments of an arc routing problem, from a networkx graph."""

import reprlib
from collections.abc import Mapping
from numbers import Integral
from typing import Any

from bpc.framework import InputError
from bpc.framework.files import suggestion
from bpc.framework.inputs import listed

_ARRAYS = ("cost", "demand", "required", "one_way", "service_cost", "time", "service_time")


def graph_arguments(
    graph: Any, attributes: Mapping[str, str], given: dict[str, Any]
) -> dict[str, Any]:
    """Return the `given` arguments, and those that the graph holds."""
    if not hasattr(graph, "is_directed"):
        raise InputError(f"graph must be a networkx graph, not {reprlib.repr(graph)}")
    for name in attributes.keys() - set(_ARRAYS):
        raise InputError(f"attributes: there is no array {name!r}{suggestion(str(name), _ARRAYS)}")
    keys = {name: attributes.get(name, name) for name in _ARRAYS}
    edges = list(graph.edges(data=True))
    present = {key for *_, data in edges for key in data}
    for name in (name for name, key in attributes.items() if key not in present):
        raise InputError(f"attributes: no edge has {keys[name]!r}, which was given for {name}")
    if len({_name(node) for node in graph}) < len(graph):
        raise InputError("graph: two nodes have the same text, so they cannot be told apart")

    arrays: dict[str, Any] = {name: [] for name in _ARRAYS}
    for start, end, data in edges:
        own = {name: data[key] for name, key in keys.items() if key in data}
        if "cost" not in own and "cost" not in given:
            raise InputError(f"graph: the edge {(start, end)} has no attribute {keys['cost']!r}")
        cost, demand = own.get("cost"), own.get("demand", 0)
        time = own.get("time", cost)
        defaults = cost, demand, demand != 0, graph.is_directed(), cost, time, time
        for name, default in zip(_ARRAYS, defaults, strict=True):
            arrays[name].append(own.get(name, default))
    arguments = {name: arrays[name] for name in _ARRAYS if keys[name] in present}
    arguments |= {
        "streets": [(_name(start), _name(end)) for start, end, _ in edges],
        "one_way": arrays["one_way"],
        "coordinates": _positions(graph),
        "name": graph.name,
    }
    arguments |= given
    if "depot" in given:
        arguments["depot"] = _name(given["depot"])
    sites = listed(given.get("disposal_sites", ()), "disposal_sites")
    arguments["disposal_sites"] = [_name(site) for site in sites]
    if unused := sorted(map(str, present - set(keys.values()))):
        note = f"these attributes of the edges were not read: {', '.join(unused)}"
        arguments["notes"] = [*listed(given.get("notes", ()), "notes"), note]
    return arguments


def _name(node: Any) -> int | str:
    return int(node) if isinstance(node, Integral) and int(node) >= 0 else str(node)


def _positions(graph: Any) -> dict[int | str, Any] | None:
    positions = {}
    for node, data in graph.nodes(data=True):
        if "pos" in data or {"x", "y"} <= data.keys():
            positions[_name(node)] = data["pos"] if "pos" in data else (data["x"], data["y"])
    return positions or None
