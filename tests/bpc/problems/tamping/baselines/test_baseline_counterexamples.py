"""Problems on which a formula, read as the paper prints it, exceeds the optimum."""

import math
from itertools import permutations

import pytest
from baseline_cases import all_plans, as_routes, build, least, zeros

from bpc import check
from bpc.baselines import (
    bin_packing_bound,
    lp_bound,
    run,
    simple_bound,
    two_neighbour_bound,
)
from bpc.problems.tamping.baselines.instance import flatten
from bpc.problems.tamping.baselines.linear_relaxation import relax


def customer_bounds(problem):
    return [simple_bound(problem), *(bin_packing_bound(problem, k).value for k in (1, 2, 3))]


def printed_simple_bound(problem):
    """Equations (25) to (30), for one machine."""
    jobs = sorted((j for j in problem.jobs if j.cost_per_day), key=lambda j: -j.cost_per_day)
    time = problem.travel_time
    trips = [min(time[i.location, j.location] for j in jobs if j != i) for i in jobs]
    sizes = sorted(job.duration + trip for job, trip in zip(jobs, trips, strict=True))
    per_day = max(k for k in range(len(jobs) + 1) if sum(sizes[:k]) <= 480 + max(trips))
    return sum(job.cost_per_day * (1 + rank // per_day) for rank, job in enumerate(jobs))


def solve_without_a_start(problem, method, monkeypatch):
    monkeypatch.setattr("bpc.problems.tamping.baselines.methods.greedy_plans", lambda instance: ())
    return check(problem, run(problem, method, upper_bound=least(problem) + 1).routes)


def test_append_must_let_the_last_job_go_home(monkeypatch):
    # Section 4.2.5 treats the last job as a depot, and forbids the arcs between depots. With two
    # jobs and two machines, once job 0 is appended, the tour must close that route.
    problem = build([(60, 1)] * 2, [[0, 9, 1], [9, 0, 1], [1, 1, 0]], machines=2)
    arcs = {("end 1", "start 2"): 0, ("end 2", "job 0"): 0, ("job 0", "job 1"): 9}
    arcs |= {("start 2", "job 1"): 1, ("job 1", "end 1"): 1, ("job 1", "end 2"): 1}
    nodes = ["job 0", "job 1", "end 1", "start 2", "end 2"]
    printed = min(
        sum(arcs.get(arc, math.inf) for arc in zip(nodes, heads, strict=True))
        for heads in permutations(nodes)
    )
    assert printed > least(problem) == 6
    assert solve_without_a_start(problem, "append", monkeypatch).cost == 6


def test_the_parts_of_the_lp_optimum_bound_nothing():
    # Going to job 0 first is cheaper to drive, and so slow that both jobs wait for days.
    problem = build(
        [(60, 1), (60, 1)],
        [[0, 0, 1000], [1000, 0, 0], [0, 1000, 0]],
        [[0, 0, 0], [0, 0, 0], [5000, 0, 0]],
    )
    solver, costs = relax(flatten(problem))
    solver.Minimize(costs["total"])
    assert solver.Solve() == solver.OPTIMAL
    assert costs["customer"].solution_value() > least(problem, "customer") + 1
    assert lp_bound(problem, "customer").value == pytest.approx(least(problem, "customer"))


def test_a_detour_through_a_job_without_cost_can_be_faster():
    time = [[0, 900, 1, 0], [900, 0, 1, 0], [1, 1, 0, 0], [0, 0, 0, 0]]
    problem = build([(10, 5), (10, 5), (10, 0)], zeros(4), time)
    assert printed_simple_bound(problem) > least(problem) == 10
    assert customer_bounds(problem) == [10] * 4


def test_a_job_without_duration_can_be_done_on_day_0():
    problem = build([(0, 7), (60, 2)], zeros(3))
    assert printed_simple_bound(problem) > least(problem) == 2
    assert customer_bounds(problem) == [2] * 4


def test_including_a_job_can_make_another_earlier(monkeypatch):
    # Constraint (38) keeps the day that job 0 has while it is alone.
    problem = build([(10, 100), (10, 0)], zeros(3), [[0, 0, 0], [0, 0, 0], [5000, 0, 0]])
    assert check(problem, as_routes(problem, [[0]])).cost > least(problem) == 100
    assert solve_without_a_start(problem, "include", monkeypatch).cost == 100


def test_an_idle_machine_needs_no_neighbour():
    problem = build([(60, 0)], [[0, 5], [5, 0]], machines=2, allow_idle=True)
    printed = (10 + 2 * 5 + 2 * 5) / 2  # the job, the two starts and the two ends
    assert printed > least(problem) == 10
    assert two_neighbour_bound(problem) == 5


def test_time_rows_do_not_stop_subtours_that_take_no_time():
    # Jobs 0 and 1 could follow each other for nothing, while the machine does job 2.
    cost = [[0, 0, 50, 50], [0, 0, 50, 50], [50, 50, 0, 1], [50, 50, 1, 0]]
    problem = build([(0, 0)] * 3, cost)
    assert lp_bound(problem).value == pytest.approx(2)
    assert run(problem, "milp").lower_bound == all_plans(problem)[0].total == 101
