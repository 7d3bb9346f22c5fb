"""Stops and vehicles as tables, and the plans that come of them."""

import csv
import io
from datetime import time, timedelta

import openpyxl
import pandas as pd
import pytest

import bpc
from bpc.cli import main

STOPS = """name,x,y,demand,opens,closes,service_min,penalty
Yard,0,0,,06:00,18:00,,
Mill,30,0,2,08:00,08:00,10,
Farm,30,40,2,10:00,,5,
Inn,0,400,1,,,,50
"""
VEHICLES = "name,count,capacity,speed,fixed cost\nvan,2,4,60,7\n"
ODD_NAME = '=1+1 <b>"Café"</b>'


def frame(text):
    return pd.read_csv(io.StringIO(text))


@pytest.fixture
def folder(tmp_path):
    def write(stops=STOPS, **tables):
        for name, text in ({"stops": stops, "vehicles": VEHICLES} | tables).items():
            (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
        return tmp_path

    return write


def test_a_folder_a_workbook_and_frames_give_one_plan(folder, tmp_path_factory):
    book = tmp_path_factory.mktemp("book") / "round.xlsx"
    with pd.ExcelWriter(book) as writer:
        frame(STOPS).to_excel(writer, sheet_name="Stops", index=False)
        frame(VEHICLES).to_excel(writer, sheet_name="Vehicles", index=False)
    frames = bpc.from_tables(stops=frame(STOPS).set_index("name"), vehicles=frame(VEHICLES))
    for problem in (bpc.read(folder()), bpc.read(book), frames):
        result = bpc.solve(problem)
        assert (result.objective, result.notes) == (7 + 120 + 50, ())
        rows = pd.DataFrame(bpc.plan_rows(problem, result))
        assert rows.stop.tolist() == ["Yard", "Mill", "Farm", "Yard", "Inn"]
        assert rows.iloc[2][["arrival", "waiting", "start", "load"]].tolist() == [530, 70, 600, 0]
        assert (rows.activity.iloc[-1], rows.cost.sum()) == ("left out", 177)
        assert result.to_dict()["routes"][0]["stops"][1]["load"] == 2


def test_stops_may_come_alone(folder, tmp_path_factory):
    path = folder() / "stops.csv"
    with pytest.raises(bpc.InputError, match=r"line 2, opens: a time needs .* give --speed"):
        bpc.read(path)
    assert "no capacity is given" in bpc.read(path, speed=60).notes[0]
    assert bpc.solve(bpc.read(path, speed=60, capacity=2)).objective == 60 + 100 + 50
    book = tmp_path_factory.mktemp("book") / "round.xlsx"
    frame(STOPS).to_excel(book, index=False)
    assert bpc.read(book, speed=60).names == ("Yard", "Mill", "Farm", "Inn")


def test_degrees_give_great_circles_and_no_times_without_a_speed(tmp_path):
    (tmp_path / "any.csv").write_text("Name;Latitude;Longitude\n1;0,000;0,000\n2;0,000;90,000\n")
    problem = bpc.read(tmp_path / "any.csv")
    assert problem.distance[0, 1] == pytest.approx(10007.557221)
    assert "arrival" not in bpc.plan_rows(problem, bpc.solve(problem))[0]


def test_frames_may_hold_times_and_spans():
    stops = [
        {"name": "Yard", "x": 0, "y": 0},
        {"name": "Mill", "x": 1, "y": 0, "opens": time(7, 30), "service": timedelta(hours=1)},
    ]
    problem = bpc.from_tables(stops, speed=30)
    assert (problem.time_windows[1, 0], problem.service_time[1]) == (450, 60)
    assert problem.travel_time[0, 1] == 2


def test_several_loads_are_matched_by_name_and_converted():
    stops = frame(
        "name,x,y,demand weight (kg),demand volume,pickup volume\nA,0,0,,,\nB,1,0,500,2,3"
    )
    problem = bpc.from_tables(stops, frame("name,capacity volume,capacity weight (t)\nvan,2,1.5"))
    assert (problem.demand[1].tolist(), problem.pickup[1].tolist()) == ([500, 2], [0, 3])
    assert problem.fleet[0].capacity == (1500, 2)
    assert (
        bpc.solve(problem).reasons[0] == "customer 'B' has pickup (volume) 3, over the capacity 2"
    )


def test_vehicles_have_their_own_depots_speeds_and_shifts():
    stops = frame("name,x,y\nMill,10,0\nEast,30,0\nWest,0,0")
    vehicles = frame(
        "name,start,end,speed,shift start,shift end,cost per km\n"
        "cart,West,West,10,08:00,09:00,1\nvan,East,West,30,08:00,09:00,2"
    )
    (route,) = bpc.solve(bpc.from_tables(stops, vehicles)).routes
    assert (route.vehicle, route.visits, route.cost) == ("van", ("Mill",), 60)


def test_a_table_of_travel_replaces_positions_and_speeds():
    travel = frame("from,to,km,minutes\nA,B,5,7\nB,A,6,8\nB,C,1,1")
    problem = bpc.from_tables(frame("name,service\nA,\nB,5\nC,5"), travel=travel)
    assert problem.distance[1].tolist() == [6, 0, 1]
    assert (problem.travel_time[2, 1], problem.distance[0, 2]) == (1, float("inf"))
    assert "such as 'A' and 'C' (1 pair in all)" in problem.notes[0]


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"stops": STOPS.replace("Farm", "mill")}, "line 4, name: duplicate name 'mill'"),
        ({"stops": STOPS.replace(",x,", ",east,")}, "needs the columns lat and lon, or x and y"),
        ({"stops": STOPS.replace("Yard,0,0,", "Yard,0,0,3")}, "line 2: 'Yard' is a depot, so"),
        ({"stops": STOPS.replace("10:00,", "22:00,2:00")}, "line 4, closes: .* as in 26:00"),
        ({"stops": STOPS.replace("demand", "demnd")}, "did you mean 'demand'"),
        ({"stops": STOPS.replace("penalty", "priority")}, "'priority' states a rule"),
        ({"stops": STOPS.replace("_min", " (days)")}, "unknown unit in 'service .days.'"),
        ({"stops": STOPS.splitlines()[0]}, "nothing is listed under the header"),
        ({"vehicles": "name,start,speed\nvan,Yarf,1"}, "no stop 'Yarf'; did you mean 'Yard'"),
        ({"vehicles": "name,speed\nvan,60\ncart,"}, "line 3, speed: the cell is empty"),
        ({"vehicles": "name,speed\nvan,0"}, "a speed must be above 0"),
        ({"vehicles": "name,speed,count\nvan,1,1.5"}, "count: 1.5 is no whole number"),
        ({"vehicles": "name,capacity kg,capacity m3\nvan,1,1"}, "'capacity kg' matches none"),
        ({"travel": "from,to,km\nYard,Mill,1\nYard,Mill,2"}, "line 3: the same way has other"),
    ],
)
def test_a_fault_is_named_with_its_place(folder, tables, message):
    with pytest.raises(bpc.InputError, match=message):
        bpc.read(folder(**tables))


def test_what_is_not_read_is_named(folder):
    notes = bpc.read(folder(vehicles="name,capacity,speed,driver\nvan,4,60,Kim"), speed=9).notes
    assert [note[:33] for note in notes] == [
        "the speed that was given for all ",
        "vehicles.csv: the column 'driver'",
    ]


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "sol", "json"])
def test_a_plan_is_read_back(folder, suffix, capsys):
    source = folder(STOPS.replace("Mill", '"' + ODD_NAME.replace('"', '""') + '"'))
    plan = str(source / f"plan.{suffix}")
    assert main(["solve", str(source), "--output", plan, "--quiet"]) == 0
    assert "Left out: Inn" in capsys.readouterr().out
    assert main(["check", str(source), plan]) == 0
    assert "Note" not in capsys.readouterr().out
    assert bpc.read_solution(plan, bpc.read(source))[0].visits == (ODD_NAME, "Farm")


def test_a_plan_made_by_hand_is_checked(folder, tmp_path_factory):
    problem, plan = bpc.read(folder()), tmp_path_factory.mktemp("plan") / "mine.csv"
    plan.write_text("route;stop\n1;Yard\n1;farm\n1;Yard\n2;Mill\n")
    assert bpc.check(problem, bpc.read_solution(plan, problem)).cost == 2 * 7 + 160 + 50


def test_names_stay_text_in_every_form(tmp_path):
    stops = frame(STOPS).replace("Mill", ODD_NAME)
    problem = bpc.from_tables(stops, frame(VEHICLES).replace("van", "@<i>"), name="<script>")
    result = bpc.solve(problem)
    for suffix in ("csv", "xlsx", "html"):
        bpc.write_solution(tmp_path / f"plan.{suffix}", problem, result)
    rows = list(csv.DictReader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines()))
    assert [rows[1][key] for key in ("vehicle", "stop", "start")] == [
        "'@<i>",
        f"'{ODD_NAME}",
        "8:00",
    ]
    cells = [cell for row in openpyxl.load_workbook(tmp_path / "plan.xlsx")["Plan"] for cell in row]
    assert [cell.data_type for cell in cells if cell.value == ODD_NAME] == ["s"]
    page = (tmp_path / "plan.html").read_text("utf-8")
    assert not any(tag in page for tag in ("<b>", "<i>", "<script"))
    assert all(part in page for part in ("&lt;b&gt;&quot;Café", "<svg", "Left out", "08:50"))
