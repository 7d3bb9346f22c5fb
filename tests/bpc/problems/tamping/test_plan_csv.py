import csv
import io
from decimal import Decimal
from pathlib import Path

import pytest

from bpc import Job, Machine, RoutingProblem, TampingProblem
from bpc.errors import InputError
from bpc.problems.tamping.planner.reading import read_planner
from bpc.problems.tamping.plans.csv_file import plan_csv
from bpc.result import Result, Route
from bpc.solutions import check


def result(*routes):
    return Result("test", "feasible", None, None, None, None, 0, 0, routes)


def problem(job="A", machine="M"):
    return TampingProblem(
        [Job(job, 0, 400, 0.1), Job("B", 1, 90.5, 300)],
        [Machine(machine, 2, 0), Machine("spare", 2, 2)],
        [[0, 20, 1], [30, 0, 1], [0.2, 1, 0]],
        [[0, 25, 1], [1500, 0, 1], [1000, 1, 0]],
        allow_idle=True,
    )


def test_a_plan_worked_out_by_hand():
    assert plan_csv(problem(), result(Route("M", ["A", "B"]))).splitlines() == [
        "machine,day,start_time,end_time,activity,job,"
        "travel_minutes,travel_cost,customer_cost,cost,format_version",
        "M,1,0:40,7:20,job,A,1000,0.2,0.1,0.3,1",
        "M,2,0:00,1:30:30,job,B,25,20,600,620,1",
        "M,2,1:30:30,26:30:30,to end depot,,1500,30,0,30,1",
    ]


def test_costs_add_up_to_the_objective():
    example = read_planner(Path(__file__).parents[4] / "examples" / "planner")
    names = [job.name for job in example.jobs]
    routes = [Route("Tamper 1", names[:5]), Route("Tamper 2", names[5:])]
    rows = list(csv.DictReader(io.StringIO(plan_csv(example, result(*routes)))))
    assert [row["job"] for row in rows if row["activity"] == "job"] == names
    assert float(sum(Decimal(row["cost"]) for row in rows)) == check(example, routes).cost


@pytest.mark.parametrize(
    ("name", "written"),
    [
        ("=1+1", "'=1+1"),
        (" @SUM(A1)", "' @SUM(A1)"),
        ("-2", "'-2"),
        ("a;+1", "a;'+1"),
        ("\x1b[2J\n=1", "\\x1b[2J\\n=1"),
        ('Süd, "alt"-1', 'Süd, "alt"-1'),
    ],
)
def test_names_stay_text(name, written):
    text = plan_csv(problem(name, name), result(Route(name, [name, "B"])))
    row = next(csv.DictReader(io.StringIO(text)))
    assert (row["machine"], row["job"]) == (written, written)


def test_no_solution_gives_the_header_alone():
    assert plan_csv(problem(), result()).count("\n") == 1


def test_refusals():
    with pytest.raises(InputError, match="job 'B' is not visited"):
        plan_csv(problem(), result(Route("M", ["A"])))
    with pytest.raises(InputError, match="only a tamping plan"):
        plan_csv(RoutingProblem([[0, 1], [1, 0]]), result())
