"""A proximal bundle method: climbs a concave function that is the least of many planes."""

import numpy as np
from numpy.typing import NDArray

from pricing.jit import hot_kernel
from pricing.network import Floats

MAX_EXCHANGES = 3000
ACCURACY = 0.02  # of the rise that the planes promise


class Bundle:
    """Planes ``height + slope @ point``, and the weights with which they shaped the last step."""

    def __init__(self, dimension: int) -> None:
        self.heights, self.weights = np.zeros(0), np.zeros(0)
        self._slopes, self._products = np.zeros((0, dimension)), np.zeros((0, 0))

    def add(self, heights: Floats, slopes: Floats) -> None:
        """Append planes."""
        old = len(self.heights)
        self.heights = np.append(self.heights, heights)
        self.weights = np.append(self.weights, np.zeros(len(heights)))
        self._slopes = np.vstack([self._slopes, slopes])
        products = np.empty((len(self.heights), len(self.heights)))
        products[:old, :old] = self._products
        # Unlike a matrix product, einsum starts no threads.
        products[old:] = np.einsum("ik,jk->ij", slopes, self._slopes)
        products[:, old:] = products[old:].T
        self._products = products

    def keep(self, planes: NDArray[np.intp]) -> None:
        """Drop all other planes."""
        self.heights, self.weights = self.heights[planes], self.weights[planes]
        self._slopes, self._products = self._slopes[planes], self._products[np.ix_(planes, planes)]

    def values(self, point: Floats) -> Floats:
        """Return the height of each plane at a point."""
        return self.heights + np.einsum("ik,k->i", self._slopes, point)

    def step(self, centre: Floats, value: float, stride: float) -> tuple[Floats, float]:
        """Return the best point near the centre, where the function has `value`, and its promise.

        The point maximises the lowest plane less ``|point - centre| ** 2 / (2 * stride)``.
        """
        excess = np.maximum(self.values(centre) - value, 0)
        if not self.weights.any():
            self.weights[excess.argmin()] = 1
        self.weights /= self.weights.sum()
        gradient = excess + stride * np.einsum("ij,j->i", self._products, self.weights)
        promise = _balance(self._products, stride, self.weights, gradient)
        return centre + stride * np.einsum("i,ik->k", self.weights, self._slopes), promise


@hot_kernel
def _balance(products: Floats, stride: float, weights: Floats, gradient: Floats) -> float:
    """Solve the step's dual, a quadratic on the simplex, by moving weight between two planes.

    `gradient` is each plane's rise at the point that the weights give. Returns its weighted mean.
    """
    mean = 0.0
    for _ in range(MAX_EXCHANGES):
        lowest, mean = 0, 0.0
        for plane in range(len(weights)):
            mean += weights[plane] * gradient[plane]
            if gradient[plane] < gradient[lowest]:
                lowest = plane
        if mean - gradient[lowest] <= ACCURACY * mean:
            break
        giver, best_gain, best_amount = lowest, 0.0, 0.0
        for plane in range(len(weights)):
            if weights[plane] > 0:
                lead = gradient[plane] - gradient[lowest]
                apart = products[plane, plane] + products[lowest, lowest]
                curvature = stride * max(apart - 2 * products[lowest, plane], 1e-12)
                amount = min(lead / curvature, weights[plane])
                gain = amount * (lead - amount * curvature / 2)
                if gain > best_gain:
                    giver, best_gain, best_amount = plane, gain, amount
        weights[giver] -= best_amount
        weights[lowest] += best_amount
        for plane in range(len(weights)):
            change = products[lowest, plane] - products[giver, plane]
            gradient[plane] += stride * best_amount * change
    return mean
