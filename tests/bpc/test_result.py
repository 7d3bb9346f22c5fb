import json
import math

import numpy as np
import pytest

from bpc import Result, Route


def result(objective, bound, routes=()):
    return Result("x", "feasible", None, objective, bound, bound, np.int64(1), 0.5, routes)


@pytest.mark.parametrize(
    ("objective", "bound", "gap"),
    [(200, 150, 0.25), (0, 0, 0), (None, 3, None), (3, None, None), (3, -math.inf, None)],
)
def test_gap(objective, bound, gap):
    assert result(objective, bound).gap == gap


def test_the_dictionary_is_strict_json_without_numpy_types():
    routes = [Route("default", np.array([2, 1]), np.float64(784))]
    text = json.dumps(result(np.float64(784), math.inf, routes).to_dict(), allow_nan=False)
    assert '"objective": 784, "lower_bound": null' in text
    assert '{"vehicle": "default", "visits": [2, 1], "cost": 784}' in text
