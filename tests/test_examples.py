"""The example problems, installed as the outside package that they are."""

import json
import os
import shutil
import subprocess
import sys

import pytest

# The options with which each sample is read, and its optimum.
SAMPLES = {
    "orienteering": ([], 45),
    "electric": ([], 178.133),
    "bin-packing": (["--instance", "small"], 3),
}


@pytest.fixture(scope="module")
def bpc(examples, tmp_path_factory):
    """Run the command in a process that has the package, and in a folder of its own."""
    home = tmp_path_factory.mktemp("outside")
    source = shutil.copytree(examples, home / "source")
    offline = ["--no-index", "--no-deps", "--no-build-isolation", "--disable-pip-version-check"]
    install = [sys.executable, "-m", "pip", "install", "-q", *offline, "--target", home / "site"]
    subprocess.run([*install, source], check=True)
    environment = os.environ | {
        "PYTHONPATH": os.pathsep.join([f"{home}/site", f"{examples.parent}"])
    }

    def run(*arguments, status=0):
        command = [sys.executable, "-m", "bpc", *map(str, arguments)]
        done = subprocess.run(command, cwd=home, env=environment, capture_output=True, text=True)
        assert done.returncode == status, done.stderr
        return done.stdout

    return run


@pytest.mark.parametrize("name", SAMPLES)
def test_solve_check_and_plot_know_an_installed_kind(name, bpc, examples, tmp_path):
    pytest.importorskip("matplotlib")
    options, optimum = SAMPLES[name]
    sample, best, plot = examples / f"formats/{name}.txt", tmp_path / "a.sol", tmp_path / "a.svg"
    result = json.loads(bpc("solve", sample, *options, "--json", "--output", best, "--plot", plot))
    assert (result["status"], result["objective"]) == ("optimal", pytest.approx(optimum, abs=1e-3))
    assert "<svg" in plot.read_text()
    assert str(optimum) in bpc("check", sample, best, *options)
    first = best.read_text().splitlines()[0]
    best.write_text(f"{first}\n{first.replace('#1', '#2')}\n")
    assert "2 times" in bpc("check", sample, best, *options, status=3)


def test_bench_and_report_know_installed_kinds(bpc, examples, tmp_path):
    samples, results = [examples / f"formats/{name}.txt" for name in SAMPLES], tmp_path / "r.jsonl"
    bpc("bench", *samples, "--results", results, "--quiet")
    records = [json.loads(line) for line in results.read_text().splitlines()]
    assert [record["status"] for record in records] == ["optimal"] * 3
    assert "| default | 3 | 3 | 0 | 0 |" in bpc("report", results)


def test_a_script_is_the_command_with_its_kind(examples):
    command = [sys.executable, "orienteering.py", "formats/orienteering.txt"]
    output = subprocess.run(command, cwd=examples, capture_output=True, text=True).stdout
    assert "the score gained is 100" in output


@pytest.mark.parametrize("name", SAMPLES)
def test_an_example_is_short_and_uses_the_public_face(name, examples):
    lines = (examples / f"{name.replace('-', '_')}.py").read_text().splitlines()
    ours = ("bpc", "pricing", "master")
    homes = {line.split()[1] for line in lines if line.startswith(("from ", "import "))}
    homes = {home for home in homes if home.startswith(ours)}
    assert len(lines) <= 150
    assert {home for home in homes if not home.startswith("bpc.framework")} == {"pricing"}
