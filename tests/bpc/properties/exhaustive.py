"""Optima of tiny cases by trying every route. Shares no code with the solver or the check."""

import math
from fractions import Fraction
from itertools import pairwise


def routing_optimum(case):
    """Return the least cost and its routes as (vehicle, visits), or None if there are none."""
    fleets = [(v.name, v.least, v.most, feasible_routes(case, v)) for v in case.vehicles]
    solutions = []
    for (served, count), (cost, routes) in cheapest_plans(fleets, case.customers).items():
        left = [c for c in range(1, case.customers + 1) if not served >> c & 1]
        allowed = count == (case.exactly or count) and count <= (case.at_most or count)
        if allowed and all(c in case.penalty for c in left):
            total = cost + sum(case.penalty[c] for c in left)
            solutions.append((count if case.fewest else 0, total, routes))
    return min(solutions)[1:] if solutions else None


def tamping_optimum(case):
    """Return the least cost and its routes as (machine, job numbers), or None."""
    fleets = [
        (f"M{k}", 0 if case.allow_idle else 1, 1, _schedules(case, *ends))
        for k, ends in enumerate(case.machines)
    ]
    everyone = 2 ** (len(case.jobs) + 1) - 2
    plans = cheapest_plans(fleets, len(case.jobs))
    return min((plan for (served, _), plan in plans.items() if served == everyone), default=None)


def calendar_optimum(case):
    """As `tamping_optimum`, under all the rules of a calendar."""
    fleets = [
        (f"M{k}", 0 if case.allow_idle else 1, 1, calendar_schedules(case, k))
        for k in range(len(case.machines))
    ]
    solutions = []
    for (served, _), (cost, routes) in cheapest_plans(fleets, len(case.jobs)).items():
        left = [
            own.get("penalty") for j, own in enumerate(case.job_rules, 1) if not served >> j & 1
        ]
        if None not in left:
            solutions.append((cost + sum(left), routes))
    return min(solutions, default=None)


def calendar_schedules(case, k):
    """Yield the cost and the jobs of every route of machine k. Times are exact fractions."""
    (start, end), own = case.machines[k], case.machine_rules[k]
    off = {*case.days_off, *own.get("days_off", ())}

    def onward(visits, cost, place, time):
        if visits and case.cost[place][end] < math.inf:
            yield cost + case.cost[place][end], visits
        for j, (location, duration, rate) in enumerate(case.jobs, 1):
            rules, length = case.job_rules[j - 1], duration / Fraction(str(own.get("pace", 1)))
            if j in visits or length > case.shift or k not in rules.get("machines", [k]):
                continue
            if case.cost[place][location] == math.inf:
                continue
            day, minute = divmod(time + Fraction(case.travel[place][location]), case.day)
            while (
                minute + length > case.shift
                or day < rules.get("earliest", 0)
                or day in off
                or day in rules.get("closed", ())
                or (case.first_weekday + day - 1) % 7 not in case.weekdays
            ):
                day, minute = day + 1, 0
            late = max(day - rules.get("deadline", day), 0)
            if day <= own.get("last_day", day) and (not late or "late_cost_per_day" in rules):
                more = case.cost[place][location] + day * rate
                more += late * rules.get("late_cost_per_day", 0)
                yield from onward(
                    (*visits, j), cost + more, location, day * case.day + minute + length
                )

    return onward((), 0, start, case.shift)


def cheapest_plans(fleets, n):
    """Return the cheapest routes for each set of customers, as bits, and number of routes."""
    plans = {(0, 0): (0, ())}
    for name, least, most, routes in fleets:
        cheapest = {}
        for cost, visits in routes:
            _keep(cheapest, sum(1 << c for c in visits if 0 < c <= n), (cost, visits))
        layer, plans = plans, dict(plans) if least == 0 else {}
        for used in range(1, (n if most is None else most) + 1):
            before, layer = layer, {}
            for (served, count), (cost, plan) in before.items():
                added = free = 2 ** (n + 1) - 2 - served
                while added:
                    if added in cheapest:
                        more, visits = cheapest[added]
                        longer = cost + more, (*plan, (name, visits))
                        _keep(layer, (served | added, count + 1), longer)
                    added = (added - 1) & free
            for key, plan in layer.items() if used >= least else ():
                _keep(plans, key, plan)
    return plans


def _keep(best, key, entry):
    if key not in best or entry[0] < best[key][0]:
        best[key] = entry


def feasible_routes(case, vehicle, visits=()):
    """Yield the cost and visits of every feasible route that starts with these visits."""
    for customer in range(1, case.customers + 1) if vehicle.allowed is None else vehicle.allowed:
        if customer in visits or case.distance[(vehicle.depot, *visits)[-1]][customer] == math.inf:
            continue
        longer = (*visits, customer)
        if _loadable(case, vehicle, longer) and (starts := _starts(case, vehicle, longer)):
            if _can_end(case, vehicle, longer):
                yield _cost(case, vehicle, longer, starts), longer
            yield from feasible_routes(case, vehicle, longer)


def _loadable(case, vehicle, visits):
    kinds = [c in case.backhauls for c in visits]
    if kinds[0] or kinds != sorted(kinds):
        return False
    if any(
        visits[-1] == delivery and pickup not in visits for pickup, delivery, _ in case.requests
    ):
        return False
    if vehicle.capacity is None:
        return True
    for cut in range(len(visits) + 1):
        done, ahead = visits[:cut], visits[cut:]
        load = sum(case.demand[c] for c in ahead if c not in case.backhauls)
        load += sum(case.demand[c] for c in done if c in case.backhauls)
        load += sum(q for p, d, q in case.requests if p in done and d not in done)
        if load > vehicle.capacity:
            return False
    return True


def _starts(case, vehicle, visits, departure=None):
    """Return the times at which the services start, or None if one is too late to count."""
    time = _hours(case, vehicle)[0] if departure is None else departure
    starts = []
    for tail, head in pairwise([vehicle.depot, *visits]):
        time += case.service[tail] + case.travel[tail][head]
        if case.windows is not None:
            options = [max(time, a) for a, b in case.windows[head] if time <= b]
            if not options and head not in case.lateness:
                return None
            time = min(options, default=time)
        starts.append(time)
    return None if vehicle.duration and not case.windows and time > vehicle.duration else starts


def _hours(case, vehicle):
    return (0, math.inf) if case.windows is None else case.windows[vehicle.depot][0]


def _can_end(case, vehicle, visits):
    if any(pickup in visits and delivery not in visits for pickup, delivery, _ in case.requests):
        return False
    departure, closes = _hours(case, vehicle)
    home = case.service[visits[-1]] + (0 if case.open else case.travel[visits[-1]][vehicle.depot])
    end = _starts(case, vehicle, visits)[-1] + home
    if end > closes or home == math.inf:
        return False
    driven = sum(case.service[i] + case.travel[i][j] for i, j in pairwise([vehicle.depot, *visits]))
    if vehicle.duration is not None and driven + home > vehicle.duration:
        return False
    while vehicle.duration is not None and end - departure > vehicle.duration:
        # The route cannot end sooner, so it must start so much later. It may then miss a window.
        departure = end - vehicle.duration
        starts = _starts(case, vehicle, visits, departure)
        if starts is None or (end := starts[-1] + home) > closes:
            return False
    return True


def _cost(case, vehicle, visits, starts):
    fixed, cost = vehicle.fixed, 0
    for customer, start in zip(visits, starts, strict=True):
        if case.weight is not None:
            fixed += case.weight[customer] * min(start, case.origin)
            cost += case.weight[customer] * max(start - case.origin, 0)
        if customer in case.lateness:
            cost += case.lateness[customer] * max(start - case.windows[customer][-1][1], 0)
    if case.weight is None:
        path = [vehicle.depot, *visits, *([] if case.open else [vehicle.depot])]
        cost += vehicle.rate * sum(case.distance[i][j] for i, j in pairwise(path))
    return fixed + case.surcharge(cost)


def _schedules(case, start, end):
    def onward(visits, cost, place, time):
        if visits and case.cost[place][end] < math.inf:
            yield cost + case.cost[place][end], visits
        for j, (location, duration, rate) in enumerate(case.jobs, 1):
            if j not in visits and case.cost[place][location] < math.inf:
                day, minute = divmod(time + case.travel[place][location], case.day)
                if minute + duration > case.shift:
                    day, minute = day + 1, 0
                total = cost + case.cost[place][location] + day * rate
                yield from onward((*visits, j), total, location, day * case.day + minute + duration)

    return onward((), 0, start, case.shift)
