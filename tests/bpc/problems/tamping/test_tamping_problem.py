import numpy as np
import pytest

from bpc import InputError, Job, Machine, TampingProblem

DATA = {
    "jobs": [Job("J", 0, 60, 1)],
    "machines": [Machine("M", 1, 1)],
    "travel_cost": [[0, 1], [2, 0]],
    "travel_time": [[0, 3], [4, 0]],
}


@pytest.mark.parametrize("duration", [0, 480])
def test_a_job_may_take_no_time_or_the_whole_shift(duration):
    problem = TampingProblem(**DATA | {"jobs": [Job("J", np.int64(0), duration, 1)]})
    assert problem.jobs == (Job("J", 0, duration, 1),)
    assert type(problem.jobs[0].location) is int


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"jobs": [Job("Long", 0, 481, 1)]}, "job 'Long'.* 481 .* longer than the shift of 480"),
        ({"jobs": [Job("J", 2, 1, 1)]}, "job 'J': location is 2"),
        ({"jobs": DATA["jobs"] * 2}, r"jobs\[1\]: duplicate name 'J'"),
        ({"jobs": [("J", 0, 1, 1)]}, r"jobs\[0\] must be a bpc.Job"),
        ({"machines": []}, "at least one machine"),
        ({"machines": [Machine("M", 0, 5)]}, "machine 'M': end is 5"),
        ({"travel_time": [[0]]}, "travel_time must have 2 entries"),
        ({"shift_length": 1441}, "at most day_length"),
        ({"coordinates": [[0, 0]]}, "coordinates must have 2 entries"),
    ],
)
def test_bad_data_are_refused_with_their_place(change, message):
    with pytest.raises(InputError, match=message):
        TampingProblem(**DATA | change)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ((" ", 0, 1, 1), "not empty"),
        (("\ud800", 0, 1, 1), "not valid Unicode"),
        (("J", -1, 1, 1), "location must be a whole number"),
        (("J", 0, float("nan"), 1), "duration must be finite"),
        (("J", 0, 1, -1), "cost_per_day must not be negative"),
    ],
)
def test_a_bad_job_is_refused(fields, message):
    with pytest.raises(InputError, match=message):
        Job(*fields)
