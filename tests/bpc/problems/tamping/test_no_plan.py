"""Why there is no plan."""

from dataclasses import replace

import numpy as np
import pytest

import bpc
from bpc import Calendar, Job, Machine
from bpc.generators import generate_tamping


def reasons(jobs, machines=None, travel=((0, 0), (0, 0))):
    machines, calendar = machines or [Machine("M", 0, 0)], Calendar("2027-03-01")
    result = bpc.solve(bpc.TampingProblem(jobs, machines, travel, travel, calendar=calendar))
    assert (result.status, result.stopped_by) == ("infeasible", None)
    return result.reasons


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ({"duration": 500}, "for 'M', it takes 500 minutes, and a shift has 480"),
        ({"machines": []}, "its list of machines is empty"),
        (
            {"deadline": 2, "closed": [1, 2]},
            "day is Wed 2027-03-03, but its deadline is Tue 2027-03-02",
        ),
        ({"deadline": "2027-02-01"}, "but its deadline is Mon 2027-02-01"),
    ],
)
def test_a_job_that_no_machine_can_do(rules, cause):
    (reason,) = reasons([Job("fine", 0, 10, 0), replace(Job("J", 0, 10, 0), **rules)])
    assert reason.startswith("no machine can do job 'J': ") and cause in reason


def test_a_job_that_is_too_far_away():
    (reason,) = reasons([Job("J", 1, 10, 0, deadline=1)], travel=[[0, 3000], [0, 0]])
    assert reason.startswith("no machine can get to job 'J' (due Mon 2027-03-01)")


def test_a_machines_last_day_is_named():
    (reason,) = reasons([Job(name, 0, 300, 0) for name in "AB"], [Machine("M", 0, 0, last_day=1)])
    assert reason.count("(its machines work until Mon 2027-03-01)") == 2


def test_machines_that_cannot_all_work():
    machines = [Machine(name, 0, 0) for name in "KLM"]
    jobs = [Job("A", 0, 1, 0), Job("B", 0, 1, 0, machines=["K"]), Job("C", 0, 1, 0, machines=["K"])]
    (reason,) = reasons(jobs, machines)
    assert reason.startswith("not every machine can be given a job; give --allow-idle")


def test_a_detour_that_saves_time_is_not_blamed():
    travel = np.array([[0, 9000, 0], [0, 0, 0], [0, 0, 0]])
    jobs = [Job("far", 1, 200, 0, deadline=1), Job("on the way", 2, 10, 0)]
    (reason,) = reasons([*jobs, Job("long", 0, 300, 0, deadline=1)], travel=travel)
    assert "'far'" in reason and "'long'" in reason and "on the way" not in reason


def test_of_sixty_jobs_only_those_that_clash_are_named():
    problem = generate_tamping(60, 3, seed=1)
    jobs = [replace(job, deadline=40 + k) for k, job in enumerate(problem.jobs)]
    for k in (7, 20, 33, 51):
        jobs[k] = replace(jobs[k], duration=300, deadline=1)
    result = bpc.solve(replace(problem, jobs=jobs))
    (reason,) = result.reasons
    assert result.status == "infeasible"
    assert {job.name for job in jobs if f"'{job.name}'" in reason} == {"J8", "J21", "J34", "J52"}
