"""Tiny routing problems with any mix of features.

A case is drawn in small whole numbers, where brute force is exact. The solver gets it renumbered
and in other units, so every case also tests that neither changes the optimum.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

import bpc
from bpc import Request, VehicleType

FEATURES = (
    "capacity",
    "windows",
    "duration",
    "open",
    "depots",
    "types",
    "backhauls",
    "requests",
    "optional",
    "several windows",
    "soft windows",
    "cumulative",
    "fewest",
    "fleet limit",
)
HORIZON = 150


@dataclass
class Vehicle:
    name: str
    depot: int
    capacity: int | None = None
    duration: int | None = None
    fixed: int = 0
    rate: int = 1
    least: int = 0
    most: int | None = None
    allowed: list | None = None


@dataclass
class RoutingCase:
    customers: int
    distance: list
    travel: list
    service: list
    demand: list
    vehicles: list = field(default_factory=list)
    windows: list | None = None  # a list of windows for each node
    weight: list | None = None
    backhauls: set = field(default_factory=set)
    requests: list = field(default_factory=list)
    penalty: dict = field(default_factory=dict)
    lateness: dict = field(default_factory=dict)
    exactly: int | None = None
    at_most: int | None = None
    open: bool = False
    fewest: bool = False
    origin: int = 0  # of the clock
    surcharge: Callable = lambda cost: cost  # applied to each route's travel and time costs


def matrix(random, size):
    """Return points in the plane, some coincident, or values far from the triangle inequality."""
    if random.random() < 0.5:
        points = random.integers(0, random.choice([3, 20, 20]), (size, 2))
        values = np.rint(np.linalg.norm(points[:, None] - points, axis=2)).astype(int)
    else:
        values = random.integers(0, random.choice([3, 30, 30]), (size, size))
    np.fill_diagonal(values, 0)
    return np.maximum(values, values.T) if random.random() < 0.5 else values


def compatible(features):
    """Drop the features that the problem refuses beside the others."""
    features = set(features)
    if features & {"several windows", "soft windows"}:
        features.add("windows")
    if "requests" in features:
        features.discard("backhauls")
    if "windows" in features and features & {"soft windows", "cumulative"}:
        features.discard("duration")
    if "cumulative" in features:
        features.add("fleet limit")
    return features


def draw_routing(random, features, n, real_costs):
    features = compatible(features)
    depots = int(random.integers(2, 4)) if "depots" in features else 1
    size = n + depots

    def some(share):
        return [c for c in range(1, n + 1) if random.random() < share]

    def values(choices):
        return [0, *random.choice(choices, n).tolist(), *[0] * (depots - 1)]

    travel = matrix(random, size)
    distance = travel if random.random() < 0.6 else matrix(random, size)
    distance = distance * (1 + random.random((size, size)) / 8 if real_costs else 1)
    service = values([0, 0, 3, 8] if random.random() < 0.7 else [0])
    case = RoutingCase(n, distance.tolist(), travel.tolist(), service, values([0, 2, 3, 4, 5, 6]))
    case.open, case.fewest = "open" in features, "fewest" in features
    if "requests" in features:
        _draw_requests(random, case)
    if "windows" in features:
        _draw_windows(random, case, some(0.6) if "several windows" in features else [])
    if "soft windows" in features:
        case.lateness = {c: int(random.integers(0, 4)) for c in some(0.7)}
    if "backhauls" in features:
        case.backhauls = set(some(0.35))
    if "cumulative" in features:
        case.weight = values([1] if random.random() < 0.5 else [0, 1, 2, 5])
    if "optional" in features:
        case.penalty = {c: int(random.choice([0, 5, 15, 40])) for c in some(0.6)}
        for pickup, delivery, _ in case.requests:
            case.penalty.pop(delivery, None)
            case.penalty |= {delivery: 7} if pickup in case.penalty else {}
    _draw_fleet(random, case, features, some)
    return case


def _draw_requests(random, case):
    mixed = random.random() < 0.3
    count = int(random.integers(case.customers // 2 + 1)) if mixed else case.customers // 2
    case.requests = [(2 * r + 1, 2 * r + 2, int(random.integers(0, 9))) for r in range(count)]
    if not mixed:
        case.demand = [0] * len(case.demand)


def _draw_windows(random, case, several):
    depot = [(int(random.choice([0, 0, 10])), int(random.choice([110, HORIZON, 10**6])))]
    case.windows = [depot if random.random() < 0.7 else [(0, HORIZON)] for _ in case.demand]
    opens = random.integers(15, 80, case.customers + 1)
    for pickup, delivery, _ in case.requests:
        opens[delivery] = opens[pickup] + random.integers(-5, 30)
    for c in range(1, case.customers + 1):
        start = int(opens[c])
        widths = [0, 4, 10] if c in several else [0, 15, 30, 30, 60, 60]
        case.windows[c] = []
        for _ in range(random.integers(2, 4) if c in several else 1):
            case.windows[c].append((start, start + int(random.choice(widths))))
            start = case.windows[c][-1][1] + int(random.integers(0, 25))


def _draw_fleet(random, case, features, some):
    depots = [0, *range(case.customers + 1, len(case.demand))]
    mixed = "types" in features
    capacity, duration = int(random.integers(6, 16)), int(random.integers(45, 90))
    for index in range(random.integers(1, 4) if mixed else len(depots)):
        vehicle = Vehicle(f"V{index}", depots[index % len(depots)])
        if "capacity" in features:
            vehicle.capacity = [5, 8, 12, 16, None][random.integers(5)] if mixed else capacity
        if "duration" in features:
            vehicle.duration = [30, 60, 80, None][random.integers(4)] if mixed else duration
        if mixed:
            vehicle.fixed = int(random.choice([0, 5, 31, 300]))
            vehicle.rate = 1 if case.weight else int(random.choice([0, 1, 1, 2, 3]))
            vehicle.least = int(random.random() < 0.2)
            vehicle.allowed = some(0.75) if random.random() < 0.3 else None
        if (mixed or len(depots) > 1) and random.random() < 0.5:
            vehicle.most = vehicle.least + int(random.choice([0, 1, 1, 2, 3]))
        case.vehicles.append(vehicle)
    if "fleet limit" in features:
        # Mostly a tight packing; sometimes more vehicles than customers.
        needed = math.ceil(sum(case.demand) / capacity) if "capacity" in features else 1
        count = max(needed, 1) + int(random.choice([0, 0, 0, 1, 1, 2, case.customers]))
        case.exactly, case.at_most = (count, None) if random.random() < 0.5 else (None, count)


def scaled(values, unit):
    if values is None:
        return None
    # Tenths are meant as a user would type them: 0.3, and not 3 * 0.1.
    values = np.asarray(values, dtype=float)
    return values / round(1 / unit) if unit in (0.1, 1e-3) else values * unit


def single(value, unit):
    return None if value is None else float(scaled(value, unit))


def routing_problem(case, random, cost, time, load):
    """Return the case as a problem with shuffled customers, and the new number of each node."""
    n, size = case.customers, len(case.demand)
    new = [0, *(1 + random.permutation(n)).tolist(), *range(n + 1, size)]
    old = np.argsort(new)

    types = [
        VehicleType(
            v.name,
            depot=v.depot,
            capacity=single(v.capacity, load),
            fixed_cost=single(v.fixed, cost),
            distance_cost=v.rate,
            min_count=v.least,
            max_count=v.most,
            max_duration=single(v.duration, time),
            customers=None if v.allowed is None else [new[c] for c in v.allowed],
        )
        for v in case.vehicles
    ]
    options = {}
    if case.windows is not None:
        options["time_windows"] = scaled([case.windows[i][0] for i in old], time)
        several = {c: w for c, w in enumerate(case.windows) if len(w) > 1}
        options["several_windows"] = {new[c]: scaled(w, time) for c, w in several.items()}
    if case.weight is not None:
        options |= {"objective": "cumulative", "weight": scaled(case.weight, cost / time)[old]}
    problem = bpc.RoutingProblem(
        scaled(case.distance, cost)[np.ix_(old, old)],
        travel_time=scaled(case.travel, time)[np.ix_(old, old)],
        service_time=scaled(case.service, time)[old],
        demand=scaled(case.demand, load)[old],
        depots=size - n,
        vehicle_types=types,
        vehicles=case.exactly,
        max_vehicles=case.at_most,
        open_routes=case.open,
        fewest_vehicles=case.fewest,
        backhauls=[new[c] for c in case.backhauls],
        requests=[Request(new[p], new[d], single(q, load)) for p, d, q in case.requests],
        penalty={new[c]: single(value, cost) for c, value in case.penalty.items()},
        lateness_cost={new[c]: single(value, cost / time) for c, value in case.lateness.items()},
        **options,
    )
    return problem, new
