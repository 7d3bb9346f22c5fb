"""Distances between points in the plane."""

import numpy as np

from bpc.inputs.validation import Array


def offsets(coordinates: Array) -> tuple[Array, Array]:
    """Return the matrices of horizontal and vertical distances between points."""
    x, y = coordinates.T
    return np.abs(x[:, None] - x), np.abs(y[:, None] - y)


def euclidean(coordinates: Array) -> Array:
    """Return the matrix of straight-line distances between points.

    Parameters
    ----------
    coordinates
        Shape (N, 2).
    """
    dx, dy = offsets(coordinates)
    return np.sqrt(dx * dx + dy * dy)  # unlike hypot, exact wherever the distance is whole
