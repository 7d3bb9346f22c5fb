import pytest

from bpc import InputError
from bpc.generators import generate_tamping
from bpc.problems.tamping.json_file import tamping_json


def test_the_seed_decides_the_instance(examples):
    shipped = (examples / "tamping.json").read_text()
    assert tamping_json(generate_tamping(seed=1)) == shipped
    assert generate_tamping(seed=2).jobs != generate_tamping(seed=1).jobs


@pytest.mark.parametrize("seed", range(5))
def test_travel_is_a_metric_and_the_options_hold(seed):
    problem = generate_tamping(40, 4, seed=seed, cost_share=0.25, max_cost=7)
    time = problem.travel_time
    assert (time == time.T).all()
    assert (time[:, None, :] <= time[:, :, None] + time[None, :, :]).all()
    assert (len(problem.jobs), len(problem.machines)) == (40, 4)
    costs = [job.cost_per_day for job in problem.jobs if job.cost_per_day]
    assert len(costs) == 10
    assert max(costs) <= 7


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"jobs": 2}, "every machine needs a job"),
        ({"jobs": 10**9}, "beyond the limit"),
        ({"cost_share": 2}, "between 0 and 1"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        generate_tamping(**options)
