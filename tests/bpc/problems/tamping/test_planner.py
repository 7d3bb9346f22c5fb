import itertools
import random
import sys
import unicodedata
from pathlib import Path

import networkx as nx
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import bpc
from bpc import Job, Machine
from bpc.errors import InputError
from bpc.problems.tamping.planner.reading import read_planner

EXAMPLE = Path(__file__).parents[4] / "examples" / "planner"
JOBS = "job,place,duration,cost per day\n"
TRACKS = "from,to,cost,minutes,one way\n"
SETTINGS = "setting,value\n"
TABLES = {
    "jobs": JOBS + "Weiche Süd,Aß,90.5,1200\nJ2,Bé,120,\n",
    "machines": "machine,start,end\nM1,Depot,\n",
    "tracks": TRACKS + "Depot,Aß,10,5,\nAß,Bé,2.5,7,\n",
}


@pytest.fixture
def read(tmp_path):
    def read(**changes):
        for name, text in (TABLES | changes).items():
            if text is not None:
                data = text if isinstance(text, bytes) else text.encode()
                (tmp_path / f"{name}.csv").write_bytes(data)
        return read_planner(tmp_path)

    return read


def assert_is_the_sample(problem):
    assert problem.jobs == (Job("Weiche Süd", 0, 90.5, 1200), Job("J2", 1, 120, 0))
    assert problem.machines == (Machine("M1", 2, 2),)
    assert problem.travel_cost.tolist() == [[0, 2.5, 10], [2.5, 0, 12.5], [10, 12.5, 0]]
    assert problem.travel_time.tolist() == [[0, 7, 5], [7, 0, 12], [5, 12, 0]]


def test_example():
    problem = read_planner(EXAMPLE)
    at = {job.name: job.location for job in problem.jobs}
    assert (problem.name, problem.shift_length, len(at)) == ("Spring campaign", 480, 12)
    assert at["T-102"] == at["T-103"]
    assert problem.travel_cost[at["T-102"], at["T-105"]] == 602.5  # 48.2 km, through a junction
    assert problem.travel_cost[at["T-110"], at["T-105"]] == 620  # a cost beats the length
    assert problem.travel_time[at["T-107"], at["T-108"]] == 70
    assert problem.travel_time[at["T-108"], at["T-107"]] == 52
    assert problem.coordinates[at["T-101"]].tolist() == [17, 44]


def reordered(text):
    return "".join(",".join(["x", *line.split(",")[::-1]]) + "\n" for line in text.splitlines())


FORMS = {
    "plain": lambda t: t,
    "marked utf-8": lambda t: t.encode("utf-8-sig"),
    "utf-16 with tabs": lambda t: t.replace(",", "\t").encode("utf-16"),
    "windows": lambda t: t.replace("\n", "\r\n").encode("cp1252"),
    "old mac": lambda t: t.replace("\n", "\r"),
    "semicolons": lambda t: "sep=;\n" + t.replace(",", ";").replace(".", ","),
    "title": lambda t: 'Plan for May; "final", v2\n\nName,Week 12\n,,,\n' + t,
    "blank rows and remarks": lambda t: t.replace("\n", "\n\n,,\n# checked\n"),
    "padding": lambda t: t.replace(",", " ,\u00a0"),
    "reordered and extra columns": reordered,
    "upper-case header": lambda t: t.replace(t.split("\n")[0], t.split("\n")[0].upper()),
    "decomposed accents": lambda t: unicodedata.normalize("NFD", t),
    "repeated header": lambda t: t + t.split("\n")[0],
    "trailing separators": lambda t: t.replace("\n", ",\n").replace(",\n", "\n", 1),
}


@pytest.mark.parametrize("table", TABLES)
@pytest.mark.parametrize("form", FORMS)
def test_forms_of_a_file(read, form, table):
    assert_is_the_sample(read(**{table: FORMS[form](TABLES[table])}))


@pytest.mark.parametrize(
    ("heading", "cell", "minutes"),
    [
        ("Duration (h)", "1,1", 66),
        ('"Duration\n[hours]"', "2", 120),
        ("duration_min", "45", 45),
        ("duration", "2:30", 150),
        ("duration", "1,5 h", 90),
        ("duration (h)", "45 min", 45),
        ("duration", "\uff14\uff15", 45),
    ],
)
def test_units(read, heading, cell, minutes):
    problem = read(jobs=f"job;place;{heading};CostPerDay (€/day)\nJ;bÉ;{cell};1.234,5 €\n")
    assert problem.jobs == (Job("J", 0, minutes, 1234.5),)


@pytest.mark.parametrize(
    ("duration", "cell", "mark", "value"),
    [
        ("1,5", "1.200", None, 1200),
        ("1,5", "1,200", None, 1.2),
        ("1.5", "1,200", None, 1200),
        ("1", "1,200", "comma", 1.2),
        ("1", "1,200", "point", 1200),
        ("1", "0,125", None, 0.125),
        ("1", "1 200", None, 1200),
        ("1", "1'200.5", None, 1200.5),
    ],
)
def test_decimal_marks(read, duration, cell, mark, value):
    jobs = JOBS.replace(",", ";") + f"1.1;Bé;{duration};{cell}\n"  # a name shows no mark
    problem = read(jobs=jobs, settings=mark and f"{SETTINGS}decimal mark,{mark}\n")
    assert problem.jobs[0].cost_per_day == value


def test_settings_and_lengths(read):
    problem = read(
        tracks="from,to,length (m),time\nDepot,Aß,100,0.1\nAß,Bé,200,0.2\n",
        settings=SETTINGS + "Shift_Length,6:30\nday length (h),12\ncost/km,3\nallow idle,yes\n",
    )
    assert (problem.shift_length, problem.day_length, problem.allow_idle) == (390, 720, True)
    assert (problem.travel_cost[2, 1], problem.travel_time[2, 1]) == (0.9, 0.3)


def test_idle_machines_are_an_option():
    assert not read_planner(EXAMPLE).allow_idle
    assert read_planner(EXAMPLE, allow_idle=True).allow_idle


def test_latitude_and_longitude(read):
    problem = read(places="place,lat,lon\nAß,59,-1\nBé,61,-1\nDepot,60,1\n")
    south, north, east = problem.coordinates
    assert north - south == pytest.approx([0, 222.4])
    assert east[0] - south[0] == pytest.approx(111.2)


def test_file_names(read):
    assert_is_the_sample(read(jobs=None, **{"May - Jobs": TABLES["jobs"], "._jobs": "?", "x": ""}))


def test_paths_that_tie_in_decimal_cost_go_by_minutes(read):
    problem = read(tracks=TRACKS + "Depot,Aß,0.1,1,\nAß,Bé,0.2,1,\nDepot,Bé,0.3,50,\n")
    assert (problem.travel_cost[2, 1], problem.travel_time[2, 1]) == (0.3, 2)


@pytest.mark.parametrize("paths", ["cheapest", "fastest"])
@pytest.mark.parametrize("seed", range(10))
def test_matrices_describe_the_best_of_all_paths(read, seed, paths):
    rng = random.Random(seed)
    ring = {(i, (i + 1) % 7) for i in range(7)}
    pairs = ring | set(rng.sample(list(itertools.permutations(range(7), 2)), 12))
    arcs = {pair: (rng.randrange(4), rng.randrange(9)) for pair in sorted(pairs)}
    problem = read(
        jobs=JOBS + "".join(f"J{i},P{i},1,1\n" for i in range(4)),
        machines="machine,start,end\nM,P4,P0\n",
        tracks=TRACKS + "".join(f"P{a},P{b},{c},{t},yes\n" for (a, b), (c, t) in arcs.items()),
        settings=f"{SETTINGS}paths,{paths}\n",
    )
    for a, b in itertools.permutations(range(5), 2):
        totals = [
            tuple(sum(arcs[arc][k] for arc in path) for k in (0, 1))
            for path in nx.all_simple_edge_paths(nx.DiGraph(list(arcs)), a, b)
        ]
        best = min(totals, key=lambda total: total if paths == "cheapest" else total[::-1])
        assert (problem.travel_cost[a, b], problem.travel_time[a, b]) == best


@pytest.mark.parametrize(
    ("table", "text", "message"),
    [
        ("jobs", None, "no CSV file named 'jobs'"),
        ("job", TABLES["jobs"], "both 'job.csv' and 'jobs.csv'"),
        ("setings", SETTINGS, "'setings.csv'; did you mean 'settings'"),
        ("jobs", "", "jobs.csv: the table is empty"),
        ("jobs", "J,Bé,1,1\n", "jobs.csv: found no header"),
        ("jobs", "job,place,duration\n", "line 1: no column 'cost per day'"),
        ("jobs", "job,place,duration,duration (h),cost per day\n", "line 1: both"),
        ("jobs", "job,place,duration (days),cost per day\n", "unknown unit"),
        ("jobs", "job,place,duration,cost per day (kEUR)\n", "unknown unit"),
        ("jobs", JOBS[:-1] + ",Priority\n", "'Priority' states a rule that is not supported"),
        ("jobs", JOBS + "J,Bé,1,1\n\nj,Bé,1,1\n", "line 4, job: duplicate name 'j'.*line 2"),
        ("jobs", JOBS + "J,Be,1,1\n", "line 2, place: job 'J' at 'Be' is unreachable"),
        ("jobs", JOBS + "J,Depott,1,1\n", "did you mean 'Depot'"),
        ("jobs", JOBS + "J,Bé,NaN,1\n", "line 2, duration: expected a number, found 'NaN'"),
        ("jobs", JOBS + "J,Bé,3 km,1\n", "expected a number"),
        ("jobs", JOBS + "J,Bé,1,-1\n", "line 2, cost per day: -1 is negative"),
        ("jobs", JOBS + "J,Bé,1,1e20\n", "line 2, cost per day: 1e20 is out of range"),
        ("jobs", JOBS + "J,Bé,481,1\n", "line 2, duration: job 'J' takes 481 minutes"),
        ("jobs", JOBS + "J,Bé,1,5,\nK,Bé,1,\n", "line 2: 5 cells under a header of 4"),
        ("jobs", JOBS + "J,Bé,1\n", "line 2: only 3"),
        ("jobs", JOBS + 'J,Bé,1,"1\nK,Bé,1,1\n', "line 2: a quote"),
        ("jobs", JOBS + 'J,Bé,1,"1,200"\n', "line 2, cost per day: '1,200' may be 1.2 or 1200"),
        ("jobs", JOBS + "Total,,1,1\n", "remove a row of totals"),
        ("jobs", JOBS + "\x1b[2J,X,1,1\n", r"job '\\x1b\[2J'"),
        ("machines", "machine,start,end\n", "no machine"),
        ("machines", "machine,start,end\nM,Bé,\nM,Bé,\n", "line 3, machine: duplicate"),
        ("tracks", "from,to,minutes\n", "no column 'length' or 'cost'"),
        ("tracks", "from,to,cost,minutes,one wya\n", "did you mean 'one way'"),
        ("tracks", "from,to,km,minutes\nAß,Bé,1,1\n", "line 2, length: .* 'cost per km'"),
        ("tracks", TRACKS + "Aß,Bé,1,22:30,\n", "may be h:mm or min:s"),
        ("tracks", TRACKS + "Aß,Bé,1,1,maybe\n", "line 2, one way: expected yes or no"),
        ("tracks", TRACKS + "Aß,Aß,1,1,\n", "line 2, to: .* to itself"),
        ("tracks", TABLES["tracks"] + "Bé,Aß,2.5,8,\n", "line 4: duplicate track.*line 3"),
        ("tracks", TABLES["tracks"] + "Depot,Be.,1,1,\n", "line 4, to: 'Be.' looks like 'Bé'"),
        ("tracks", TRACKS + "Depot,Bé,1,1,\nAß,X,1,1,\n", "jobs.csv, line 2, .* is unreachable"),
        ("tracks", TRACKS + "Depot,Aß,1,1,\nAß,Bé,1,1,yes\n", "line 3, .*'J2' .* dead end"),
        ("places", "place,x,y\nAß,0,0\nDepot,1,1\n", "line 3, place: .* has no coordinates"),
        ("places", "place,lat,lon\nAß,95,0\nBé,0,0\nDepot,1,1\n", "line 2, latitude"),
        ("settings", SETTINGS + "shift lenght,1\n", "line 2.*did you mean 'shift length'"),
        ("settings", SETTINGS + "name,a\nName,b\n", "line 3.*duplicate"),
        ("settings", SETTINGS + "day length,24\n", "line 2, day length: the shift"),
        ("settings", SETTINGS + "paths,scenic\n", "expected cheapest or fastest"),
    ],
)
def test_refusals_name_the_place_and_the_cause(read, table, text, message):
    with pytest.raises(InputError, match=message):
        read(**{table: text})


def test_similar_places_are_accepted_once_listed(read):
    places = "place,x,y\nAß,0,0\nBé,1,0\nBe,2,0\nDepot,3,0\n"
    assert_is_the_sample(read(tracks=TABLES["tracks"] + "Depot,Be,1,1,\n", places=places))


def test_an_unused_dead_end_is_noted(read):
    (note,) = read(tracks=TABLES["tracks"] + "Bé,Depto,1,1,\n").notes
    assert note.startswith("tracks.csv, line 4: a track ends at 'Depto'")


@pytest.mark.parametrize("heading", ["state", "Fertig bis", "締切", "note", "name", "[x]"])
def test_any_other_column_is_named(read, heading):
    problem = read(jobs=f"{JOBS[:-1]},{heading}\nJ,Bé,1,1,done\n")
    assert problem.notes == (f"jobs.csv: the column {heading!r} was not read",)


PLACES = "place,x,y,lat,lon\nAß,0,0,1,\nBé,1,0,1,\nDepot,3,0,1,\n"


@pytest.mark.parametrize(
    ("tables", "notes"),
    [
        ({}, []),
        ({"jobs": "sep=,\n# checked\n" + TABLES["jobs"] + "# the end\n"}, []),
        ({"crews": "date\n2027-03-02\n"}, ["the file 'crews.csv' was not read"]),
        (
            {"jobs": JOBS, "tracks": TRACKS + "Depot,Depot,0,0,\n"},
            ["jobs.csv: the table of jobs is empty"],
        ),
        (
            {"machines": "machine,start,end,crew,,ill\nM,Depot,,4,,\nN,Depot,,,Mondays,\n"},
            [
                "machines.csv: the columns 'crew', 'ill' were not read",
                "machines.csv: column E has no heading and was not read (line 3): 'Mondays'",
            ],
        ),
        (
            {"settings": "shift length,300\n" + SETTINGS + "name,May\n"},
            ["settings.csv: line 1, above the header, was not read: 'shift length', '300'"],
        ),
        (
            {"settings": "setting,value (h)\nshift length,200\n"},
            ["settings.csv: the brackets in the heading 'value (h)' were not read"],
        ),
        ({"places": PLACES}, ["places.csv: the column 'lat' was not read"]),
        (
            {
                "tracks": "from,to,km,cost,time\nDepot,Aß,1,1,1\nAß,Bé,1,1,1\n",
                "settings": SETTINGS + "cost per km,3\n",
            },
            [
                "the setting 'cost per km' was not used, as every track has a cost",
                "tracks.csv: the column 'km' was not read",
            ],
        ),
        (
            {"jobs": JOBS + "J,Bé,2 h,1\nK,Aß,3,1\n"},
            [
                "jobs.csv: only some cells under 'duration' state a unit; "
                "the others were read in min"
            ],
        ),
        (
            {"jobs": TABLES["jobs"].encode("cp1252")},
            [
                "jobs.csv is not UTF-8 and was read as Windows-1252; "
                "if names look wrong, give --encoding"
            ],
        ),
    ],
)
def test_notes(read, tables, notes):
    assert list(read(**tables).notes) == notes


def test_files_of_any_type_are_named_but_not_litter(read, tmp_path):
    for name in ("closures.pdf", "jobs.xlsx", "~new.csv", ".DS_Store", "~$jobs.xlsx", "Thumbs.db"):
        (tmp_path / name).write_text("x")
    (tmp_path / "empty.txt").touch()
    (tmp_path / "week 2").mkdir()
    assert read().notes == (
        "the files 'closures.pdf', 'jobs.xlsx', '~new.csv' were not read",
        "the folder 'week 2' was not read",
    )


def test_our_own_results_are_not_named_until_a_column_is_added(read, tmp_path):
    problem = read()
    verdict = bpc.check(problem, [bpc.Route("M1", ["Weiche Süd", "J2"])])
    result = bpc.Result("x", "feasible", None, verdict.cost, 0, 0, 0, 0, verdict.routes)
    for name in ("plan.csv", "plan.json", "plan.sol"):
        bpc.write_solution(tmp_path / name, problem, result)
    assert read().notes == ()
    edited = (tmp_path / "plan.csv").read_bytes().replace(b"\n", b",pinned\n")
    assert read(plan=edited).notes == ("the file 'plan.csv' was not read",)


@pytest.mark.skipif(sys.platform != "linux", reason="needs file names of any bytes")
def test_notes_can_name_files_whose_names_are_not_unicode(read):
    tables = {"jobs": None, "\udcff - jobs": "May\n" + TABLES["jobs"], "\udcfe": "x"}
    assert read(**tables).notes == (
        "the file '\\udcfe.csv' was not read",
        "? - jobs.csv: line 1, above the header, was not read: 'May'",
    )


def test_notes_survive_options(read, tmp_path):
    notes = read(crews="date\n").notes
    assert bpc.read(tmp_path, customers=1, allow_idle=True).notes == notes != ()


PIECES = [b",", b";", b'"', b"\n", b".", b"-", b":", b"e999", b"(", b"#", b"\xff\xfe", b"9" * 30]


@settings(
    max_examples=150,
    deadline=None,
    derandomize=True,
    database=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(st.data())
def test_damaged_tables_raise_only_input_errors(read, data):
    tables = {path.stem: bytearray(path.read_bytes()) for path in sorted(EXAMPLE.glob("*.csv"))}
    for _ in range(data.draw(st.integers(1, 3))):
        table = tables[data.draw(st.sampled_from(list(tables)))]
        at = data.draw(st.integers(0, len(table)))
        piece = data.draw(st.sampled_from(PIECES) | st.binary(max_size=3))
        table[at : at + data.draw(st.integers(0, 8))] = piece
    try:
        problem = read(**{name: bytes(table) for name, table in tables.items()})
    except InputError as error:
        assert str(error).isprintable()
    else:
        assert problem.machines
