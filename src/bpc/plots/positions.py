"""Positions for a map of a problem that has no coordinates."""

import numpy as np
from numpy.typing import NDArray

_LANDMARKS = 200


def positions_from_costs(cost: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return points in the plane whose distances resemble the costs, shape (locations, 2).

    This is classical multidimensional scaling of a sample of landmarks, with the other points
    placed by their distances to those, so that thousands of locations take no time.
    """
    size = len(cost)
    landmarks = np.linspace(0, size - 1, min(size, _LANDMARKS)).round().astype(int)
    # The cheaper direction, as a forbidden arc is often given a huge cost.
    squares = np.minimum(cost[:, landmarks], cost[landmarks].T) ** 2
    squares[landmarks, np.arange(len(landmarks))] = 0
    centred = squares - squares[landmarks].mean(axis=0)
    centred -= centred.mean(axis=1, keepdims=True)
    values, vectors = np.linalg.eigh(-centred[landmarks] / 2)
    points = np.zeros((size, 2))
    for axis, (value, vector) in enumerate(zip(values[:-3:-1], vectors.T[:-3:-1], strict=True)):
        if value > 1e-9 * values[-1] > 0:  # points on a line have no second direction
            points[:, axis] = -centred @ vector / (2 * np.sqrt(value))
    return points
