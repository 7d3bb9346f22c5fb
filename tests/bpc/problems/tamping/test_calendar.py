"""The rules of a calendar, in Python and in the JSON file."""

import json
from dataclasses import replace
from datetime import date, datetime

import numpy as np
import pandas as pd
import pytest

import bpc
from bpc import Calendar, InputError, Job, Machine
from bpc.baselines import simple_bound
from bpc.generators import generate_tamping
from bpc.problems.tamping.json_file import parse_tamping, tamping_json

WEEK = ["mon", "tue", "wed", "thu", "fri"]
EXAMPLE = {
    "type": "vrpcc",
    "schema": 2,
    "calendar": {
        "first_day": "2027-03-04",
        "shift_start": "22:00",
        "weekdays": WEEK,
        "days_off": ["2027-03-08"],
    },
    "jobs": [
        {
            "name": "J1",
            "location": 0,
            "duration": 120,
            "cost_per_day": 300,
            "earliest": "2027-03-05",
            "deadline": "2027-03-12",
            "closed": ["2027-03-05"],
            "machines": ["M1"],
        }
    ],
    "machines": [
        {
            "name": "M1",
            "start": 1,
            "end": 1,
            "pace": 0.8,
            "days_off": ["2027-03-09"],
            "last_day": "2027-03-19",
        }
    ],
    "travel_cost": [[0, 100], [100, 0]],
    "travel_time": [[0, 25], [25, 0]],
}


def example(job=(), machine=(), calendar=(), **top):
    data = EXAMPLE | {"calendar": EXAMPLE["calendar"] | dict(calendar)}
    data["jobs"] = [EXAMPLE["jobs"][0] | dict(job)]
    data["machines"] = [EXAMPLE["machines"][0] | dict(machine)]
    return parse_tamping(json.dumps(data | top), "example")


def test_the_job_waits_for_a_closure_a_weekend_a_holiday_and_its_machine():
    result = bpc.solve(example())
    assert (result.status, result.objective) == ("optimal", 2300)
    assert result.to_dict()["routes"][0]["schedule"] == [
        {
            "job": "J1",
            "day": 7,
            "minute": 0,
            "customer_cost": 2100,
            "start": "2027-03-10T22:00:00",
            "end": "2027-03-11T00:30:00",
        }
    ]


@pytest.mark.parametrize(
    ("job", "cost"),
    [
        ({"deadline": "2027-03-08", "late_cost_per_day": 40}, 2380),
        ({"deadline": "2027-03-01", "late_cost_per_day": 1}, 2309),
        ({"deadline": "2027-03-08", "late_cost_per_day": 0}, 2300),
        ({"deadline": "9999-12-31"}, 2300),
        ({"penalty": 2299}, 2299),
        ({"penalty": 1e10}, 2300),
        ({"deadline": 3, "penalty": 9000}, 9000),
    ],
)
def test_late_costs_and_penalties(job, cost):
    result = bpc.solve(replace(example(job), allow_idle=True))
    assert (result.status, result.objective) == ("optimal", cost)


def test_a_job_that_waits_for_years_is_within_the_horizon():
    problem = example({"earliest": 3650, "deadline": None}, {"last_day": None})
    assert problem.days.weekday(3650) == "sat"
    assert bpc.solve(problem).objective == 200 + 300 * 3652


def test_an_endless_trip_ends_on_its_true_weekday():
    days = 7 * 10**7 + 2  # to a Saturday
    times = [[0, 0], [(days + 1) * 1440 - 480, 0]]
    result = bpc.solve(example({"deadline": None}, {"last_day": None}, travel_time=times))
    assert (result.status, result.objective) == ("optimal", 200 + 300 * (days + 3))


def test_a_faster_machine_does_a_job_that_is_longer_than_the_shift():
    assert bpc.solve(example({"duration": 600}, {"pace": 1.25})).objective == 2300


def test_a_deadline_ends_before_midnight_in_a_shift_of_a_whole_day():
    jobs = [Job("J", 0, 0, 0, deadline=2, closed=[1, 2], penalty=9), Job("K", 0, 100, 1)]
    machines = [Machine("M", 0, 0, pace=3)]
    problem = bpc.TampingProblem(jobs, machines, [[0]], [[0]], day_length=100, shift_length=100)
    result = bpc.solve(problem)
    assert (result.status, result.objective) == ("optimal", 10)


def test_numbers_need_no_calendar():
    jobs = [Job("J", 0, 10, 5, earliest=3, closed=[3]), Job("K", 0, 10, 1, deadline=1)]
    problem = bpc.TampingProblem(jobs, [Machine("M", 0, 0, days_off=[4])], [[0]], [[0]])
    result = bpc.solve(problem)
    assert result.objective == 26
    assert "start" not in result.to_dict()["routes"][0]["schedule"][0]


@pytest.mark.parametrize(
    "day",
    ["2027-03-04", datetime(2027, 3, 4), pd.Timestamp("2027-03-04"), np.datetime64("2027-03-04")],
)
def test_the_forms_of_a_date(day):
    assert Job("J", 0, 1, 1, deadline=day).deadline == Calendar(day).first_day == date(2027, 3, 4)


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"job": {"deadline": "2027-03-09"}}, "is done on Wed 2027-03-10, after its deadline, Tue"),
        ({"machine": {"last_day": 6}}, "after the last day of machine 'M1', Tue 2027-03-09"),
        ({"job": {"machines": []}}, "job 'J1' may not be done by machine 'M1'"),
        (
            {"job": {"duration": 400}},
            "takes machine 'M1' 500 minutes, which is longer than a shift",
        ),
    ],
)
def test_the_check_names_a_broken_rule(changes, fault):
    (violation,) = bpc.check(example(**changes), [["J1"]]).violations
    assert fault in violation


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"job": {"deadline": "4.3.2027"}},
            r"jobs\[0\]: job 'J1': deadline must be a day's number",
        ),
        ({"job": {"deadline": "2027-02-30"}}, "deadline must be"),
        ({"job": {"deadline": "2027-03-12T14:00"}}, "deadline must be"),
        ({"job": {"deadline": 2.5}}, "deadline must be a whole number"),
        ({"job": {"deadline": True}}, "deadline must be"),
        ({"job": {"dedline": 3}}, "did you mean 'deadline'"),
        ({"job": {"closed": "2027-03-05"}}, "closed must be a list"),
        ({"job": {"closed": {"2027-03-05": 1}}}, "closed must be a list"),
        ({"job": {"closed": [10**6]}}, "job 'J1': closed: 1000000 is beyond the limit"),
        ({"job": {"machines": ["M2"]}}, "job 'J1': there is no machine 'M2'"),
        ({"job": {"penalty": -1}}, "penalty must not be negative"),
        ({"machine": {"pace": 0}}, "pace must be from"),
        ({"calendar": {"weekdays": []}}, "calendar: weekdays is empty"),
        ({"calendar": {"weekdays": ["mun"]}}, "'mun' is none of mon"),
        ({"calendar": {"first_day": None}}, "weekdays need a first_day"),
        (
            {"calendar": {"first_day": None, "weekdays": None}},
            "days_off: the date 2027-03-08 needs",
        ),
        ({"calendar": {"shift_start": "25:00"}}, "shift_start must be a time of day"),
        ({"schema": 1}, "schema is 1, but the key 'calendar' needs schema 2"),
        ({"schema": 3}, "reads schema 1 to 2"),
    ],
)
def test_bad_rules_are_refused_with_their_place(changes, message):
    with pytest.raises(InputError, match=message):
        example(**changes)


def test_a_late_cost_without_a_deadline_is_noted():
    (note,) = example({"deadline": None, "late_cost_per_day": 5}).notes
    assert note == "a late cost has no effect without a deadline: 'J1'"


def test_a_file_is_written_as_it_was_read():
    written = json.loads(tamping_json(example()))
    assert {key: written[key] for key in EXAMPLE} == EXAMPLE
    assert json.loads(tamping_json(generate_tamping(3, 1)))["schema"] == 1


@pytest.mark.parametrize("method", ["append", "include", "milp"])
def test_the_baselines_refuse_rules(method):
    with pytest.raises(InputError, match="the baselines cannot model weekdays, days_off, earliest"):
        bpc.solve(example(), method=method)


def test_the_baselines_bounds_take_dates_but_no_rules():
    plain = generate_tamping(5, 2)
    assert simple_bound(replace(plain, calendar=Calendar("2027-03-04"))) == simple_bound(plain)
    with pytest.raises(InputError, match="cannot model"):
        simple_bound(example())


@pytest.mark.parametrize("seed", range(4))
def test_a_generated_calendar_has_a_plan(seed):
    problem = parse_tamping(tamping_json(generate_tamping(16, 3, seed=seed, calendar=True)), "")
    assert {"weekdays", "days_off", "pace", "deadline"} <= set(problem.rules)
    assert bpc.solve(problem).status == "optimal"
