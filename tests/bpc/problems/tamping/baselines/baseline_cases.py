"""Small problems, and brute force that shares no code with the baselines."""

import random
from functools import cache
from itertools import combinations_with_replacement, pairwise, permutations
from typing import NamedTuple

from bpc import Job, Machine, Route, TampingProblem, check


class Priced(NamedTuple):
    total: float
    travel: float
    customer: float
    routes: tuple  # for each machine, the indices of its jobs


def build(jobs, cost, time=None, machines=1, **options):
    """Job i, a (duration, cost per day), is at location i. All machines live at the last one."""
    home = len(cost) - 1
    return TampingProblem(
        [Job(f"J{i}", i, *job) for i, job in enumerate(jobs)],
        [Machine(f"M{k}", home, home) for k in range(machines)],
        cost,
        zeros(len(cost)) if time is None else time,
        **options,
    )


def zeros(size):
    return [[0] * size for _ in range(size)]


@cache
def random_problem(seed):
    """Asymmetric and not metric; by turns real-valued, degenerate, or with idle machines."""
    rng = random.Random(seed)
    n, m = rng.choice([1, 2, 3, 4, 4, 5, 5, 5]) + (seed % 25 == 0), rng.choice([1, 2, 2, 3])
    places = rng.randint(2, n + 2 * m)
    day, shift = rng.choice([(1440, 480), (1440, 480), (10, 10), (24, 8)])
    zero_share = rng.choice([0, 0.1, 0.5])

    def numbers():
        digits = rng.choice([0, 0, 0, 1, 12])
        return lambda top: 0 if rng.random() < zero_share else round(rng.uniform(0, top), digits)

    minutes, money = numbers(), numbers()
    reach, urgency = rng.choice([shift / 4, shift, 3 * day]), rng.choice([5, 100, 1000])
    return TampingProblem(
        [Job(f"J{i}", rng.randrange(places), minutes(shift), money(urgency)) for i in range(n)],
        [Machine(f"M{k}", rng.randrange(places), rng.randrange(places)) for k in range(m)],
        [[money(100) for _ in range(places)] for _ in range(places)],
        [[minutes(reach) for _ in range(places)] for _ in range(places)],
        day_length=day,
        shift_length=shift,
        allow_idle=rng.random() < 0.3,
    )


def as_routes(problem, plan):
    pairs = zip(problem.machines, plan, strict=True)
    return [Route(machine.name, [problem.jobs[j].name for j in jobs]) for machine, jobs in pairs]


@cache
def all_plans(problem):
    """Every plan, priced by the independent check, cheapest first."""
    n, m = len(problem.jobs), len(problem.machines)

    @cache
    def price(machine, jobs):
        plan = [jobs if k == machine else () for k in range(m)]
        routes = check(problem, as_routes(problem, plan)).routes
        return sum(r.travel_cost for r in routes), sum(r.customer_cost for r in routes)

    plans = []
    for order in permutations(range(n)):
        for cuts in combinations_with_replacement(range(n + 1), m - 1):
            routes = tuple(order[a:b] for a, b in pairwise((0, *cuts, n)))
            if problem.allow_idle or all(routes):
                travel, customer = map(sum, zip(*map(price, range(m), routes), strict=True))
                plans.append(Priced(travel + customer, travel, customer, routes))
    return sorted(plans)


def least(problem, part="total"):
    return min((getattr(plan, part) for plan in all_plans(problem)), default=float("inf"))


def at_most(bound, value):
    return bound <= value + 1e-7 * (1 + value)
