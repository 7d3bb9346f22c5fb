import datetime
import random
import re
import sys
import tracemalloc
import zipfile

import pytest

from bpc import Job
from bpc.errors import InputError
from bpc.problems.tamping.planner.reading import read_planner

openpyxl = pytest.importorskip("openpyxl")


def workbook(folder, jobs, merge=None):
    book = openpyxl.Workbook()  # its first sheet stays, as one that is not ours
    sheets = {
        "Jobs": [["Plan for May"], [], ["Job", "Place", "Duration", "Cost per day", "Seen"], *jobs],
        "MACHINES": [["machine", "start", "end"], ["M", "Dépôt"]],
        "tracks": [["from", "to", "cost", "minutes", "one way"], ["Dépôt", "7", 1.234, 5, False]],
    }
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    if merge:
        book["Jobs"].merge_cells(merge)
    book.save(folder / "plan.xlsx")
    return folder / "plan.xlsx"


def rewrite(path, change):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in parts.items():
            archive.writestr(name, change(data))


def test_typed_cells(tmp_path):
    jobs = [
        [101, 7, datetime.time(2, 30), 300, datetime.date(2026, 5, 1)],
        ["B", 7.0, datetime.timedelta(minutes=45), "12,5", "#N/A"],
    ]
    problem = read_planner(workbook(tmp_path, jobs))
    assert problem.jobs == (Job("101", 0, 150, 300), Job("B", 0, 45, 12.5))
    assert problem.travel_cost.tolist() == [[0, 1.234], [1.234, 0]]
    assert problem.name == "plan"


def test_a_merged_cell_holds_for_each_of_its_rows(tmp_path):
    path = workbook(tmp_path, [["A", 7, 1, 300], ["B", 7, 1], ["C", 7, 1]], merge="D4:D5")
    assert [job.cost_per_day for job in read_planner(path).jobs] == [300, 300, 0]


def test_formulas_give_their_saved_result(tmp_path):
    path = workbook(tmp_path, [["A", 7, 1, "=2*3"]])
    rewrite(path, lambda d: d.replace(b"<v />", b"<v></v>").replace(b"<v></v>", b"<v>6</v>"))
    assert read_planner(path).jobs[0].cost_per_day == 6


def test_a_wrong_stated_size_loses_no_rows(tmp_path):
    path = workbook(tmp_path, [["A", 7, 1, 1], ["B", 7, 1, 1]])
    rewrite(path, lambda data: data.replace(b'ref="A1:E5"', b'ref="A1:E4"'))
    assert len(read_planner(path).jobs) == 2


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (["A", 7, 1, "=2*3"], "cost per day: the formula has no saved result"),
        (["A", 7, 1, "#REF!"], "cost per day: the cell holds the error '#REF!'"),
        (["A", 7, True, 1], "duration: expected a number"),
        ([datetime.date(2026, 1, 2), 7, 1, 1], "job: the cell holds the date 2026-01-02"),
    ],
)
def test_unusable_cells(tmp_path, row, message):
    with pytest.raises(InputError, match=f"sheet 'Jobs', row 4, {message}"):
        read_planner(workbook(tmp_path, [row]))


def edited(path, change):
    book = openpyxl.load_workbook(path)
    change(book)
    book.save(path)
    return path


def notes_of(path):
    """The notes beyond the two that each of these workbooks has."""
    usual = {
        "sheet 'Jobs': row 1, above the header, was not read: 'Plan for May'",
        "sheet 'Jobs': the column 'Seen' was not read",
    }
    notes = read_planner(path).notes
    assert usual <= set(notes)
    return [note for note in notes if note not in usual]


def with_results(folder, results, calculation, code="General"):
    """Save a job for each result of a formula in its duration, as other programs do."""

    def set_formats(book):
        for (cell,) in book["Jobs"].iter_rows(min_row=4, min_col=3, max_col=3):
            cell.number_format = code

    def change(data):
        for result in results:
            data = re.sub(rb"</f><v ?(/>|></v>)", b"</f><v>%d</v>" % result, data, count=1)
        return re.sub(rb"<calcPr[^>]*>", calculation.encode(), data)

    jobs = [[f"J{index}", 7, "=A1*2", 1] for index in range(len(results))]
    path = edited(workbook(folder, jobs), set_formats)
    rewrite(path, change)
    return path


ASKS = '<calcPr calcId="1" fullCalcOnLoad="1"/>'


@pytest.mark.parametrize("code", ["General", "h:mm", "[h]:mm"])
@pytest.mark.parametrize("calculation", [ASKS, '<calcPr calcMode="manual" calcOnSave="0"/>'])
def test_zeros_saved_in_place_of_results_are_refused(tmp_path, calculation, code):
    with pytest.raises(InputError, match=r"row 4, duration: .*never calculated.*recalculate it"):
        read_planner(with_results(tmp_path, [0, 0], calculation, code))


@pytest.mark.parametrize(
    "calculation", ["", '<calcPr calcId="1"/>', ASKS.replace('d="1"', 'd="0"')]
)
def test_a_calculated_zero_is_read(tmp_path, calculation):
    path = with_results(tmp_path, [0], calculation)
    assert (read_planner(path).jobs[0].duration, notes_of(path)) == (0, [])


def test_a_zero_among_other_results_is_read_with_a_note(tmp_path):
    path = with_results(tmp_path, [0, 30], ASKS)
    assert [job.duration for job in read_planner(path).jobs] == [0, 30]
    (note,) = notes_of(path)
    assert "the formulas under 'Duration' were read as saved" in note


def test_a_formula_in_a_column_that_is_not_read_does_no_harm(tmp_path):
    assert notes_of(workbook(tmp_path, [["A", 7, 1, 1, "=2*3"]])) == []


def read_formatted(folder, heading, value, code):
    """Return what becomes of a formatted number under a heading, or beside a setting's name."""

    def change(book):
        if heading.startswith("shift"):
            sheet = book.create_sheet("settings")
            sheet["A1"], sheet["B1"], sheet["A2"] = "setting", "value", heading
            cell = sheet["B2"]
        elif heading.startswith("length"):
            book["tracks"]["C1"], cell = heading, book["tracks"]["C2"]
            sheet = book.create_sheet("settings")
            sheet.append(["setting", "value"])
            sheet.append(["cost per km", 1])
        else:
            column = "D" if "cost" in heading else "C"
            book["Jobs"][f"{column}3"], cell = heading, book["Jobs"][f"{column}4"]
        cell.value, cell.number_format = value, code

    problem = read_planner(edited(workbook(folder, [["A", 7, 1, 1]]), change))
    values = {
        "shift": problem.shift_length,
        "length": problem.travel_cost[0, 1],
        "cost": problem.jobs[0].cost_per_day,
    }
    return values.get(heading.split()[0], problem.jobs[0].duration)


@pytest.mark.parametrize(
    ("heading", "value", "code", "expected"),
    [
        ("duration", 3.5, '0.00 "h"', 210),
        ("duration", 3.5, r"0.0\ \h;[Red]\-0.0", 210),
        ("duration", 3.5, 'General" hrs"', 210),
        ("duration", 3.5, '# ?/2 "hours"', 210),
        ("duration", 3.5, "0.0 [$h]", 210),
        ("duration (h)", 3.5, '0.0 "h"', 210),
        ("duration (h)", 3.5, "#,##0.00_);(#,##0.00)", 210),
        ("duration", 45, '0 "min."', 45),
        ("duration", 45, "0.00E+00", 45),
        ("duration (h)", 0.125, "[h]:mm", 180),
        ("duration (min)", 0.125, "[mm]", 180),
        ("minutes", 1 / 64, "mm:ss", 22.5),
        ("shift length", 7.5, '0.0 "h"', 450),
        ("length", 1500, '#,##0 "m"', 1.5),
        ("length", 1500, '0.0, "km"', 1.5),
        ("length (m)", 1500, '0.0, "km"', 1.5),
        ("length (km)", 1.5, '0.0 "km"', 1.5),
        ("cost per day (EUR)", 1800, "#,##0.00\\ [$€-407]", 1800),
        ("cost per day (EUR)", 1800, '"$"#,##0_);("$"#,##0)', 1800),  # built in: the local sign
        ("cost per day (CHF)", 1800, '"Fr." #\'##0.-', 1800),
        ("cost per day", 1800, '_-* #,##0\\ "zł"_-;\\-* #,##0\\ "zł"_-;_-* "-"_-;_-@_-', 1800),
        ("cost per day", 1800, "[$MXN] 0", 1800),
        ("cost per day", 1800, '"₹"0', 1800),
        ("cost per day", 1800, '"€"0"/day"', 1800),
        ("cost per day", 1800, '0.0, "k€"', 1800),
        ("cost per day", 1800, '$0.0,"K"', 1800),
    ],
)
def test_a_unit_in_the_format_is_obeyed(tmp_path, heading, value, code, expected):
    assert read_formatted(tmp_path, heading, value, code) == expected


@pytest.mark.parametrize(
    ("heading", "code", "message"),
    [
        ("duration (min)", '0.0 "h"', "another unit than the heading"),
        ("minutes", '0.0 "h"', "another unit than the heading"),
        ("shift length (h)", '0 "min"', "another unit than the heading"),
        ("length (km)", '0 "m"', "another unit than the heading"),
        ("cost per day (EUR)", "[$$-409]0", "another unit than the heading"),
        ("duration", '0.0 "days"', "does not fit"),
        ("duration", '0.0 "km"', "does not fit"),
        ("duration", "0%", "does not fit"),
        ("duration", "0\\'", "does not fit"),
        ("duration", '0"h"00', "does not fit"),
        ("duration", "00\\:00", "does not fit"),
        ("duration", '[<60]0 "min";0 "h"', "does not fit"),
        ("duration", "0.0 h", "put its unit in quotes"),
        ("cost per day", '0 "€/week"', "does not fit"),
        ("cost per day", '0.0 "k€"', "does not fit"),
        ("cost per day", "#,##0,", "does not fit"),
        ("cost per day", '#,##0, "€"', "does not fit"),
        ("cost per day", "[mm]", "does not fit"),
    ],
)
def test_a_format_that_conflicts_or_is_not_understood_is_refused(tmp_path, heading, code, message):
    with pytest.raises(InputError, match=rf"row \d, [a-z ]+: the cell's format .*{message}"):
        read_formatted(tmp_path, heading, 0.25, code)


def test_a_whole_day_as_a_time_of_day_is_refused_with_the_remedy(tmp_path):
    with pytest.raises(InputError, match=r"use the format \[h\]:mm"):
        read_formatted(tmp_path, "shift length", 1, "h:mm")


def test_other_sheets_are_named_unless_empty(tmp_path):
    def change(book):
        book.create_sheet("Holidays")["C9"] = datetime.date(2027, 3, 2)
        book.create_sheet("old").append(["=1+1"])
        book["old"].sheet_state = "hidden"
        book["Sheet"]["A1"].number_format = "0.0"

    path = edited(workbook(tmp_path, [["A", 7, 1, 1]]), change)
    assert notes_of(path) == ["the sheets 'Holidays', 'old' were not read"]


def test_cells_outside_the_table_are_named(tmp_path):
    def change(book):
        sheet = book["Jobs"]
        sheet["F3"], sheet["F4"] = datetime.date(2027, 3, 2), "closed"
        sheet["AB4"], sheet["AB5"], sheet["ZZ9"] = 12, "done", "far"
        sheet["A4"].comment = openpyxl.comments.Comment("not before May", "planner")

    path = edited(workbook(tmp_path, [["A", 7, 1, 1], ["B", 7, 1, 1]]), change)
    assert [note.removeprefix("sheet 'Jobs': ") for note in read_planner(path).notes] == [
        "the cells right of column IV were not read",
        "its comments, text boxes or pictures were not read",
        "row 1, above the header, was not read: 'Plan for May'",
        "the columns 'Seen', '2027-03-02' were not read",
        "column AB has no heading and was not read (rows 4-5): '12', ...",
    ]


def test_what_is_hidden_or_struck_through_is_read_with_a_note(tmp_path):
    def change(book):
        sheet = book["Jobs"]
        for number in (2, 4, 5, 7):
            sheet.row_dimensions[number].hidden = True
        sheet.column_dimensions["D"].hidden = True
        sheet["A6"].font = openpyxl.styles.Font(strike=True)
        book["tracks"].sheet_state = "hidden"

    path = edited(workbook(tmp_path, [[name, 7, 1, 1] for name in "ABCD"]), change)
    assert len(read_planner(path).jobs) == 4
    assert notes_of(path) == [
        "sheet 'Jobs': the column 'Cost per day' is hidden, but was read",
        "sheet 'Jobs': hidden or filtered cells were read like any other (rows 4-5, 7)",
        "sheet 'Jobs': struck-through cells were read like any other (row 6)",
        "sheet 'tracks': the sheet is hidden, but was read",
    ]


def test_without_openpyxl(tmp_path, monkeypatch):
    path = workbook(tmp_path, [])
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(InputError, match=r"bpc-routing\[excel\]"):
        read_planner(path)


def test_files_that_are_no_workbook(tmp_path):
    path = tmp_path / "plan.xlsx"
    with pytest.raises(InputError, match="cannot read the file"):
        read_planner(path)
    path.write_text("job,place\n")
    with pytest.raises(InputError, match=r"not a readable \.xlsx workbook"):
        read_planner(path)


@pytest.mark.parametrize("seed", range(15))
def test_damaged_workbooks_raise_only_input_errors(tmp_path, seed):
    rng = random.Random(seed)

    def damage(data):
        at = rng.randrange(len(data))
        return data[:at] + b"9" + data[at + 1 :] if rng.random() < 0.2 else data

    path = workbook(tmp_path, [["A", 7, 1, 1]])
    rewrite(path, damage)
    try:
        assert read_planner(path).machines
    except InputError as error:
        assert "plan.xlsx" in str(error)


@pytest.mark.parametrize(
    ("method", "stated_size", "message"),
    [
        (zipfile.ZIP_DEFLATED, 2**30, "unpacks to more than 256 MiB"),
        (zipfile.ZIP_DEFLATED, 10, "not a readable"),
        (zipfile.ZIP_BZIP2, 10, "a compression method"),
    ],
)
def test_an_archive_is_not_unpacked_beyond_the_limit(tmp_path, method, stated_size, message):
    path = workbook(tmp_path, [["A", 7, 1, 1]])
    with zipfile.ZipFile(path, "a", method) as archive:
        archive.writestr("xl/sharedStrings2.xml", bytes(2**23))
        archive.filelist[-1].file_size = stated_size
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=message):
            read_planner(path)
        assert tracemalloc.get_traced_memory()[1] < 2**22
    finally:
        tracemalloc.stop()


def test_xml_entities_are_refused(tmp_path):
    path = workbook(tmp_path, [["A", 7, 1, 1]])
    rewrite(
        path, lambda data: data.replace(b"<worksheet", b'<!DOCTYPE w [<!ENTITY a "b">]><worksheet')
    )
    with pytest.raises(InputError, match="XML entities"):
        read_planner(path)
