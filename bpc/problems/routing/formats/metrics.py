"""The distances of a CVRPLIB or TSPLIB file."""

from collections.abc import Callable

import numpy as np

from bpc.framework import InputError
from bpc.framework.files import LAYOUTS, Entries, edge_weights, euclidean, offsets, wiped_out
from bpc.framework.inputs import Array, rounded

# TSPLIB's own values, which its published optima need.
_PI, _EARTH_RADIUS = 3.141592, 6378.388


def _geographical(points: Array) -> Array:
    """Coordinates are a latitude and a longitude, each as degrees.minutes."""
    degrees = np.trunc(points)
    north, east = (_PI * (degrees + 5 * (points - degrees) / 3) / 180).T
    across = np.cos(east[:, None] - east)
    cosine = (1 + across) * np.cos(north[:, None] - north)
    cosine -= (1 - across) * np.cos(north[:, None] + north)
    return np.floor(_EARTH_RADIUS * np.arccos(np.clip(cosine / 2, -1, 1)) + 1)


def _pseudo_euclidean(points: Array) -> Array:
    dx, dy = offsets(points)
    return np.ceil(np.sqrt((dx * dx + dy * dy) / 10))


# Each metric, and the rounding that TSPLIB defines for it.
_METRICS: dict[str, tuple[Callable[[Array], Array], str]] = {
    "EUC_2D": (euclidean, "nearest"),
    "MAN_2D": (lambda points: np.add(*offsets(points)), "nearest"),
    "MAX_2D": (lambda points: np.maximum(*offsets(points)), "nearest"),
    "CEIL_2D": (euclidean, "none"),
    "FLOOR_2D": (euclidean, "none"),
    "EXACT_2D": (euclidean, "none"),
    "GEO": (_geographical, "none"),
    "ATT": (_pseudo_euclidean, "none"),
}
# The metrics that round by themselves, whatever the user's option.
_ALWAYS_ROUNDED: dict[str, Callable[[Array], Array]] = {"CEIL_2D": np.ceil, "FLOOR_2D": np.floor}


def metric_of(entries: Entries) -> str:
    """Return the file's EDGE_WEIGHT_TYPE."""
    return entries["EDGE_WEIGHT_TYPE"].choice([*_METRICS, "EXPLICIT"])


def scale_of(entries: Entries) -> int:
    """Return the file's SCALE: distances are rounded to so many parts of a unit."""
    if "SCALE" not in entries:
        return 1
    entry = entries["SCALE"]
    scale = entry.line.whole(entry.value, "SCALE", least=1)
    if scale > 1 and (metric := metric_of(entries)) in ("EXPLICIT", "GEO", "ATT"):
        raise entry.line.error(f"SCALE with EDGE_WEIGHT_TYPE {metric} is not supported")
    return scale


def distances(
    entries: Entries, size: int, coordinates: Array | None, notes: list[str]
) -> tuple[Array, str]:
    """Return the matrix, and the rounding that is still to be applied to it."""
    metric, scale = metric_of(entries), scale_of(entries)
    if metric == "EXPLICIT":
        layout = entries["EDGE_WEIGHT_FORMAT"].choice(LAYOUTS)
        return edge_weights(entries["EDGE_WEIGHT_SECTION"], layout, size), "none"
    if "EDGE_WEIGHT_SECTION" in entries:
        raise entries["EDGE_WEIGHT_SECTION"].line.error(
            f"EDGE_WEIGHT_SECTION gives distances, but so does EDGE_WEIGHT_TYPE {metric}; "
            "set the type to EXPLICIT or remove the section"
        )
    if coordinates is None or "NODE_COORD_SECTION" not in entries:
        raise InputError(f"NODE_COORD_SECTION is missing, and EDGE_WEIGHT_TYPE {metric} needs it")
    measure, rounding = _METRICS[metric]
    distance, whole = measure(coordinates), _ALWAYS_ROUNDED.get(metric)
    if scale > 1 and rounding == "nearest":
        whole, rounding = lambda values: rounded(values, "nearest"), "none"
    if whole is not None:
        notes += wiped_out(scale * distance, whole, metric, "write EUC_2D and give --rounding none")
        distance = whole(scale * distance) / scale
    return distance, rounding
