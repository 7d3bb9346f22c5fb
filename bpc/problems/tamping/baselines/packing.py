"""The three bin-packing relaxations of the customer cost, solved by CP-SAT."""

import math

from ortools.sat.python import cp_model

from bpc.problems.tamping.baselines.instance import Instance, is_whole
from bpc.problems.tamping.baselines.integers import clock_for, cost_scale
from bpc.problems.tamping.baselines.workload import TimedBound, Workload

total = cp_model.LinearExpr.sum


def pack(instance: Instance, load: Workload, variant: int, time_limit: float | None) -> TimedBound:
    """Solve a relaxation for a workload that is not empty."""
    jobs, m = load.by_rate, instance.machines
    clock = clock_for(instance)
    trips = clock.down(load.trip[jobs]).tolist()
    sizes = (clock.down(instance.duration[jobs]) + trips).tolist()
    shift = int(clock.up(instance.shift_limit if clock.margin else instance.shift_length))
    waived = (sorted(trips, reverse=True) + [0] * m)[:m]
    rooms = {
        1: [m * shift + sum(waived)],
        2: [shift + trip for trip in waived],
        3: [shift] * m,
    }[variant]
    # Any m jobs fit into a day, except in variant 2, where a long one may fit the first bin only.
    days = len(jobs) if variant == 2 else math.ceil(len(jobs) / m)
    rates = instance.rate[jobs]
    scale = cost_scale(rates.sum() * days, is_whole(rates))

    model = cp_model.CpModel()
    bins: dict[tuple[int, int], dict[int, cp_model.IntVar]] = {}
    costs = []
    for item, rate in enumerate(rates):
        choices = []
        for day in range(1, min(days, _last_useful_day(sizes[item], sizes, rooms)) + 1):
            # The bins of a day are alike in variant 3: number them by their first item.
            for place in range(min(m, item + 1) if variant == 3 else len(rooms)):
                choices.append(model.new_bool_var(""))
                bins.setdefault((day, place), {})[item] = choices[-1]
                costs.append(math.floor(rate * scale) * day * choices[-1])
        model.add_exactly_one(choices)
    for (_, place), packed in bins.items():
        used = total([sizes[item] * chosen for item, chosen in packed.items()])
        if variant == 3:
            is_last = {item: model.new_bool_var("") for item in packed}
            model.add_at_most_one(is_last.values())
            for item, last in is_last.items():
                model.add_implication(last, packed[item])
            used -= total([trips[item] * last for item, last in is_last.items()])
        model.add(used <= rooms[place])
    model.minimize(total(costs))

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2
    if time_limit is not None:
        solver.parameters.max_time_in_seconds = time_limit
    status = solver.solve(model)
    if status in (cp_model.INFEASIBLE, cp_model.MODEL_INVALID):
        raise RuntimeError(f"the bin-packing model is {solver.status_name(status)}")
    return TimedBound(round(solver.best_objective_bound) / scale, status == cp_model.OPTIMAL)


def _last_useful_day(size: int, sizes: list[int], rooms: list[int]) -> int:
    """In a cheapest packing, the other items fill each earlier day too much for this one."""
    blocking = sum(max(room - size + 1, 0) for room in rooms)
    return 1 + (sum(sizes) - size) // blocking if blocking else len(sizes)
