"""The plan as CSV of version 2, as a workbook and as a page."""

import csv
import re
from dataclasses import replace
from datetime import datetime, time
from html.parser import HTMLParser

import openpyxl
import pytest

import bpc
from bpc import Calendar, InputError, Job, Machine
from bpc.problems.tamping.railway import Railway

NASTY = [
    "=1+1",
    "<script>alert(1)</script>",
    '"><img src=x>',
    "@a;-b",
    "bell\x07",
    "_x0041_",
    "007",
]


def solved(problem, path):
    result = bpc.solve(problem)
    bpc.write_solution(path, problem, result)
    return result


@pytest.fixture
def small():
    """One job runs past midnight, and one is not worth its trip."""
    jobs = [Job("J1", 0, 120, 300, earliest=2), Job("J2", 2, 60, 0, penalty=7.5)]
    travel = [[0, 25, 90], [25, 0, 90], [90, 90, 0]]
    calendar, railway = Calendar("2027-03-04", "23:00"), Railway(["Au", "Depot", "Far"], {}, {})
    machines = [Machine("M1", 1, 1, pace=0.8)]
    return bpc.TampingProblem(jobs, machines, travel, travel, calendar=calendar, railway=railway)


@pytest.fixture
def nasty():
    size = len(NASTY)
    jobs = [Job(name, k, 60, 1, machines=[name]) for k, name in enumerate(NASTY)]
    machines = [Machine(name, k, k) for k, name in enumerate(NASTY)]
    zeros, railway = [[0] * size] * size, Railway(NASTY, {}, {})
    return bpc.TampingProblem(
        jobs, machines, zeros, zeros, name=NASTY[1], notes=NASTY, railway=railway
    )


def test_version_2_of_the_csv(small, tmp_path):
    assert solved(small, tmp_path / "plan.csv").objective == 657.5
    assert (tmp_path / "plan.csv").read_text().splitlines() == [
        "machine,day,start_time,end_time,activity,job,travel_minutes,travel_cost,customer_cost,"
        "cost,format_version,date,start_clock,end_clock,place",
        "M1,2,0:00,2:30,job,J1,25,25,600,625,2,2027-03-05,23:00,01:30,Au",
        "M1,2,2:30,2:55,to end depot,,25,25,0,25,2,2027-03-05,01:30,01:55,Depot",
        ",,,,not done,J2,,,,7.5,2,,,,Far",
    ]


def test_the_workbook(small, tmp_path):
    solved(small, tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert book.sheetnames == ["Summary", "M1"]
    front = [row[:3] for row in book["Summary"].values]
    assert ("Total cost", 657.5, None) in front and ("J2", "Far", 7.5) in front
    row = dict(zip(*list(book["M1"].values)[1:3], strict=True))
    when = datetime(2027, 3, 5), time(23), time(1, 30)
    assert [row[key] for key in ("date", "start", "end", "place", "cost")] == [*when, "Au", 625]


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_any_name_comes_back(nasty, tmp_path, suffix):
    result = solved(nasty, path := tmp_path / f"plan{suffix}")
    assert bpc.check(nasty, bpc.read_solution(path, nasty)).routes == result.routes


def test_no_name_is_a_formula(nasty, tmp_path):
    solved(nasty, tmp_path / "plan.xlsx")
    cells = [
        c for sheet in openpyxl.load_workbook(tmp_path / "plan.xlsx") for row in sheet for c in row
    ]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert sum(cell.value == "=1+1" for cell in cells) >= 4
    rows = csv.reader(bpc.plan_csv(nasty, bpc.solve(nasty)).splitlines())
    assert not [cell for row in rows for cell in row if re.search("(^|;)[=@+-]", cell)]


def test_machines_whose_names_make_one_title_get_a_sheet_each(small, tmp_path):
    names = ["summary", "a/b", "a:b", "x" * 40, "x" * 41]
    problem = replace(small, machines=[Machine(name, 1, 1) for name in names], allow_idle=True)
    result = solved(problem, path := tmp_path / "plan.xlsx")
    titles = ["summary (2)", "a_b", "a_b (2)", "x" * 31, "x" * 27 + " (2)"]
    assert openpyxl.load_workbook(path).sheetnames == ["Summary", *titles]
    assert bpc.check(problem, bpc.read_solution(path, problem)).cost == result.objective


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, text):
        self.texts.append(text)


def test_no_name_is_markup(nasty, tmp_path):
    solved(replace(nasty, railway=None), tmp_path / "plan.html")
    page = Page(tmp_path / "plan.html")
    assert not [
        tag for tag, own in page.tags if tag in ("script", "img") or {"src", "href"} & {*own}
    ]
    assert all(page.texts.count(name) >= 4 for name in NASTY[:4])


def test_the_page_shades_days_off_and_follows_the_tracks(campaign, tmp_path):
    problem = bpc.read(campaign)
    solved(problem, path := tmp_path / "plan.html")
    rows = dict(re.findall(r"<tr><th>(\w+ 2027-\S+)</th>(.*)", path.read_text(encoding="utf-8")))
    shaded = {day[-2:]: row.count('class="off"') for day, row in rows.items()}
    assert [shaded[day] for day in ("04", "05", "06", "07", "08", "09")] == [0, 0, 2, 2, 2, 0]
    ends = (problem.railway.names.index(name) for name in ("Birkenau", "Erlenfurt"))
    assert problem.railway.junctions[problem.railway.way(*ends)[1]] == (59, 42)
    strokes = {own["stroke"] for tag, own in Page(path).tags if tag == "polyline"}
    assert {"#dddddd", "#0072b2", "#d55e00"} <= strokes


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".html"])
def test_a_plan_among_the_tables_gets_no_note(campaign, suffix):
    problem = bpc.read(campaign)
    solved(problem, campaign / f"plan{suffix}")
    assert bpc.read(campaign).notes == problem.notes


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("plan.csv", "job,day\nJ1,2\n", "line 1: this is no plan, as it has no column 'machine'"),
        ("plan.csv", "machine,job\n,J1\n", "line 2, machine: the cell is empty"),
        ("plan.csv", "machine,job,format_version\nM1,J1,3\n", "reads plans up to 2"),
        ("plan.html", "<p>", "a page cannot be read back"),
        ("plan.xlsx", "machine,job", "not a readable .xlsx workbook"),
    ],
)
def test_what_is_no_plan(small, tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=message):
        bpc.read_solution(tmp_path / name, small)


@pytest.mark.parametrize("text", ["Job;Machine\nj1;m1\n", "Route #1: 1\n"])
def test_a_plan_typed_by_hand(small, tmp_path, text):
    (tmp_path / "own.csv").write_text(text)
    assert bpc.check(small, bpc.read_solution(tmp_path / "own.csv", small)).cost == 657.5
