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
    lengths = np.minimum(cost[:, landmarks], cost[landmarks].T)
    lengths[landmarks, np.arange(len(landmarks))] = 0
    squares = _completed(lengths, landmarks) ** 2
    centred = squares - squares[landmarks].mean(axis=0)
    centred -= centred.mean(axis=1, keepdims=True)
    values, vectors = np.linalg.eigh(-centred[landmarks] / 2)
    points = np.zeros((size, 2))
    for axis, (value, vector) in enumerate(zip(values[:-3:-1], vectors.T[:-3:-1], strict=True)):
        if value > 1e-9 * values[-1] > 0:  # points on a line have no second direction
            points[:, axis] = -centred @ vector / (2 * np.sqrt(value))
    return points


def _completed(lengths: NDArray[np.float64], landmarks: NDArray[np.int_]) -> NDArray[np.float64]:
    """Put the shortest way over landmarks where there is no arc, and the longest if none."""
    missing = np.isinf(lengths)
    if not missing.any():
        return lengths
    ways = lengths.copy()
    for column, landmark in enumerate(landmarks):
        np.minimum(ways, ways[:, column, None] + ways[landmark], out=ways)
    lengths = np.where(missing, ways, lengths)
    return np.minimum(lengths, lengths[np.isfinite(lengths)].max() or 1)
