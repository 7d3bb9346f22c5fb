"""Numbers and arrays of every kind that needs no pandas."""

import array
import subprocess
import sys
from collections import deque
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from bpc import InputError, Job, RoutingProblem

DISTANCE = [[0, 2, 7], [3, 0, 4], [6, 5, 0]]


class Tensor:
    """What the arrays of other libraries have in common."""

    def __init__(self, values):
        self._values = np.array(values)
        self.shape = self._values.shape

    def __array__(self, dtype=None, copy=None):
        return self._values


@pytest.mark.parametrize("kind", [np.float32, np.uint8, np.array, Decimal, Fraction, Tensor])
def test_every_kind_of_number_is_one(kind):
    problem = RoutingProblem(
        [[kind(value) for value in row] for row in DISTANCE],
        capacity=kind(5),
        vehicles=kind(2),
        penalty=kind(3),
        max_duration=kind(9),
    )
    assert problem.distance.tolist() == DISTANCE
    scalars = [problem.capacity, problem.vehicles, problem.penalty[2], problem.max_duration]
    assert [repr(value) for value in scalars] == ["5.0", "2", "3.0", "9.0"]
    assert Job("J", kind(1), kind(2), kind(3)) == Job("J", 1, 2, 3)


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
@pytest.mark.parametrize("kind", [np.matrix, deque, Tensor, np.ma.array])
def test_every_kind_of_array_is_one(kind):
    problem = RoutingProblem(
        kind(DISTANCE),
        travel_time=kind(DISTANCE),
        demand=kind([0, 1, 2]),
        service_time=kind([0, 3, 4]),
    )
    assert type(problem.distance) is np.ndarray
    assert problem.distance.tolist() == problem.travel_time.tolist() == DISTANCE
    assert (problem.demand.tolist(), problem.service_time.tolist()) == ([0, 1, 2], [0, 3, 4])


def test_rows_may_be_of_the_standard_library():
    assert RoutingProblem([array.array("i", row) for row in DISTANCE]).distance.tolist() == DISTANCE


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"capacity": Decimal("1e400")}, "capacity is far beyond the limit"),
        ({"capacity": Decimal("NaN")}, "capacity must be finite"),
        ({"max_duration": Decimal("sNaN")}, "max_duration must be a number"),
        ({"capacity": np.ma.array(3, mask=True)}, "capacity is masked"),
        ({"capacity": np.array(True)}, "capacity must be a number"),
        ({"capacity": 1j}, "capacity must be a number"),
        ({"backhauls": np.array(1)}, "backhauls must be a list"),
        ({"backhauls": np.ma.masked_equal([1, 2], 2)}, "backhauls: a customer is masked"),
        ({"demand": np.ma.masked_equal(np.array([0, 1, 2], object), 2)}, r"demand\[2\] is masked"),
        ({"demand": np.array(["0", "1", "2"])}, r"demand\[0\] must be a number"),
    ],
)
def test_what_only_looks_like_a_number_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        RoutingProblem(DISTANCE, **change)


def test_pandas_is_never_imported():
    code = (
        "import sys, bpc\n"
        "problem = bpc.RoutingProblem([[0, 1], [1, 0]], demand=[0, 1], penalty={1: 5})\n"
        "assert bpc.check(problem, [[1]]).cost == 2 and 'pandas' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
