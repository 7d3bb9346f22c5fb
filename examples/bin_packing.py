"""Bin packing, from the files of the OR-Library. A bin is a route, and each costs 1.

Try it with ``python examples/bin_packing.py examples/formats/bin-packing.txt --instance small``.
"""

from dataclasses import dataclass

import numpy as np

from bpc.framework import (
    Description,
    Fleet,
    Formulation,
    InputError,
    Kind,
    Option,
    Problem,
    Report,
    Route,
    Verdict,
    run_command,
)
from bpc.framework.checks import check_cover, exceeds, total
from bpc.framework.files import Rows, suggestion
from bpc.framework.numbers import Units
from bpc.framework.words import amount, counted
from pricing import Network, Resource


@dataclass(frozen=True)
class Packing(Problem):
    name: str
    sizes: dict[int, float]  # of the items, which are numbered from 1
    capacity: float


class BinPacking(Kind):
    name, problem = "bin-packing", Packing
    options = (Option("instance", "which of a file's instances (default: the first)", str, "NAME"),)

    def recognise(self, source):
        words = [line.text.split() for line in source.head[:3]]
        return list(map(len, words)) == [1, 1, 3] and words[1][0][0].isalpha()

    def read(self, source, instance=None):
        rows, found = Rows(source.text), {}
        for _ in range(rows.count("the number of instances", least=1)):
            name = rows.line("the name of an instance").text
            head = rows.take(f"the head of {name}", ("capacity", "items", "best known"))
            items = range(1, head.whole("items") + 1)
            sizes = {item: rows.take(f"item {item}", ["size"]).values["size"] for item in items}
            found[name] = Packing(name, sizes, head.values["capacity"])
        rows.finish()
        if instance is not None and instance not in found:
            raise InputError(f"there is no instance {instance!r}{suggestion(instance, found)}")
        return found[instance or next(iter(found))]

    def check(self, problem, routes):
        faults = check_cover("item", problem.sizes, routes.values())
        for number, route in routes.items():
            load = total(problem.sizes.get(item, 0) for item in route.visits)
            if exceeds(load, problem.capacity):
                faults.append(f"bin {number} holds {amount(load)}, over {amount(problem.capacity)}")
        return Verdict.of([Route(r.vehicle, r.visits, 1.0) for r in routes.values()], faults)

    def formulate(self, problem):
        order = sorted(problem.sizes, key=problem.sizes.get, reverse=True)
        sizes = [0, *(problem.sizes[item] for item in order)]
        units = Units(sizes, problem.capacity)  # decimals become whole, so that sums are exact
        load = Resource.load(units(sizes), units.limit(problem.capacity))
        # A bin takes its items from large to small, so that each packing is one path.
        cost = np.where(np.tri(len(sizes), dtype=bool), np.inf, 0)
        cost[0], cost[:, 0] = 1, 0
        network = Network(cost, [load], names=[0, *order])
        return Formulation([Fleet(network, 0, len(order))], cost_step=1)

    def reasons(self, problem):
        large = [item for item, size in problem.sizes.items() if exceeds(size, problem.capacity)]
        return [f"item {item} is larger than a bin" for item in large]

    def describe(self, problem):
        facts = [counted(len(problem.sizes), "item"), f"capacity {amount(problem.capacity)}"]
        return Description(facts, "any number of bins")

    def report(self, problem, routes):
        plan = [
            f"Bin {number}: " + ", ".join(f"{k} ({amount(problem.sizes[k])})" for k in route.visits)
            for number, route in enumerate(routes, 1)
        ]
        return Report(plan, counted(len(routes), "bin"))


if __name__ == "__main__":
    run_command(BinPacking)
