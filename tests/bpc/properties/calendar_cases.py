"""Tiny tamping problems with all the rules of a calendar mixed. Days are numbers here."""

from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np
from tamping_cases import TampingCase, draw_tamping, tamping_problem

import bpc

MONDAY = date(2027, 3, 1)
NAMES = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


@dataclass
class CalendarCase(TampingCase):
    first_weekday: int
    weekdays: list
    days_off: list
    job_rules: list  # of dicts
    machine_rules: list


def draw_calendar(random, n, real):
    case = draw_tamping(random, n, real)
    density, span = random.choice([0.1, 0.25, 0.5]), int(random.choice([4, 9, 25]))

    def some(rules):
        return {name: value for name, value in rules.items() if random.random() < density}

    def day(first=0):
        return int(random.integers(first, first + span))

    def days():
        return [day() for _ in range(random.integers(1, 4))]

    machines = range(len(case.machines))
    jobs = []
    for _ in case.jobs:
        allowed = [k for k in machines if random.random() < 0.6] or [0]
        rules = some({"earliest": day(), "closed": days(), "machines": allowed})
        rules |= some({"penalty": int(random.choice([0, 10, 60, 300]))})
        if random.random() < 1.5 * density:
            rules["deadline"] = day(rules.get("earliest", 1))
            if random.random() < 0.4:
                rules |= {"late_cost_per_day": int(random.integers(0, 30)), "deadline": day(-2)}
        jobs.append(rules)
    paces = [float(random.choice([0.5, 0.75, 0.8, 1.25, 1.5, 2, 3])) for _ in machines]
    own = [some({"pace": pace, "days_off": days(), "last_day": day(n)}) for pace in paces]
    if random.random() < 0.2:
        own = own[:1] * len(own)
    if random.random() < 0.1:
        cut = random.random(np.shape(case.cost)) < 0.3
        np.fill_diagonal(cut, False)
        case.cost = np.where(cut, np.inf, case.cost).tolist()
    weekdays = [range(7), range(5), sorted(set(random.integers(0, 7, 3).tolist()))]
    return CalendarCase(
        **vars(case),
        first_weekday=int(random.integers(7)),
        weekdays=list(weekdays[random.integers(3)]),
        days_off=days() if random.random() < 0.5 else [],
        job_rules=jobs,
        machine_rules=own,
    )


def calendar_problem(case, random, cost):
    """Return the case as a problem, whose days are dates or numbers at random."""
    first_day = MONDAY + timedelta(case.first_weekday)

    def written(day):
        return day if day >= 0 and random.random() < 0.3 else first_day + timedelta(day - 1)

    forms = {
        **dict.fromkeys(("earliest", "deadline", "last_day"), written),
        **dict.fromkeys(("closed", "days_off"), lambda days: [written(day) for day in days]),
        **dict.fromkeys(("penalty", "late_cost_per_day"), lambda price: price * cost),
        "machines": lambda numbers: [f"M{k}" for k in numbers],
        "pace": float,
    }

    def with_rules(record, rules):
        return replace(record, **{name: forms[name](value) for name, value in rules.items()})

    plain, weekdays = tamping_problem(case, random, cost), [NAMES[k] for k in case.weekdays]
    return replace(
        plain,
        jobs=[with_rules(job, case.job_rules[int(job.name[1:]) - 1]) for job in plain.jobs],
        machines=list(map(with_rules, plain.machines, case.machine_rules)),
        calendar=bpc.Calendar(first_day, "22:00", weekdays, forms["days_off"](case.days_off)),
    )
