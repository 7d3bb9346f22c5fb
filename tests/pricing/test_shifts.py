import numpy as np
import pytest

from pricing import Network, Pricer, Resource, Shifts

# Vertex 1 is closed on days 0 and 1, and from then on open one day in three.
CLOSED = [[0] * 5, [1, 1, 0, 1, 1]]


def test_the_last_period_repeats_in_both_directions():
    shifts = Shifts(10, [0, 5], [0, 1], CLOSED, 3)
    assert shifts.skips(9)[1].tolist() == [2, 1, 0, 2, 1, 0, 2, 1, 0]
    assert shifts.skips(9, backward=True)[1].tolist() == [1, 2, 0, 1, 2, 0, 1, 2, 0]


@pytest.mark.parametrize(("arrival", "day"), [(0, 2), (25, 2), (26, 5), (996, 101)])
def test_a_visit_waits_for_an_open_day_and_pays_for_being_late(arrival, day):
    shifts = Shifts(10, [0, 5], [0, 1], CLOSED, 3, due=[0, 3], late_cost=[0, 100])
    clock = Resource([[0, arrival], [0, 0]], [0, 0], [2000, 2000])
    network = Network(np.zeros((2, 2)), [clock], shifts)
    found = Pricer(network).price(duals=[0, 10**6])
    assert found.costs[0] + 10**6 == day + 100 * max(day - 3, 0)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"closed": CLOSED, "period": 2}, "vertex 1 is closed on every day of the period"),
        ({"closed": CLOSED, "period": 6}, "expected 2 rows and 6 to"),
        ({"period": 0}, "period must be a positive number"),
        ({"due": [0, 1]}, "must be given together"),
        ({"due": [0, 1], "late_cost": [0, -1]}, r"late_cost\[1\] is -1"),
    ],
)
def test_a_bad_calendar_is_refused(fields, message):
    with pytest.raises(ValueError, match=message):
        Shifts(10, [0, 5], [0, 1], **fields)
