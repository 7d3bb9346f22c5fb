"""Optima under the rules of vehicles, loads and locks, by trying every route.

Each route is driven from every whole time of departure, with its break in every place. This shares
no code with the solver or the check.
"""

import math
from itertools import pairwise

import numpy as np
from exhaustive import cheapest_plans

LAST_DEPARTURE = 200  # nothing opens later


def rules_optimum(case):
    """Return the least cost and its routes as (vehicle, visits), or None if there are none."""
    fleets = []
    for v in case.vehicles:
        routes = list(routes_of_vehicle(case, v))
        locks = [(visits, whole) for name, visits, whole in case.locks if name == v.name]
        if v.most is not None and len(locks) > v.most:
            return None
        most = None if v.most is None else v.most - len(locks)
        fleets.append((v.name, max(v.least - len(locks), 0), most, routes))
        for visits, whole in locks:
            kept = [own for own in routes if own[1][: None if whole else len(visits)] == visits]
            fleets.append((v.name, 1, 1, kept))
    grouped, solutions = {c for group in case.groups for c in group}, []
    for (served, count), (cost, routes) in cheapest_plans(fleets, case.customers).items():
        left = [c for c in range(1, case.customers + 1) if not served >> c & 1 and c not in grouped]
        allowed = count == (case.exactly or count) and count <= (case.at_most or count)
        allowed &= all(sum(served >> c & 1 for c in group) == 1 for group in case.groups)
        if allowed and all(c in case.penalty for c in left):
            total = cost + sum(case.penalty[c] for c in left)
            solutions.append((count if case.fewest else 0, total, routes))
    return min(solutions)[1:] if solutions else None


def routes_of_vehicle(case, v, visits=()):
    """Yield the cost and visits of every feasible route that starts with these visits."""
    for customer in range(1, case.customers + 1) if v.allowed is None else v.allowed:
        reloads = [(depot,) for depot in v.reload_at if visits]
        for reload in [(), *reloads] if customer not in visits else ():
            longer = (*visits, *reload, customer)
            loads = _loads(case, v, longer)
            if loads is not None and (cost := _cost(case, v, longer, loads)) is not None:
                if cost < math.inf:
                    yield cost, longer
                yield from routes_of_vehicle(case, v, longer)


def _loads(case, v, visits):
    """Return the first kind of load on each leg; None if no route can begin so."""
    trips = [[]]
    for visit in visits:
        trips[-1].append(visit) if 0 < visit <= case.customers else trips.append([])
    if any(
        delivery == visits[-1] and pickup not in visits for pickup, delivery, _ in case.requests
    ):
        return None
    loads, earlier = [], []
    for trip in trips:
        backwards = [c in case.backhauls for c in trip]
        if backwards[0] or backwards != sorted(backwards):
            return None
        for cut in range(len(trip) + 1):
            done, ahead = trip[:cut], trip[cut:]
            load = case.demands[[c for c in ahead if c not in case.backhauls]].sum(axis=0)
            load += case.demands[[c for c in done if c in case.backhauls]].sum(axis=0)
            load += 0 if case.pickups is None else case.pickups[done].sum(axis=0)
            for (pickup, delivery, _), own in zip(case.requests, case.loads, strict=True):
                load += np.array(own) * (
                    pickup in earlier + done and delivery not in earlier + done
                )
            if (load > v.capacities).any():
                return None
            loads.append(int(load[0]))
        earlier += trip
    return loads


def _cost(case, v, visits, loads):
    """Return infinity if the route cannot end here, and None if it cannot go on either."""
    timing = _timing(case, v, visits)
    distance = case.distance if v.distance is None else v.distance
    legs = [float(distance[i][j]) for i, j in pairwise([v.depot, *visits, v.end])]
    legs[-1] *= not case.open
    if timing is None:
        return None
    if any(pickup in visits and delivery not in visits for pickup, delivery, _ in case.requests):
        return math.inf
    if v.max_distance is not None and sum(legs) > v.max_distance:
        return math.inf
    fuel = case.load_cost * sum(leg * load for leg, load in zip(legs, loads, strict=True))
    return v.fixed + timing + fuel + (0 if case.weight else v.rate * sum(legs))


def _timing(case, v, visits):
    """Return the least cost of times. A row is a place for the break, and row 0 has none yet."""
    travel = case.travel if v.travel is None else v.travel
    begins, ends = v.shift or (0, math.inf)
    length, earliest, latest = v.rest or (0, 0, math.inf)
    path = [v.depot, *visits, v.end]

    def windows(node):
        return case.windows[node] if case.windows else [(0, math.inf)]

    def released(stop):
        trip = path[stop + 1 :]
        trip = trip[: next(k for k, c in enumerate(trip) if not 0 < c <= case.customers)]
        return 0 if case.release is None else case.release[trip].max()

    def with_break(time, cost):
        rested = np.where(time[0] <= latest, np.maximum(time[0], earliest) + length, np.inf)
        return (np.vstack([time, rested]), np.vstack([cost, cost[0]])) if v.rest else (time, cost)

    ((opens, closes),) = windows(v.depot)
    departure = np.arange(max(opens, begins, released(0)), min(closes, LAST_DEPARTURE) + 1.0)
    time = np.array([departure, np.where(departure >= earliest + length, departure, np.inf)])
    cost = np.zeros(time.shape)
    for stop, (tail, head) in enumerate(pairwise(path), 1):
        is_end = stop == len(path) - 1
        if is_end and not np.isfinite(time).any():
            return None
        time = time + case.service[tail]
        if 0 < tail <= case.customers:
            time, cost = with_break(time, cost)
        time, cost = with_break(time + (0 if is_end and case.open else travel[tail][head]), cost)
        if not is_end and not 0 < head <= case.customers:
            time = np.maximum(time, released(stop))
        start = np.where(head in case.lateness, time, np.inf)
        for opens, closes in reversed(windows(head)):
            opens *= not (is_end and case.open)
            start = np.where(time <= closes, np.maximum(time, opens), start)
        time, reached = start, np.nan_to_num(start, posinf=0)
        cost = cost + reached * (case.weight[head] if case.weight else 0)
        cost += case.lateness.get(head, 0) * np.maximum(reached - windows(head)[-1][1], 0)
    duration = time - departure
    valid = np.isfinite(time) & (time <= ends) & (duration <= (v.duration or math.inf))
    valid[0] &= time[0] <= latest
    return float((cost[valid] + v.time_cost * duration[valid]).min(initial=math.inf))
