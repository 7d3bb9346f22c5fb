"""Published files read, and published solutions cost what is stated."""

import json

import pytest

import bpc
from bpc.problems.routing.report import describe


@pytest.mark.parametrize(
    ("pattern", "rounding"),
    [
        ("mdvrp/p*", "none"),
        ("hfvrp/*.txt", "none"),
        ("vrpb/GJB/*.csv", "none"),
        ("vrpb/GJB-txt/[A-N]*.txt", "none"),
        ("vrpb/TV/*.csv", "nearest"),
        ("pdptw/ropke-cordeau/*.txt", "none"),
        ("atsp/*.atsp", "none"),
    ],
)
def test_every_file_reads(instances, pattern, rounding):
    assert {describe(bpc.read(path)).rounding for path in instances.glob(pattern)} == {rounding}


def test_li_and_lim_solutions(instances):
    folder = instances / "pdptw" / "lilim100"
    for name, best in json.loads((folder / "BKS.json").read_text()).items():
        if (folder / f"{name}.txt").exists():
            problem = bpc.read(folder / f"{name}.txt")
            verdict = bpc.check(problem, bpc.read_solution(folder / f"{name}.sol", problem))
            assert (verdict.violations, len(verdict.routes)) == ((), best["solved_with_vehicles"])
            assert verdict.cost == pytest.approx(best["best_known_cost"], abs=0.01), name


def test_best_known_tours_with_time_windows(instances):
    checked = 0
    for table in (instances / "tsptw" / "best_known").iterdir():
        rows = [line.partition("#")[0].split() for line in table.read_text().splitlines()]
        for name, cost, _, *visits in filter(None, rows):
            if (path := instances / "tsptw" / table.stem / name).exists():
                verdict = bpc.check(bpc.read(path), [bpc.Route("default", list(map(int, visits)))])
                assert verdict.valid, path
                assert verdict.cost == pytest.approx(float(cost), abs=0.01), path
                checked += 1
    assert checked > 300
