"""Latitudes and longitudes in a table."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from bpc.files.tables.numbers import readings
from bpc.files.tables.table import Cell
from bpc.inputs.validation import Array

_KM_PER_DEGREE = 111.2


def degrees(longitude: Cell, latitude: Cell) -> tuple[float, float]:
    """Return a position, east and then north."""
    return _angle(longitude, 180), _angle(latitude, 90)


def flat_map(points: ArrayLike) -> Callable[[ArrayLike], Array]:
    """Return what turns `degrees` into kilometres around some points. That is only for drawing."""
    centre = np.mean(np.asarray(points), axis=0)
    scale = np.array([math.cos(math.radians(centre[1])), 1.0]) * _KM_PER_DEGREE
    return lambda own: (np.asarray(own) - centre) * scale


def _angle(cell: Cell, limit: int) -> float:
    # No angle has thousands, so 52,520 can be read in one way only.
    values = readings(cell.value).values() if isinstance(cell.value, str) else ()
    angle = min(values, key=abs) if values else cell.signed()
    if abs(angle) > limit:
        raise cell.error(f"{cell.text()} is not between -{limit} and {limit} degrees")
    return angle
