"""Tiny problems of every kind with the numbers that users write, and their exact optima.

The numbers are big-M entries, infinities, large fixed costs and penalties, a large common offset,
and Unix times. The references count in Python's integers, from the numbers as they are written.
"""

import math
from copy import deepcopy
from dataclasses import replace
from decimal import Decimal
from types import SimpleNamespace
from typing import Any, NamedTuple

import echelon_cases
import multi_trip_cases
import numpy as np
from exhaustive import routing_optimum, tamping_optimum
from routing_cases import FEATURES, draw_routing, matrix, routing_problem
from rule_cases import RULES, draw_rules, rules_problem
from rule_optima import rules_optimum
from tamping_cases import draw_tamping, tamping_problem

import bpc

DIGITS = 40
ONE = 10**DIGITS
ORIGINS = (1_700_000_000, 1_766_214_000, 1_766_214_000_000)


class Case(NamedTuple):
    """Costs count in units of 1 / ONE, and are None if there is no solution.

    No bound may be above `highest_bound`: the least cost if travel and time cost 1e-7 more.
    """

    problem: Any
    optimum: int | None
    highest_bound: int | None
    routes: list | None
    whole: bool  # whether all costs are whole numbers

    @property
    def fits_a_float(self):
        return self.whole and self.optimum < 2**52 * ONE


def exact(values):
    """Return numbers, as they are written, in units of 1 / ONE. Lists keep their nesting."""
    if isinstance(values, list | tuple):
        return type(values)(map(exact, values))
    if values is None or values == math.inf:
        return values
    return int(Decimal(repr(float(values))).scaleb(DIGITS))


def surcharged(cost):
    return cost if cost == math.inf else cost + cost // 10**7


class Draw:
    """The choices of one case."""

    def __init__(self, random):
        self.random = random
        self.digits = self.pick("whole", "whole", "whole", "real", "real", "tenths")
        kinds = ["big-M", "big-M", "infinity", "fixed", "offset", "clock"]
        self.kinds = set(random.choice(kinds, self.pick(1, 1, 2, 3)).tolist())
        self._usual = 10 ** int(random.integers(6, 13))

    def pick(self, *options):
        return options[self.random.integers(len(options))]

    def large(self):
        """Mostly the same power of ten, so that large numbers of different kinds compete."""
        other = int(10 ** self.random.uniform(6, 12))
        return self.pick(self._usual, self._usual, self._usual, self._usual - 1, other)

    def fixed(self, value):
        return self.large() if "fixed" in self.kinds and self.random.random() < 0.7 else value

    def lengths(self, values):
        """Give whole numbers their digits, and keep a matrix symmetric if it is."""
        values = np.array(values, float)
        if self.digits == "whole":
            return values
        noise = self.random.random(values.shape)
        noise = np.minimum(noise, noise.T) if np.array_equal(values, values.T) else noise
        values = values * (1 + noise / 8)
        return values.round(1) if self.digits == "tenths" else values

    def matrices(self, cost, time):
        """Return costs and times with an offset, and with large or infinite entries."""
        same = np.array_equal(cost, time)
        cost, time = self.lengths(cost), np.array(time, float)
        if self.random.random() < 0.4:
            time = cost.copy() if same else self.lengths(time)
        apart = ~np.eye(len(cost), dtype=bool)
        if "offset" in self.kinds:
            cost += min(self.large(), 10**12 - 1000) * apart
        for kind in sorted(self.kinds & {"big-M", "infinity"}):
            missing = self.random.random(cost.shape) < self.pick(0.1, 0.3, 0.3, 0.6)
            missing = apart & (np.triu(missing) | np.triu(missing).T if same else missing)
            if kind == "infinity":
                cost[missing] = time[missing] = np.inf
                continue
            for values in self.pick([cost], [cost, time], [cost, time], [time]):
                values[missing] = self.large()
        return cost, time

    def no_limit(self, value):
        """Sometimes return a number that stands for no limit."""
        options = [math.inf] * ("infinity" in self.kinds) + [self.large()] * ("big-M" in self.kinds)
        return self.pick(*options) if options and self.random.random() < 0.25 else value


def routing(draw):
    random = draw.random
    features = set(random.choice(["capacity", "fleet limit", *FEATURES], random.integers(5)))
    if "fixed" in draw.kinds:
        features |= {*draw.pick(["types"], ["optional"], ["types", "optional"], ["soft windows"])}
    if "clock" in draw.kinds:
        features.add(draw.pick("windows", "windows", "soft windows", "several windows"))
    limited = features & {"capacity", "windows", "requests"}
    case = draw_routing(random, features, draw.pick(1, 3, 4, 5, 5, 6, 7 if limited else 6), False)
    return _inflated(draw, case)


def packed_routing(draw):
    """More customers in full vehicles, where the LP is often fractional."""
    features = {"capacity", *draw.pick([], [], ["fleet limit"], ["optional"], ["windows"])}
    case = draw_routing(draw.random, features, draw.pick(8, 9, 10), False)
    case.demand = [0, *draw.random.integers(3, 8, case.customers).tolist()]
    case.vehicles[0].capacity = int(draw.random.integers(10, 16))
    if case.exactly or case.at_most:
        count = math.ceil(sum(case.demand) / case.vehicles[0].capacity) + draw.pick(0, 1)
        case.exactly, case.at_most = draw.pick((count, None), (None, count))
    return _inflated(draw, case, keep_capacity=True)


def single_tour(draw):
    features = {"windows"} if "clock" in draw.kinds or draw.random.random() < 0.3 else set()
    case = draw_routing(draw.random, features, draw.pick(3, 5, 6, 6), False)
    case.exactly = 1
    if case.windows:
        case.windows = [[(max(a - 20, 0), b + 60)] for ((a, b),) in case.windows]
    return _inflated(draw, case)


def _inflated(draw, case, keep_capacity=False):
    case.distance, case.travel = (m.tolist() for m in draw.matrices(case.distance, case.travel))
    for vehicle in case.vehicles:
        vehicle.fixed = draw.fixed(vehicle.fixed)
        vehicle.duration = vehicle.duration and draw.no_limit(vehicle.duration)
        if not keep_capacity:
            vehicle.capacity = vehicle.capacity and draw.no_limit(vehicle.capacity)
    for prices in (case.penalty, case.lateness):
        prices.update({customer: draw.fixed(price) for customer, price in prices.items()})
    if case.windows is not None:
        case.origin = draw.pick(*ORIGINS) * ("clock" in draw.kinds)
        case.windows = [_on_the_clock(draw, windows, case.origin) for windows in case.windows]
    problem, names = routing_problem(case, draw.random, 1, 1, 1)

    twin = deepcopy(case)
    for field in ("distance", "travel", "service", "windows", "origin"):
        setattr(twin, field, exact(getattr(case, field)))
    twin.penalty = {customer: exact(price) for customer, price in case.penalty.items()}
    for vehicle in twin.vehicles:
        vehicle.fixed, vehicle.duration = exact(vehicle.fixed), exact(vehicle.duration)
    if (best := routing_optimum(twin)) is None:
        return Case(problem, None, None, None, True)
    whole = draw.digits == "whole"
    highest = best[0] if whole else routing_optimum(replace(twin, surcharge=surcharged))[0]
    routes = [bpc.Route(vehicle, [names[c] for c in visits]) for vehicle, visits in best[1]]
    return Case(problem, best[0], highest, routes, whole)


def _on_the_clock(draw, windows, origin):
    """Move a node's windows. A few open at 0 all the same, or never close."""
    windows = [[origin + opens, origin + closes] for opens, closes in windows]
    if draw.random.random() < 0.1:
        windows[0][0] = 0
    windows[-1][1] = max(windows[-1][1], draw.no_limit(0))
    return windows


def rules(draw):
    """Breaks, reloads, locks and the like, in whole numbers, where the reference is exact."""
    random, draw.digits = draw.random, "whole"
    features = {*random.choice(RULES, random.integers(1, 4))}
    features |= {*random.choice(["capacity", "fleet limit", *FEATURES], random.integers(4))}
    features |= {"types"} if "fixed" in draw.kinds else set()
    if "clock" in draw.kinds:
        features = (features | {"windows"}) - {"cumulative"}
    draw.kinds.discard("infinity")
    case = draw_rules(random, features, draw.pick(2, 3, 4, 5, 5), False)
    case.distance, case.travel = draw.matrices(case.distance, case.travel)
    case.penalty = {customer: draw.fixed(price) for customer, price in case.penalty.items()}
    for vehicle in case.vehicles:
        vehicle.fixed = draw.fixed(vehicle.fixed)
        vehicle.duration = vehicle.duration and draw.no_limit(vehicle.duration)
        vehicle.max_distance = vehicle.max_distance and draw.no_limit(vehicle.max_distance)
        if vehicle.distance is not None:
            vehicle.distance = draw.matrices(vehicle.distance, vehicle.distance)[0]
    best = rules_optimum(case)
    if "clock" in draw.kinds:
        _move_the_clock(case, draw.pick(*ORIGINS))
    problem, names = rules_problem(case, random, 1, 1, 1)
    if best is None:
        return Case(problem, None, None, None, True)
    routes = [bpc.Route(vehicle, [names[c] for c in visits]) for vehicle, visits in best[1]]
    return Case(problem, exact(best[0]), exact(best[0]), routes, True)


def _move_the_clock(case, origin):
    case.windows = [np.add(windows, origin).tolist() for windows in case.windows]
    if case.release is not None:
        case.release = case.release + origin * (case.release > 0)
    for vehicle in case.vehicles:
        vehicle.shift = vehicle.shift and np.add(vehicle.shift, origin).tolist()
        vehicle.rest = vehicle.rest and np.add(vehicle.rest, [0, origin, origin]).tolist()


def tamping(draw):
    case = draw_tamping(draw.random, draw.pick(1, 3, 4, 5, 5, 6), False)
    case.cost, case.travel = (m.tolist() for m in draw.matrices(case.cost, case.travel))
    case.jobs = [
        (place, duration, draw.pick(rate, rate, min(draw.fixed(rate), 10**10)))
        for place, duration, rate in case.jobs
    ]
    problem = tamping_problem(case, draw.random, 1)
    jobs = [(place, exact(duration), exact(rate)) for place, duration, rate in case.jobs]
    scaled = {field: exact(getattr(case, field)) for field in ("cost", "travel", "day", "shift")}
    if (best := tamping_optimum(replace(case, jobs=jobs, **scaled))) is None:
        return Case(problem, None, None, None, True)
    routes = [bpc.Route(machine, [f"J{j}" for j in visits]) for machine, visits in best[1]]
    whole = draw.digits == "whole"
    return Case(problem, best[0], best[0] if whole else surcharged(best[0]), routes, whole)


def multi_trip(draw):
    random, size = draw.random, draw.pick(2, 4, 5, 6, 6, 7)
    lengths = matrix(random, size)
    cost, time = draw.matrices(lengths, lengths if random.random() < 0.7 else matrix(random, size))
    customer = np.arange(size) > 0
    data = {
        "service_time": random.integers(0, 4, size) * customer * (random.random() < 0.4),
        "demand": random.integers(0, 5, size) * customer,
        "capacity": draw.pick(4, 5, 6, 8, 30),
        "max_vehicles": draw.pick(1, 2, 2, 3, 4),
    }
    twin = SimpleNamespace(**data, customers=size - 1)
    twin.distance, twin.travel_time, twin.service_time = (
        np.array(exact(values.tolist()), object) for values in (cost, time, data["service_time"])
    )
    options = [option for option in multi_trip_cases.solutions(twin) if option[1] < math.inf]
    # A horizon that is just met or just missed, or one that stands for none.
    horizon = draw.pick(*(math.ceil(option[0] / ONE) for option in options), 60) - draw.pick(
        0, 0, 1
    )
    horizon = min(max(draw.no_limit(horizon), 1), 10**12)
    problem = bpc.RoutingProblem(
        cost, travel_time=time, max_duration=horizon, multi_trip=True, **data
    )
    if not (fitting := [option for option in options if option[0] <= horizon * ONE]):
        return Case(problem, None, None, None, True)
    _, best, days = fitting[-1]
    routes = [bpc.Route(f"vehicle {k}", trip) for k, trips in enumerate(days, 1) for trip in trips]
    whole = draw.digits == "whole"
    return Case(problem, best, best if whole else surcharged(best), routes, whole)


def two_echelon(draw):
    while len((case := echelon_cases.draw(draw.random.integers(2**32)))["demand"]) > 9:
        pass
    lengths = np.rint(case["distance"]) * ~np.eye(len(case["distance"]), dtype=bool)
    case["distance"] = draw.matrices(lengths, lengths)[0]
    for key in ("distance_cost", "truck_distance_cost"):
        case[key] = math.ceil(case[key])
    case["handling_cost"] = np.ceil(case["handling_cost"]).tolist()
    for key in ("fixed_cost", "truck_fixed_cost"):
        case[key] = draw.fixed(case[key])
    problem = bpc.TwoEchelonProblem(**case)

    twin = case | {k: exact(case[k]) for k in ("fixed_cost", "truck_fixed_cost", "handling_cost")}
    distance = np.array(exact(case["distance"].tolist()), object)
    if (best := echelon_cases.optimum(twin | {"distance": distance})) == math.inf:
        return Case(problem, None, None, None, True)
    if draw.digits == "whole":
        return Case(problem, best, best, None, True)
    dearer = np.frompyfunc(surcharged, 1, 1)(distance)
    return Case(problem, best, echelon_cases.optimum(twin | {"distance": dearer}), None, False)


KINDS = (routing, packed_routing, single_tour, tamping, multi_trip, two_echelon)
SHARES = (0.4, 0.16, 0.08, 0.18, 0.09, 0.09)
