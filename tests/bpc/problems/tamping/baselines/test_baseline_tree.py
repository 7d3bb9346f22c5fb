"""The search tree itself: its shape, the bound of every node, and pausing."""

import math
from collections import defaultdict

import pytest
from baseline_cases import all_plans, at_most, build, least, random_problem, zeros

from bpc.problems.tamping.baselines.branch_and_bound import Subtree, Worker, inclusion_order
from bpc.problems.tamping.baselines.depth_first import FINISHED, FOUND
from bpc.problems.tamping.baselines.instance import flatten, plan_cost, plan_from_successors
from bpc.problems.tamping.baselines.workload import workload

pytestmark = pytest.mark.parametrize("append", [True, False], ids=["append", "include"])


def new_worker(problem, append):
    instance = flatten(problem)
    return Worker(instance, workload(instance), append, inclusion_order(instance))


def leaves(worker, node, bounds):
    """Yield each plan below a node, with the highest bound on the way to it."""
    worker.enter(node)
    plans = []
    while worker.explore(math.inf, 10**6, False)[0] == FOUND:
        plans.append(plan_from_successors(worker.instance, worker.tree.found))
    bounds[len(node.moves)].append(node.bound)
    children = list(worker.children(node))
    for plan in plans:
        yield tuple(map(tuple, plan)), node.bound
    for child in children:
        yield from leaves(worker, child, bounds)


def test_each_plan_is_one_leaf_and_no_node_above_it_has_a_higher_bound(append):
    for problem in map(random_problem, range(150)):
        costs = {plan.routes: plan.total for plan in all_plans(problem)}
        if 0 < len(costs) <= 800:
            found = list(leaves(new_worker(problem, append), Subtree(0.0, ()), defaultdict(list)))
            assert sorted(plan for plan, _ in found) == sorted(costs)
            assert all(at_most(bound, costs[plan]) for plan, bound in found)


def test_levels_of_the_tree_for_four_jobs_and_two_machines(append):
    problem, bounds = build([(60, 1)] * 4, zeros(5), machines=2), defaultdict(list)
    assert len(list(leaves(new_worker(problem, append), Subtree(0.0, ()), bounds))) == 72
    levels = [len(bounds[depth]) for depth in range(4)]
    assert levels == ([1, 4, 24, 72] if append else [1, 2, 6, 24])


def test_the_bound_is_true_at_every_pause(append):
    for problem in map(random_problem, range(60)):
        optimum = least(problem)
        if optimum == math.inf:
            continue
        worker, best, status = new_worker(problem, append), math.inf, None
        worker.enter(Subtree(0.0, ()))
        while status != FINISHED:
            status, bound = worker.explore(best, 1, True)
            if status == FOUND:
                plan = plan_from_successors(worker.instance, worker.tree.found)
                best = plan_cost(worker.instance, plan)
            assert at_most(min(bound, best), optimum)
        assert best == pytest.approx(optimum)
