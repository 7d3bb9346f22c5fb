import sys
from xml.etree import ElementTree

import numpy as np
import pytest

from bpc import Job, Machine, RoutingProblem, TampingProblem
from bpc.drawing.positions import positions_from_costs
from bpc.errors import InputError
from bpc.plots import plot_bounds, plot_routes, plot_schedule, plot_tree, save_plot
from bpc.result import Result, Route, TreeNode
from bpc.solutions import check

Figure = pytest.importorskip("matplotlib.figure").Figure
pytestmark = pytest.mark.filterwarnings("error")

POINTS = np.array([[0, 0], [30, 0], [30, 40]])
COST = [[0, 30, 50], [30, 0, 40], [50, 40, 0]]


def solved(problem, *routes):
    cost = check(problem, routes).cost if routes else None
    status = "feasible" if routes else "unknown"
    return problem, Result(problem.name, status, None, cost, 0, None, 0, 0, routes)


def tamping(name="A", coordinates=POINTS):
    jobs = [Job(name, 1, 360, 5), Job("B", 2, 120, 0)]
    machines = [Machine(name, 0, 1), Machine("spare", 0, 0)]
    problem = TampingProblem(
        jobs, machines, COST, COST, coordinates=coordinates, allow_idle=True, name=name
    )
    return solved(problem, Route(name, [name, "B"]))


def svg_texts(path):
    return [node.text for node in ElementTree.parse(path).findall(".//{*}text")]


def test_bars_and_trips_are_at_their_day_and_time():
    axes = Figure().subplots()
    assert plot_schedule(*tamping(), axes) is axes
    trips, bars = axes.collections
    boxes = [path.get_extents() for path in bars.get_paths()]
    assert [(b.x0 * 480, b.x1 * 480, round((b.y0 + b.y1) / 2)) for b in boxes] == [
        (0, 360, 1),
        (0, 120, 2),
    ]
    minutes = np.array(trips.get_segments()) * (480, 1)
    assert np.allclose(minutes, [[(360, 1), (400, 1)], [(120, 2), (160, 2)]])
    assert "idle" in [text.get_text() for text in axes.texts]


def test_the_map_follows_the_route_from_start_to_end():
    axes = Figure().subplots()
    assert plot_routes(*tamping(), axes) is axes
    lines = [line.get_xydata().tolist() for line in axes.lines]
    assert lines == [POINTS[path].tolist() for path in ([1, 2], [0, 1], [2, 1])]


@pytest.mark.parametrize(
    ("suffix", "start"), [("PNG", b"\x89PNG"), ("pdf", b"%PDF"), ("jpg", b"\xff\xd8")]
)
def test_formats(tmp_path, suffix, start):
    problem = RoutingProblem(COST, coordinates=POINTS)
    save_plot(*solved(problem, Route("default", [2, 1])), tmp_path / f"map.{suffix}")
    assert (tmp_path / f"map.{suffix}").read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("name", "drawn"), [(r"_$\bad{$<b>", r"_$\bad{$<b>"), ("線\x1b[0m", "線\ufffd[0m")]
)
def test_names_stay_text(tmp_path, name, drawn):
    save_plot(*tamping(name), tmp_path / "plan.svg")
    # The title, the chart's column and bar, and the map's label and legend.
    assert sum(drawn in text for text in svg_texts(tmp_path / "plan.svg")) == 5


def test_a_map_without_coordinates_says_so(tmp_path):
    save_plot(*tamping(coordinates=None), tmp_path / "plan.svg")
    assert any("Schematic" in text for text in svg_texts(tmp_path / "plan.svg"))


@pytest.mark.parametrize("problem", [tamping()[0], RoutingProblem([[0]])])
def test_no_solution(tmp_path, problem):
    save_plot(*solved(problem), tmp_path / "plan.svg")
    assert any("no solution" in text for text in svg_texts(tmp_path / "plan.svg"))


@pytest.mark.parametrize("scale", [(1, 1), (1, 0), (0, 0)])
@pytest.mark.parametrize("size", [1, 2, 300])
def test_positions_recover_distances_in_the_plane(size, scale):
    def distances(points):
        return np.linalg.norm(points[:, None] - points, axis=2)

    cost = distances(np.random.default_rng(0).random((size, 2)) * scale)
    assert np.allclose(distances(positions_from_costs(cost)), cost, atol=1e-6)


def test_refusals(tmp_path, monkeypatch):
    problem, result = tamping()
    with pytest.raises(InputError, match="must end in"):
        save_plot(problem, result, tmp_path / "plan.doc")
    with pytest.raises(InputError, match="no folder"):
        save_plot(problem, result, tmp_path / "absent" / "plan.png")
    with pytest.raises(InputError, match="not a solution of this problem"):
        save_plot(tamping("other")[0], result, tmp_path / "plan.png")
    with pytest.raises(InputError, match="only a tamping plan"):
        plot_schedule(RoutingProblem(COST), result)
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(InputError, match=r"bpc-routing\[plot\]"):
        save_plot(problem, result, tmp_path / "plan.png")


def test_the_map_follows_depots_open_routes_and_skipped_customers():
    points = np.array([[0, 0], [1, 5], [2, 6], [3, 7], [9, 9]])
    distance = np.abs(points[:, None] - points).sum(axis=2)
    problem = RoutingProblem(distance, coordinates=points, depots=2, open_routes=True, penalty=1)
    axes = plot_routes(*solved(problem, Route("depot 4", [3, 1])), Figure().subplots())
    lines = [line.get_xydata().tolist() for line in axes.lines]
    assert lines == [points[path].tolist() for path in ([3, 1], [4, 3])]
    legend = [text.get_text() for text in axes.get_legend().get_texts()]
    assert legend == ["1: depot 4", "depot", "not served"]


def test_bounds_run_on_to_the_end_of_the_solve():
    history = ((0.1, None, 10), (1, 120, 95))
    result = Result("", "feasible", "gap", 101, 100, 95, 3, 4, (), history=history)
    axes = plot_bounds(result, Figure().subplots())
    bound, cost = (line.get_xydata().tolist() for line in axes.lines)
    assert (bound, cost[1:]) == ([[0.1, 10], [1, 95], [4, 100]], [[1, 120], [4, 101]])
    assert 90 < axes.get_ylim()[0] < 95


def test_a_parent_stands_above_its_children():
    shape = [(None, "branched"), (0, "closed"), (0, "branched"), (2, "open"), (2, "closed")]
    tree = [
        TreeNode(number, parent, 5.0, outcome) for number, (parent, outcome) in enumerate(shape)
    ]
    result = Result("", "feasible", "gap", 9, 5, 5, 4, 1, (), tree=tree)
    _, *kinds = plot_tree(result, Figure().subplots()).collections
    branched, closed, left_open = (points.get_offsets().tolist() for points in kinds)
    assert (branched, closed, left_open) == ([[0.75, 0], [1.5, 1]], [[0, 1], [2, 2]], [[1, 2]])


@pytest.mark.parametrize("kind", ["schedule", "bounds", "tree"])
def test_each_kind_is_drawn_without_a_solution(tmp_path, kind):
    save_plot(*solved(tamping()[0]), tmp_path / "plan.svg", kind)
    assert any("no solution" in text for text in svg_texts(tmp_path / "plan.svg"))


def test_a_notebook_shows_names_as_text():
    html = tamping("<img src=x>&")[1]._repr_html_()
    assert "<img src=x>& → B" in [cell.text for cell in ElementTree.fromstring(html).iter("td")]


def test_the_trips_of_one_vehicle_share_a_colour():
    problem = RoutingProblem(COST, multi_trip=True, max_vehicles=1, max_duration=160)
    trips = [Route("vehicle 1", [customer]) for customer in (1, 2)]
    axes = plot_routes(*solved(problem, *trips), Figure().subplots())
    assert len({line.get_color() for line in axes.lines}) == 1


def test_a_missing_arc_is_as_long_as_the_way_round():
    line = np.abs(np.arange(5.0)[:, None] - np.arange(5))
    points = positions_from_costs(np.where(line > 1, np.inf, line))
    assert np.allclose(np.linalg.norm(points[:, None] - points, axis=2), line)


def test_places_that_no_arc_joins_are_drawn_apart():
    points = positions_from_costs(np.where(np.eye(3), 0, np.inf))
    assert np.allclose(np.linalg.norm(points[:, None] - points, axis=2), 1 - np.eye(3))


def test_missing_arcs_and_unix_times_are_drawn(tmp_path):
    cost = [[0, 30, np.inf], [np.inf, 0, 40], [50, np.inf, 0]]
    windows = [[1_800_000_000_001, np.inf]] * 3
    timed = RoutingProblem(cost, time_windows=windows, objective="cumulative", vehicles=1)
    works = TampingProblem(tamping()[0].jobs, [Machine("M", 0, 0)], cost, cost)
    for case, title in [
        (solved(timed, Route("default", [1, 2])), "cost 3,600,000,000,102,"),
        (solved(works, Route("M", ["A", "B"])), "cost 125,"),
    ]:
        save_plot(*case, tmp_path / "plan.svg")
        assert any(text.startswith(title) for text in svg_texts(tmp_path / "plan.svg"))
