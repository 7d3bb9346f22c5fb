"""The calendar and the rules in a planner's tables."""

from datetime import date, datetime, time

import openpyxl
import pytest

import bpc
from bpc import InputError

FIRST = "setting,value\nfirst day,2027-03-01\n"
MARCH = {day: date(2027, 3, day) for day in range(1, 32)}
TABLES = {
    "jobs": "job,place,duration,cost per day\nJ,A,60,1\n",
    "machines": "machine,start,end\nM1,A,\nM2,A,\n",
    "tracks": "from,to,cost,minutes\nA,B,1,1\n",
    "settings": FIRST,
}


@pytest.fixture
def read(tmp_path):
    def read(**changes):
        for name, text in (TABLES | changes).items():
            (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
        return bpc.read(tmp_path)

    return read


def jobs(column, *cells):
    rows = (f'J{k},A,60,1,"{cell}"\n' for k, cell in enumerate(cells))
    return f"job,place,duration,cost per day,{column}\n" + "".join(rows)


@pytest.mark.parametrize(
    "text",
    [
        *("2027-03-04", "2027/3/4", "2027-03-04 00:00:00", "2027-03-04T00:00", "4.3.2027"),
        *("04.03.27", "4. 3. 2027", "4 Mar 2027", "4-Mar-27", "March 4, 2027", "Thu 2027-03-04"),
        "Thursday, 4 March 2027",
    ],
)
def test_dates_as_people_write_them(read, text):
    assert read(jobs=jobs("deadline", text)).jobs[0].deadline == MARCH[4]


@pytest.mark.parametrize(
    ("cells", "order", "expected"),
    [
        (["4/3/2027"], "day first", MARCH[4]),
        (["4/3/2027"], "month first", date(2027, 4, 3)),
        (["4/3/2027", "25/3/2027"], None, MARCH[4]),
        (["4/3/2027", "3/25/2027"], None, date(2027, 4, 3)),
        (["3/3/2027"], None, MARCH[3]),
        (["4.3.2027"], "month first", MARCH[4]),
    ],
)
def test_the_order_of_a_date_with_slashes(read, cells, order, expected):
    settings = FIRST + (f"date order,{order}\n" if order else "")
    assert read(jobs=jobs("due date", *cells), settings=settings).jobs[0].deadline == expected


def test_another_table_may_show_the_order(read):
    problem = read(settings="setting,value\nfirst day,1/3/2027\n", holidays="date\n26/3/2027\n")
    assert (problem.calendar.first_day, problem.calendar.days_off) == (MARCH[1], (MARCH[26],))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"jobs": jobs("deadline", "4/3/2027")}, "line 2, deadline: .*either way.*'date order'"),
        ({"jobs": jobs("deadline", "04-03-2027", "25.3.2027")}, "either way round"),
        ({"jobs": jobs("deadline", "25/3/2027", "3/25/2027")}, "differ in their order"),
        (
            {"jobs": jobs("deadline", "3/25/27"), "settings": FIRST + "date order,day first"},
            "as the setting",
        ),
        ({"jobs": jobs("deadline", "30.2.2027")}, "no such date"),
        ({"jobs": jobs("deadline", "Fri 4.3.2027")}, "not on the weekday"),
        ({"jobs": jobs("deadline", "4.3.2027 14:00")}, "has a time of day"),
        ({"jobs": jobs("deadline", "soon")}, "expected a date"),
        ({"jobs": jobs("deadline", "4.3.")}, "expected a date"),
        ({"jobs": jobs("deadline", "46450")}, "format the cell as a date"),
        ({"jobs": jobs("deadline", "4.3.2027"), "settings": "setting,value\n"}, "'first day'"),
        ({"jobs": jobs("dedline", "4")}, "did you mean 'deadline'"),
        ({"jobs": jobs("closed", "5 to 3")}, "a span needs"),
        ({"jobs": jobs("machines", "M3")}, "line 2, machines: there is no machine 'M3'"),
        ({"jobs": jobs("machines", "M1, M2")}, "separate several by"),
        ({"machines": "machine,start,end,pace\nM,A,,0\n"}, "line 2, pace: 0 is no pace"),
        ({"settings": FIRST + "weekdays,Mon-Fry"}, "line 3, weekdays: 'Fry' is none of"),
        ({"settings": "setting,value\nweekdays,Mon-Fri"}, "need the setting 'first day'"),
        ({"settings": FIRST + "shift start,22"}, "line 3: shift start must be a time of day"),
        ({"holidays": "date,machine\n4,M9\n"}, "holidays.csv, line 2, machine: there is no"),
        ({"holidays": "date,until\n4,6\n"}, "'until' states a rule that is not supported"),
    ],
)
def test_what_is_refused(read, changes, message):
    with pytest.raises(InputError, match=message):
        read(**changes)


def test_lists_spans_and_days_off(read):
    problem = read(
        jobs=jobs("closed", "2; 4.3.2027 - 6.3.2027|9 to 10"),
        machines="machine,start,end,days off\nM1,A,,3\nM2,A,,\n",
        settings=FIRST + 'weekdays,"Sun-Tue, Thursday"\nshift start,9:30\ndays off,20\n',
        days_off="date,machine\n8.3.2027,\n9.3.2027,m1\n",
    )
    assert problem.jobs[0].closed == (2, MARCH[4], MARCH[5], MARCH[6], 9, 10)
    assert [machine.days_off for machine in problem.machines] == [(3, MARCH[9]), ()]
    assert problem.calendar == bpc.Calendar(
        MARCH[1], "09:30", ["mo", "tu", "th", "su"], [MARCH[8], 20]
    )


def test_holidays_without_a_first_day_are_named_and_left_out(read):
    problem = read(settings="setting,value\n", holidays="date\n2027-03-02\n")
    assert problem.rules == ()
    note = "the file 'holidays.csv' was not read, as its dates need the setting 'first day'"
    assert note in problem.notes


def test_a_job_that_is_done_is_left_out_with_a_note(read):
    problem = read(jobs=jobs("status", "Done", "open", "", "cancelled"))
    assert ([job.name for job in problem.jobs], problem.done) == (["J1", "J2", "J3"], ("J0",))
    assert problem.rules == ("calendar", "first_day")
    assert problem.notes[:2] == (
        "jobs.csv: left out 1 job whose status is done: 'J0'",
        "jobs.csv: only the status 'done' leaves a job out, so those with 'cancelled' are planned",
    )


def test_date_and_time_cells(tmp_path):
    sheets = {
        "jobs": [
            ["job", "place", "duration", "cost per day", "deadline", "closed"],
            ["J", "A", 60, 1, MARCH[9], 3],
        ],
        "machines": [["machine", "start", "end"], ["M", "A"]],
        "tracks": [["from", "to", "cost", "minutes"], ["A", "B", 1, 1]],
        "settings": [
            ["setting", "value"],
            ["first day", datetime(2027, 3, 1)],
            ["shift start", time(22)],
        ],
        "Days off": [["date"], [MARCH[2]]],
    }
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "book.xlsx")
    problem = bpc.read(tmp_path / "book.xlsx")
    assert problem.calendar == bpc.Calendar(MARCH[1], time(22), days_off=[MARCH[2]])
    assert (problem.jobs[0].deadline, problem.jobs[0].closed) == (MARCH[9], (3,))
