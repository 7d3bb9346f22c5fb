"""The planner's week: solve, export, edit, check, mark as done, add jobs, and solve again."""

import json

import openpyxl
import pytest

import bpc


def edit(path, *pairs):
    text = path.read_text(encoding="utf-8")
    for old, new in pairs:
        assert old in text
        text = text.replace(old, new)
    path.write_text(text, encoding="utf-8")


def move_to_the_end(path, job, machine):
    """Cut a job's row, and paste it below all others of a machine."""
    if path.suffix == ".csv":
        lines = path.read_text(encoding="utf-8-sig").splitlines()
        (row,) = [line for line in lines if f",{job}," in line]
        lines.remove(row)
        path.write_text("\n".join([*lines, machine + row[row.index(",") :]]), encoding="utf-8")
        return
    book = openpyxl.load_workbook(path)
    rows = (
        (sheet, k, row) for sheet in book.worksheets[1:] for k, row in enumerate(sheet.values, 1)
    )
    ((sheet, number, row),) = [found for found in rows if job in found[2]]
    sheet.delete_rows(number)
    book[machine].append(row)
    book.save(path)


def slots(result):
    routes = result["routes"]
    return {e["job"]: (route["vehicle"], e["start"]) for route in routes for e in route["schedule"]}


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_a_week(campaign, command, suffix):
    def as_json(*arguments):
        status, output, _ = command(*arguments, "--json")
        return status, json.loads(output)

    plan = campaign / f"plan{suffix}"
    _, first = as_json("solve", campaign, "--output", plan)
    assert (first["status"], first["not_done"]) == ("optimal", ["T-112"])
    assert slots(first)["T-109"][0] == "Switch tamper" and "2027-03-1" in slots(first)["T-109"][1]
    status, verdict = as_json("check", campaign, plan)
    assert (status, verdict["cost"], verdict["notes"]) == (0, first["objective"], first["notes"])

    move_to_the_end(plan, "T-110", "Switch tamper")
    status, own = as_json("check", campaign, plan)
    assert status == 0 and own["cost"] > first["objective"]
    assert own["routes"][1]["visits"][-1] == "T-110"
    assert "it puts" in own["notes"][-1] and "'T-110'" in own["notes"][-1]
    _, again = as_json("solve", campaign, "--initial", plan)
    saving = own["cost"] - first["objective"]
    assert (
        again["changes"][0]
        == f"the plan given costs {own['cost']}, and this one saves {saving:.12g}"
    )

    edit(
        campaign / "jobs.csv",
        ("1800,,2027-03-05,,,,,", "1800,,2027-03-05,,,,,done"),
        ("2400,,2027-03-04,,,,,", "2400,,2027-03-04,,,,,done"),
        ("T-112,", "T-113,Mittelkreuz,100,5000,,9.3.2027,,,,,new\nT-112,"),
    )
    edit(campaign / "settings.csv", ("2027-03-04", "2027-03-09"))
    edit(campaign / "machines.csv", ("tamper,Ostdepot", "tamper,Föhrenau"))
    status, stale = as_json("check", campaign, plan)
    assert status == 3 and "job 'T-113' is not visited" in stale["violations"]
    _, second = as_json("solve", campaign, "--initial", plan, "--output", plan)
    assert (second["status"], second["objective"]) == (
        "optimal",
        bpc.solve(bpc.read(campaign)).objective,
    )
    assert not {"T-101", "T-106"} & slots(second).keys()
    changes, machine = second["changes"], slots(second)["T-113"][0]
    assert (
        changes[:2] == [changes[0], "done: 'T-101' and 'T-106'"] and "no longer holds" in changes[0]
    )
    assert f"'T-113' is added, for {machine!r} on Tue 2027-03-09" in changes
    assert any(line.startswith("'T-110' moves from 'Switch tamper' on ") for line in changes)
    assert not any("T-109" in line for line in changes[1:])  # pinned, though its day's number moved
    assert as_json("check", campaign, plan)[1]["cost"] == second["objective"]


def test_the_terminal_shows_dates_times_places_and_changes(campaign, command, tmp_path):
    command("solve", campaign, "--output", tmp_path / "plan.json")
    edit(campaign / "settings.csv", ("2027-03-04", "2027-03-03"))
    _, output, _ = command("solve", campaign, "--initial", tmp_path / "plan.json")
    lines = [" ".join(line.split()) for line in output.splitlines()]
    assert "1 Wed 2027-03-03 T-110 Kaltenborn 22:00 - 01:45 900" in lines
    assert "T-112, at a penalty of 500" in lines
    move = "from 'Line tamper' on Thu 2027-03-04 to 'Line tamper' on Wed 2027-03-03"
    assert f"'T-106' moves {move}" in lines


def test_last_weeks_result_starts_a_solve_from_python(campaign):
    before = bpc.solve(bpc.read(campaign))
    edit(campaign / "jobs.csv", ("T-111,", "T-200,"))
    after = bpc.solve(bpc.read(campaign), initial=before)
    assert after.objective == before.objective
    assert "no longer among the jobs: 'T-111'" in after.changes
