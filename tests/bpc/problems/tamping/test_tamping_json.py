import pytest

import bpc
from bpc.problems.tamping.json_file import tamping_json

TINY = """{"type": "vrpcc",
 "jobs": [{"name": "Süd", "location": 1, "duration": 90, "cost_per_day": 2.5}],
 "machines": [{"name": "M", "start": 0, "end": 0}],
 "travel_cost": [[0, 70], [80, 0]],
 "travel_time": [[0, 35], [40, 0]]}"""


@pytest.fixture
def read(tmp_path):
    def read_text(text, **options):
        (tmp_path / "week.txt").write_text(text, encoding="utf-8")
        return bpc.read(tmp_path / "week.txt", **options)

    return read_text


def test_a_file_survives_being_written_again(read):
    first = read(TINY.replace('"jobs"', '"Jobs"'))
    for problem in (first, read(tamping_json(first))):
        assert problem.jobs == (bpc.Job("Süd", 1, 90, 2.5),)
        assert problem.machines == (bpc.Machine("M", 0, 0),)
        assert problem.travel_cost.tolist() == [[0, 70], [80, 0]]
        assert problem.travel_time.tolist() == [[0, 35], [40, 0]]
        assert (problem.name, problem.day_length, problem.shift_length) == ("week", 1440, 480)


def test_options_apply_or_are_refused(read):
    problem = read(TINY, allow_idle=True, customers=0)
    assert (problem.allow_idle, problem.jobs) == (True, ())
    for option in ({"vehicles": 1}, {"max_vehicles": 1}, {"rounding": "nearest"}):
        with pytest.raises(bpc.InputError, match="does not apply"):
            read(TINY, **option)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"duration"', '"duraton"', r"jobs\[0\] has the unknown key .* did you mean 'duration'"),
        ('"type"', '"shift_lenght": 60, "type"', "did you mean 'shift_length'"),
        ('"type"', '"schema": 3, "type"', "schema is 3"),
        ('"type"', '"jobs": [], "type"', "the key 'jobs' is repeated"),
        ("vrpcc", "tsp", "type must be 'vrpcc'"),
        (', "end": 0', "", r"machines\[0\] lacks the key 'end'"),
        ("90", "500", "job 'Süd': .* longer than the shift"),
        ("90", '"90"', r"jobs\[0\]: job 'Süd': duration must be a number"),
        ("90", "9" * 5000, "too many digits"),
        ("35", "NaN", r"travel_time\[0\]\[1\] must be finite"),
        ("[80, 0]", "[80]", r"travel_cost\[1\] must have 2 entries"),
        ("[80, 0]", "[80, 0,]", "line 4, column .* comma"),
        ("0]]}", "0]]", "line 5, .* ends too early"),
        ('{"type"', '// week 12\n{"type"', "line 1, .* no comments"),
        ("35", "[" * 100_000, "nested too deeply"),
    ],
    ids=lambda value: value[:20],
)
def test_a_fault_is_named_with_its_place(read, old, new, message):
    with pytest.raises(bpc.InputError, match=message):
        read(TINY.replace(old, new))
