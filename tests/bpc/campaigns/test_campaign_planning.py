import logging
import shutil

import pytest
from campaign_doubles import TINY, tiny

from bpc import InputError
from bpc.campaigns import Reference, Run, plan_runs, read_campaign, read_references
from bpc.campaigns.run import content_hash


def key(run):
    return run.key(content_hash(run.path))


def test_a_run_is_known_by_content_and_options_not_by_place(tmp_path):
    path = tiny(tmp_path / "here")
    first = key(Run(path, {"time_limit": 5}))
    same = {"time_limit": 5.0, "seed": 0, "method": "bpc", "vehicles": None}
    assert key(Run(tiny(tmp_path / "there"), same)) == first
    changes = [{"time_limit": 6}, {"seed": 1}, {"vehicles": 2}, {"method": "heuristic"}]
    keys = [key(Run(path, {"time_limit": 5} | change)) for change in changes]
    path.write_text(TINY.replace("1.6", "1.7"))
    assert len({first, *keys, key(Run(path, {"time_limit": 5}))}) == 6


def test_a_folder_gives_its_instances_and_names_what_it_leaves_out(tmp_path, examples, caplog):
    tiny(tmp_path / "deep", "b", "Route #1: 1 2\nCost 9\n")
    (tmp_path / "a.vrp").write_text("broken")  # its run will say so
    (tmp_path / "notes.txt").write_text("not an instance")
    shutil.copytree(examples / "planner", tmp_path / "week")
    with caplog.at_level(logging.INFO):
        runs = plan_runs(tmp_path)
    assert [run.name for run in runs] == ["a", "b", "week"]
    assert "notes.txt" in caplog.text
    assert [run.name for run in plan_runs(sorted((tmp_path / "deep").iterdir()))] == ["b"]


def test_a_toml_campaign_crosses_instances_settings_and_seeds(tmp_path):
    folder = tmp_path / "odd [name]"
    for name in ("A-n3-k1", "A-n3-k2"):
        tiny(folder, name)
    (folder / "known.csv").write_text("instance,optimum\nA-n3-k2,10\n")
    (folder / "c.toml").write_text(
        'schema = 1\ninstances = ["*.vrp"]\nseeds = [1, 2]\nreferences = "known.csv"\n'
        '[options]\nvehicles = "name"\ntime_limit = 5\n'
        "[settings.usual]\n[settings.quick]\ntime_limit = 1\n"
    )
    runs = read_campaign(folder / "c.toml")
    assert len(set(map(key, runs))) == 8
    assert (runs[0].options, runs[0].reference) == (
        {"vehicles": 1, "time_limit": 5, "seed": 1},
        None,
    )
    assert runs[-1].options == {"vehicles": 2, "time_limit": 1, "seed": 2}
    assert (runs[-1].setting, runs[-1].reference.proven) == ("quick", True)
    assert {r.options["time_limit"] for r in read_campaign(folder / "c.toml", time_limit=7)} == {7}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("seed = [1]", "no key 'seed'; did you mean 'seeds'"),
        ("time_limit = 1", r"go under \[options\]"),
        ("schema = 2", "schema is 2"),
        ("seeds = 3", "seeds must be a list"),
        ("seeds = []", "seeds is empty"),
        ("seeds = [-1]", "seed must be"),
        ("[settings]\nbox = false", "table of tables"),
        ("[settings.a]\nng_sise = 3", "'a': there is no option 'ng_sise'; did you mean 'ng_size'"),
        ("[options]\ngap = 2", "gap must be"),
        ("[options]\nmethod = 'best'", "method must be"),
        ("[options]\nvehicles = 'name'", "gives no number of vehicles"),
        ("references = 'absent.csv'", "absent.csv: cannot read"),
        ("[options", "line 2|end of document"),
    ],
)
def test_faults_in_a_toml_campaign_are_named(tmp_path, text, message):
    tiny(tmp_path)
    (tmp_path / "c.toml").write_text(f'instances = ["tiny.vrp"]\n{text}')
    with pytest.raises(InputError, match=f"c.toml: .*({message})"):
        read_campaign(tmp_path / "c.toml")


def test_a_function_must_be_importable(tmp_path):
    with pytest.raises(InputError, match="importable"):
        Run(tiny(tmp_path), function=lambda run: {})


@pytest.mark.parametrize(
    ("solution", "options", "value"),
    [
        ("Route #1: 1 2\nCost 9", {}, 9),
        ("Route #1: 1 2", {}, 9),
        ("Route #1: 1 1\nCost 9", {"vehicles": 1}, 9),  # as some published files are
        ("Route #1: 1 2\nCost 9", {"vehicles": 2}, None),
        ("Route #1: 1 2\nCost 9", {"customers": 1}, None),
        ("Route #1: 1 2\nCost 9", {"objective": "cumulative", "vehicles": 1}, None),
        ("Route #1: 1 2\nCost 8.4", {}, None),
        ("Route #1: 1 2\nCost 8.4", {"rounding": "none"}, 8.4),
    ],
)
def test_a_sol_file_counts_only_for_the_problem_that_it_solves(tmp_path, solution, options, value):
    [run] = plan_runs(tiny(tmp_path, solution=solution), **options)
    assert (run.reference and run.reference.value) == value


@pytest.mark.parametrize(
    ("reference", "cost", "bound", "contradicts"),
    [
        (Reference(784, True), 784, 784, False),
        (Reference(784, True), 790, 700, False),
        (Reference(784, True), 783, 700, True),
        (Reference(784, False), 783, 783, False),
        (Reference(784, False), 785, 785, True),
        (Reference(784, False, lower_bound=780), 779, 700, True),
        (Reference(592189, True), 592190, 592190, True),
        (Reference(827.3, True), 827.4, 827.4, True),
        (Reference(524.61, True), 524.6111, 524.6111, False),
        (Reference(524.61, True), 524.606, 524.606, False),
        (Reference(533, True, decimals=2), 533.02, 533.02, True),
        (Reference(784), None, None, True),
        (Reference(None, lower_bound=5), None, None, False),
    ],
)
def test_contradictions(reference, cost, bound, contradicts):
    status = "infeasible" if cost is None else "feasible"
    result = {"status": status, "objective": cost, "lower_bound": bound}
    assert bool(reference.contradiction(result)) == contradicts


def test_a_csv_of_references(tmp_path):
    path = tmp_path / "known.csv"
    path.write_text(
        "\ufeffFile;Cost;Proven;Lower_bound\r\nA/a.vrp;533.00;yes\r\n\r\nb.vrp;;unknown;7"
    )
    expected = {"a": Reference(533, True, None, 2), "b": Reference(None, False, 7, 0)}
    assert read_references(path) == expected
    for text, message in (
        ("name,cost\na,1\na,2", "line 3: 'a' already"),
        ("name,cost\na,nan", "line 2: cost must be a number"),
        ("name,cost\na,1,5", "line 2: there are more cells"),
        ("name,cost,proven\na,1,maybe", "line 2: proven must be"),
        ("name,price\na,1", "must name a column"),
    ):
        path.write_text(text)
        with pytest.raises(InputError, match=message):
            read_references(path)
