"""DataFrames and Series, and what their labels mean."""

import re
from math import inf

import numpy as np
import pytest

import bpc
from bpc import InputError, Job, Machine, Request, RoutingProblem, TampingProblem, VehicleType

pd = pytest.importorskip("pandas")

DISTANCE = [[0, 2, 7], [3, 0, 4], [6, 5, 0]]
WINDOWS = [[0, 99], [1, 50], [2, 60]]
NAMES, OTHER_ORDER = ["yard", "mill", "farm"], ["farm", "yard", "mill"]


def labelled(names=NAMES):
    return pd.DataFrame(DISTANCE, index=names, columns=names)


@pytest.mark.parametrize("index", [None, NAMES, [10, 30, 20], [5, 5, 5], [(1, 2), (1, 3), (2, 2)]])
@pytest.mark.parametrize("dtype", ["int64", "Int64", "Float64", "object", "category"])
def test_any_type_and_any_index_will_do(dtype, index):
    def frame(values):
        return pd.DataFrame(values, index=index).astype(dtype)

    problem = RoutingProblem(
        frame(DISTANCE),
        travel_time=frame(DISTANCE),
        demand=frame([0, 1, 2])[0],
        service_time=frame([0, 3, 4]),
        time_windows=frame(WINDOWS),
        coordinates=frame(WINDOWS),
        backhauls=frame([2, 2, 2])[0],
    )
    assert problem.distance.tolist() == problem.travel_time.tolist() == DISTANCE
    assert problem.time_windows.tolist() == problem.coordinates.tolist() == WINDOWS
    assert (problem.demand.tolist(), problem.service_time.tolist()) == ([0, 1, 2], [0, 3, 4])
    assert problem.backhauls == {2}


def test_columns_are_put_in_the_order_of_the_rows():
    from_csv = pd.DataFrame(DISTANCE, columns=["0", "1", "2"])[["2", "0", "1"]]
    for frame in (labelled()[OTHER_ORDER], pd.DataFrame(DISTANCE)[[1, 2, 0]], from_csv):
        problem = RoutingProblem(frame)
        assert (problem.distance.tolist(), problem.notes) == (DISTANCE, ())


@pytest.mark.parametrize(
    ("names", "order"), [(NAMES, OTHER_ORDER), ([7, 9, 8], [9, 8, 7]), ([2, 0, 1], [0, 1, 2])]
)
def test_values_are_put_in_the_order_of_the_labelled_matrix(names, order):
    table = pd.DataFrame(WINDOWS, index=names, columns=["a", "b"]).loc[order]
    problem = RoutingProblem(
        labelled(names),
        travel_time=labelled(names).loc[order, order[::-1]],
        time_windows=table,
        coordinates=table,
        demand=table.a,
        service_time=table[["a"]],
        weight=table.a,
        penalty=table.a,
        lateness_cost=table.b.drop(names[:2]),
        objective="cumulative",
        vehicles=1,
    )
    assert problem.travel_time.tolist() == DISTANCE
    assert problem.time_windows.tolist() == problem.coordinates.tolist() == WINDOWS
    for values in (problem.demand, problem.service_time, problem.weight):
        assert values.tolist() == [0, 1, 2]
    assert (problem.penalty, problem.lateness_cost) == ({1: 1, 2: 2}, {2: 60})
    assert ["rows count from 0" in note for note in problem.notes] == [True] * (names != NAMES)


def test_a_header_alone_labels_a_matrix():
    demand = pd.Series([2, 0, 1], OTHER_ORDER)
    problem = RoutingProblem(pd.DataFrame(DISTANCE, columns=NAMES), demand=demand)
    assert problem.demand.tolist() == [0, 1, 2]


@pytest.mark.parametrize(
    ("distance", "index", "others", "note"),
    [
        (DISTANCE, [2, 0, 1], {}, "demand is read by position, .*sort_index"),
        (pd.DataFrame(DISTANCE), [0, 2, 1], {}, "demand is read by position, .*sort_index"),
        (labelled(), ["yard", "farm", "inn"], {}, "'farm' in another place than distance"),
        (DISTANCE, NAMES, {"service_time": pd.Series(0, OTHER_ORDER)}, "place than demand"),
        (DISTANCE, [1, 2, 3], {"penalty": pd.Series({2: 9})}, "penalty is read as the numbers"),
    ],
)
def test_a_note_says_where_position_and_label_disagree(distance, index, others, note):
    problem = RoutingProblem(distance, demand=pd.Series([0, 1, 2], index), **others)
    assert problem.demand.tolist() == [0, 1, 2]
    [written] = problem.notes
    assert re.search(note, written)


@pytest.mark.parametrize("index", [None, NAMES, [10, 30, 20]])
def test_an_index_that_contradicts_nothing_gets_no_note(index):
    values = pd.Series([0, 1, 2], index)
    assert RoutingProblem(DISTANCE, demand=values, service_time=values).notes == ()


@pytest.mark.parametrize(
    "penalty",
    [pd.Series([9, 8], [2, 1]), pd.Series([0, 8, 9]), pd.Series([None, 8, 9], dtype="Int64")],
)
@pytest.mark.parametrize("distance", [DISTANCE, labelled()])
def test_a_series_of_prices_goes_by_its_index(distance, penalty):
    assert RoutingProblem(distance, penalty=penalty).penalty == {1: 8, 2: 9}


def test_several_windows_may_be_a_series_of_lists_or_a_row_for_each():
    rows = pd.DataFrame([[8, 9], [1, 2]], index=["farm", "farm"])
    for several in (rows, pd.Series({"farm": [(8, 9), (1, 2)]}), pd.Series({2: rows.to_numpy()})):
        problem = RoutingProblem(labelled(), time_windows=WINDOWS, several_windows=several)
        assert problem.several_windows == {2: ((1, 2), (8, 9))}


def test_the_rows_of_a_frame_are_vehicle_types_and_requests():
    kinds = pd.DataFrame({"capacity": [4, None], "max_count": [None, 2]}, index=["van", "truck"])
    requests = pd.DataFrame({"delivery": [1], "pickup": [2], "load": [0.5]})
    problem = RoutingProblem(DISTANCE, vehicle_types=kinds.convert_dtypes(), requests=requests)
    assert problem.fleet == (VehicleType("van", capacity=4), VehicleType("truck", max_count=2))
    assert problem.requests == (Request(2, 1, 0.5),)


def test_a_tamping_problem_may_be_all_frames():
    jobs = pd.DataFrame(
        {"name": ["J"], "location": 2, "duration": pd.Timedelta("2h"), "cost_per_day": 5}
    )
    problem = TampingProblem(
        jobs,
        pd.Series([Machine("M", 0, 1)]),
        labelled(),
        labelled().loc[OTHER_ORDER] * pd.Timedelta("1min"),
        coordinates=pd.DataFrame(WINDOWS, index=NAMES).loc[OTHER_ORDER],
    )
    assert (problem.jobs, problem.machines) == ((Job("J", 2, 120, 5),), (Machine("M", 0, 1),))
    assert (problem.travel_time.tolist(), problem.coordinates.tolist()) == (DISTANCE, WINDOWS)


def test_two_echelons_go_by_labels_too():
    names = [4, 3, 2, 1]
    problem = bpc.TwoEchelonProblem(
        pd.DataFrame(np.arange(16).reshape(4, 4), index=names, columns=names)[names[::-1]],
        satellites=2,
        demand=pd.Series([0, 0, 5, 0], names[::-1]),
        satellite_capacity=pd.Series({1: inf, 2: 6}, dtype="Float64"),
        handling_cost=pd.Series([0.5, 2]),
    )
    assert problem.distance[1].tolist() == [4, 0, 6, 7]
    assert problem.demand.tolist() == [0, 5, 0, 0]
    assert (problem.satellite_capacity, problem.handling_cost) == ((6, None), (0.5, 2))
    assert len(problem.notes) == 1


def test_a_pivot_without_a_diagonal_will_do():
    frame = labelled().astype("Int64").mask(np.eye(3, dtype=bool))
    assert RoutingProblem(frame).distance.tolist() == DISTANCE


@pytest.mark.parametrize("zone", [None, "Europe/Berlin"])
@pytest.mark.parametrize("dtype", [None, object, "category"])
def test_times_of_pandas_become_seconds(zone, dtype):
    opens = pd.Series(
        pd.date_range("2027-01-15 08:00:00.5", periods=3, freq="h", tz=zone, unit="ns")
    )
    windows = pd.DataFrame({"opens": opens, "closes": opens + pd.Timedelta("1min")})
    service = pd.to_timedelta(pd.Series([0, 10, 15]), unit="min")
    problem = RoutingProblem(
        DISTANCE,
        travel_time=labelled() * pd.Timedelta("1s"),
        service_time=service.astype(dtype or service.dtype),
        time_windows=windows.astype(dtype or opens.dtype),
        max_duration=pd.Timedelta(seconds=7, nanoseconds=1),
    )
    first = 1_800_000_000.5 - (3600 if zone else 0)
    assert problem.time_windows.tolist() == [[first + t, first + t + 60] for t in (0, 3600, 7200)]
    assert (problem.service_time.tolist(), problem.max_duration) == ([0, 600, 900], 7.000000001)
    assert problem.travel_time.tolist() == DISTANCE


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"distance": labelled().astype("Int64").replace(7, pd.NA)}, r"\[0\]\[2\] .* no arc"),
        ({"distance": labelled().set_axis(["mill", "yard", "inn"], axis=1)}, "'mill' in different"),
        ({"distance": labelled().reset_index()}, r"distance\[0\] must have 3 entries, but has 4"),
        ({"demand": pd.Series([0, None, 1], dtype="Int64")}, r"demand\[1\] .* missing"),
        ({"demand": pd.Series([False, True, True])}, r"demand\[0\] must be a number"),
        ({"demand": pd.Series([0, 1], NAMES[:2])}, r"demand must have shape \(3,\)"),
        ({"service_time": pd.to_timedelta([0, None, 1])}, r"service_time\[1\] .* missing"),
        ({"max_duration": pd.NaT}, "max_duration must be a number, not NaT$"),
        ({"capacity": pd.NA}, "capacity must be a number"),
        ({"backhauls": pd.DataFrame({1: [2], 2: [2]})}, "backhauls must be a list"),
        ({"penalty": pd.Series([0, 5])}, "penalty: a customer must be .* at least 1, not 0"),
        ({"penalty": pd.Series([4, 5, 6])}, "penalty: a customer must be .* at least 1, not 0"),
        ({"penalty": pd.Series([4, 5], [1, 1])}, "its index has 1 more than once"),
        ({"penalty": pd.Series({"inn": 4})}, "'inn', which is neither"),
        ({"distance": labelled([2, 3, 4]), "penalty": pd.Series({1: 4, 2: 4})}, "give a dict"),
        ({"requests": pd.DataFrame({"pickup": [1]})}, "lacks the column 'delivery'"),
        ({"requests": pd.DataFrame({"pickup": [None], "delivery": 1})}, r"requests\[0\]: the pick"),
        ({"vehicle_types": pd.DataFrame({"name": ["a"], "Capacity": 1})}, "unknown column 'Capa"),
    ],
)
def test_what_cannot_be_read_for_sure_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        RoutingProblem(**{"distance": labelled()} | change)
