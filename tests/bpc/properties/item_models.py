"""Tiny random models on items, and their optima by brute force.

Networks differ in their vertices and resources. An item may have several vertices or none, and
some vertices serve no item or reset a resource. The reference shares no code with the solver.
"""

import math
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

import bpc
from bpc.framework import Fleet, Formulation, Load, Plan, SumRow, Tour
from pricing import CustomResource, Latency, Network, Resource, Shifts

DAY = 12


@dataclass
class World:
    """What one fleet sees. `time` grows on every arc, and so ends all cycles."""

    items: list
    cost: np.ndarray
    time: np.ndarray
    windows: np.ndarray
    demand: list
    capacity: int
    reloads: list
    fewest: int
    most: int
    marked: list  # a row may limit the visits to these vertices, over all routes
    battery: int | None = None  # it runs down with time, and `chargers` fill it at a price
    chargers: list = field(default_factory=list)
    urgency: np.ndarray | None = None  # what each unit of driving time until a visit costs
    day_cost: np.ndarray | None = None
    load_first: bool = False

    @property
    def start(self):
        return 0, 0, 0, 0, 0

    def step(self, state, i, j):
        """Return the state after an arc and the arc's cost, or None."""
        clock, load, used, driven, marks = state
        cost, leg = self.cost[i, j], int(self.time[i, j])
        clock, load = max(clock + leg, int(self.windows[j, 0])), load + self.demand[j]
        if self.day_cost is not None and j:
            clock += DAY - clock % DAY if clock % DAY > DAY // 2 else 0
            cost += self.day_cost[j] * (clock // DAY)
        if self.urgency is not None:
            driven += leg
            cost += self.urgency[j] * driven
        if self.battery is not None:
            used += leg
            if used > self.battery:
                return None
            if j in self.chargers:
                cost, used = cost + used, 0
        if cost == math.inf or clock > self.windows[j, 1] or load > self.capacity:
            return None
        return (
            clock,
            0 if j in self.reloads else load,
            used,
            driven,
            marks + (j in self.marked),
        ), cost

    def routes(self, most_marks):
        """Return the cheapest route for each set of items and number of marked visits."""
        best, layer, seen = {}, {(0, 0, self.start): (0, ())}, {}
        while layer:
            longer = {}
            for (tail, served, state), (cost, visits) in layer.items():
                for head, item in enumerate(self.items):
                    moved = head != tail and self.step(state, tail, head)
                    if not moved or served >> item & 1 or moved[0][-1] > most_marks:
                        continue
                    total = cost + moved[1]
                    if head == 0:
                        key = served, moved[0][-1]
                        best[key] = min(best.get(key, (math.inf,)), (total, visits))
                    elif total < seen.get(
                        key := (head, served | (item > 0) << item, moved[0]), math.inf
                    ):
                        seen[key], longer[key] = total, (total, (*visits, head))
            layer = longer
        return best

    def network(self):
        resources = [
            Resource(self.time, self.windows[:, 0], self.windows[:, 1]),
            Resource.load(self.demand, self.capacity, self.reloads),
        ]
        if self.load_first:
            resources.reverse()
        if self.battery is not None:
            charges = np.isin(np.arange(len(self.items)), self.chargers)
            resources.append(CustomResource(drain, [0], (self.time, charges, self.battery)))
        shifts = latency = None
        if self.day_cost is not None:
            shifts = Shifts(DAY, np.full(len(self.items), DAY // 2), self.day_cost)
        if self.urgency is not None:
            latency = Latency(self.time, self.urgency)
        return Network(self.cost, resources, shifts, latency, items=self.items)


def drain(state, tail, head, data):
    time, charges, battery = data
    state[0] += time[tail, head]
    if state[0] > battery:
        return math.inf
    paid = state[0] if charges[head] else 0.0
    state[0] -= paid
    return paid


@dataclass
class ItemModel:
    count: int
    worlds: list
    loads: list
    penalties: dict
    most_marks: int | None
    base_cost: int
    whole: bool
    name: str = "items"

    def formulate(self):
        rows = []
        if self.most_marks is not None:
            marks = [np.isin(np.arange(len(w.items)), w.marked) for w in self.worlds]
            rows.append(SumRow(visits=marks, upper=self.most_marks))
        return Formulation(
            [Fleet(world.network(), world.fewest, world.most) for world in self.worlds],
            cost_step=int(self.whole),
            loads=self.loads,
            rows=rows,
            penalties=self.penalties,
            items=self.count,
            base_cost=self.base_cost,
        )

    def check(self, plan):
        faults, routes, served, marks = [], [], [], 0
        for fleet, visits in plan.tours:
            world = self.worlds[fleet]
            state, cost = world.start, 0
            for i, j in pairwise((0, *visits, 0)):
                if (moved := world.step(state, i, j)) is None:
                    return bpc.Verdict(math.inf, (f"{visits} is not feasible",), ())
                state, cost = moved[0], cost + moved[1]
            routes.append(bpc.Route(str(fleet), visits, float(cost)))
            served += [world.items[visit] for visit in visits if world.items[visit]]
            marks += state[-1]
        for fleet, world in enumerate(self.worlds):
            if not world.fewest <= [tour.fleet for tour in plan.tours].count(fleet) <= world.most:
                faults.append(f"fleet {fleet} has a wrong number of routes")
        left_out = set(range(1, self.count + 1)).difference(served)
        if len(set(served)) < len(served) or not left_out <= self.penalties.keys():
            faults.append("an item is served twice, or not at all")
        if self.most_marks is not None and marks > self.most_marks:
            faults.append("too many marked visits")
        cost = sum(route.cost for route in routes) + sum(self.penalties.get(i, 0) for i in left_out)
        return bpc.Verdict(float(cost + self.base_cost), tuple(faults), tuple(routes))

    def optimum(self):
        """Return the least cost and a plan, or None."""
        most_marks = self.most_marks or 0
        plans = {(0, 0): (0, ())}
        for fleet, world in enumerate(self.worlds):
            routes, fuller, plans = world.routes(most_marks), plans, {}
            for count in range(world.most + 1):
                for key, plan in fuller.items() if count >= world.fewest else ():
                    plans[key] = min(plans.get(key, plan), plan)
                before, fuller = fuller, {}
                for (served, marks), (cost, tours) in before.items():
                    for (more, further), (price, visits) in routes.items():
                        if not served & more and marks + further <= most_marks:
                            key = served | more, marks + further
                            plan = cost + price, (*tours, Tour(fleet, visits))
                            fuller[key] = min(fuller.get(key, plan), plan)
        options = [
            (cost + sum(self.penalties.get(i, math.inf) for i in self._missing(served)), tours)
            for (served, _), (cost, tours) in plans.items()
        ]
        cost, tours = min(options, default=(math.inf, ()))
        return None if cost == math.inf else (cost + self.base_cost, Plan(tours))

    def _missing(self, served):
        return [item for item in range(1, self.count + 1) if not served >> item & 1]


def draw_model(random):
    """Return a model. Most have loads so tight that the LP is fractional."""

    def often(share):
        return random.random() < share

    count, whole = int(random.integers(3, 9)), often(0.8)
    demand, capacity = [0, *random.integers(2, 5, count).tolist()], int(random.integers(6, 10))
    mirrored, limited = often(0.25), often(0.15)
    worlds = []
    for _ in range(random.choice([1, 1, 1, 2, 2, 3])):
        alike = worlds[-1].items if worlds and often(0.4) else None
        worlds.append(_draw_world(random, demand, capacity, alike, mirrored, whole, limited))
    optional = random.random(count + 1) < random.choice([0, 0, 0.3, 1])
    penalties = {i: int(random.integers(0, 40)) for i in range(1, count + 1) if optional[i]}
    # A cut may count on a load only if no item's vertex resets it.
    sure = not any(world.items[v] for world in worlds for v in world.reloads)
    loads = [Load(np.array(demand), capacity)] * sure
    most_marks = int(random.integers(0, 3)) if limited else None
    return ItemModel(count, worlds, loads, penalties, most_marks, random.choice([0, 0, 50]), whole)


def _draw_world(random, item_demand, capacity, items, mirrored, whole, limited):
    def often(share):
        return random.random() < share

    count = len(item_demand) - 1
    if items is None:
        ways = random.choice(
            [[1], [1, 1, 2], [1, 2, 3], [0, 1, 1, 1, 2]][random.integers(4)], count
        )
        served = [
            item for item in range(1, count + 1) for _ in range(2 if mirrored else ways[item - 1])
        ]
        items = [0, *random.permutation(served + [0] * random.choice([0, 0, 1, 1, 2, 3])).tolist()]
    size = len(items)
    free = [v for v in range(1, size) if not items[v]]
    cost = random.integers(0, random.choice([3, 10, 30]), (size, size)) + (
        0 if whole else random.random((size, size))
    )
    cost = cost.astype(float)
    cost[0] += random.choice([0, 10, 10])
    cost[:, 0] += 10
    if often(0.5):  # routes then gather at the free vertices
        cost[free, :] //= 4
        cost[:, free] //= 4
    cost[random.random(cost.shape) < random.choice([0, 0, 0.15, 0.3])] = math.inf
    time = random.integers(1, 5, (size, size)).astype(float)
    horizon = int(random.integers(9, 16))
    windows = np.tile([0.0, horizon], (size, 1))
    if mirrored:
        mirror = [
            next((w for w in range(size) if w != v and 0 < items[w] == items[v]), v)
            for v in range(size)
        ]
        cost, time = (np.minimum(m, m[np.ix_(mirror, mirror)].T) for m in (cost, time))
    elif often(0.3):
        windows[1:, 0] = random.integers(0, 6, size - 1)
        windows[1:, 1] = np.minimum(windows[1:, 0] + random.integers(3, 12, size - 1), horizon)
    demand = [item_demand[item] for item in items]
    reloads = [v for v in free if often(0.6)]
    if not mirrored and often(0.1) and size > 1:
        reloads = sorted({*reloads, vertex := int(random.integers(1, size))})
        demand[vertex] = 0
    world = World(
        *(items, cost, time, windows, demand, capacity - int(random.integers(2)), reloads),
        fewest=random.choice([0, 0, 0, 1, 2]),
        most=random.choice([2, 3, 4, 4]),
        marked=[v for v in range(1, size) if limited and often(0.7 if v in free else 0.15)],
    )
    extra = None if mirrored else random.choice(["", "", "", "", "battery", "latency", "shifts"])
    if extra == "battery":
        world.battery, world.chargers = int(random.integers(5, 10)), [v for v in free if often(0.8)]
    elif extra == "latency":
        world.urgency = random.integers(0, 3, size).astype(float)
    elif extra == "shifts":
        world.day_cost, world.windows = random.integers(0, 9, size).astype(float), windows * [1, 2]
    world.load_first = extra != "shifts" and often(0.4)
    return world
