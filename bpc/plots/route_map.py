"""The map of the routes."""

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bpc.plots.positions import positions_from_costs
from bpc.plots.style import GREY, colour, literal_legend, new_axes, priced_routes, shown
from bpc.problems import Problem, RoutingProblem, TampingProblem, TwoEchelonProblem
from bpc.problems.two_echelon.picture import draw_trucks
from bpc.problems.two_echelon.problem import TRUCK
from bpc.result import Result, Route

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MAX_LABELLED_STOPS = 150
_MAX_LEGEND_ROUTES = 12


class _Tour(NamedTuple):
    label: str
    colour: str
    start: int
    stops: list[int]
    end: int | None  # an open route has none


class _Scene(NamedTuple):
    tours: list[_Tour]
    depots: list[int]
    names: dict[int, list[str]]  # of the jobs or the customer at each location
    marked: set[int]  # locations that are drawn with a ring
    mark: str  # what the ring means
    base: str = "depot"  # what the depots are called

    @property
    def skipped(self) -> set[int]:
        """The locations that a solution leaves out."""
        served = {stop for tour in self.tours for stop in tour.stops}
        return self.names.keys() - served if self.tours else set()


def plot_routes(problem: Problem, result: Result, axes: "Axes | None" = None) -> "Axes":
    """Draw the routes on a map, and return the axes (new ones, unless given).

    Legs are straight lines; those from and to a depot are dashed. A problem without coordinates
    gets a schematic map, laid out from its travel costs.

    Raises
    ------
    InputError
        If the routes are not a valid solution of the problem.
    """
    routes = priced_routes(problem, result)
    axes = axes or new_axes()
    if isinstance(problem, TampingProblem):
        scene, cost = _tamping_scene(problem, routes), problem.travel_cost
    elif isinstance(problem, TwoEchelonProblem):
        small = tuple(route for route in routes if route.vehicle != TRUCK)
        sites = list(problem.satellite_nodes.values())
        scene = _routing_scene(problem.second_level, small)._replace(depots=sites, base="satellite")
        cost = problem.distance
    else:
        scene, cost = _routing_scene(problem, routes), problem.distance
    points = problem.coordinates
    if points is None:
        points = positions_from_costs(cost)
        axes.set(xticks=[], yticks=[], xlabel="Schematic: positions estimated from travel costs")
    for tour in scene.tours:
        _draw_tour(axes, points, tour, detailed=len(scene.names) <= _MAX_LABELLED_STOPS)
    _draw_stops(axes, points, scene)
    if isinstance(problem, TwoEchelonProblem):
        _draw_legend(axes, scene, *draw_trucks(axes, points, problem, routes))
    else:
        _draw_legend(axes, scene)
    axes.margins(0.08)
    axes.set_aspect("equal", adjustable="datalim")
    axes.tick_params(labelsize=8, colors=GREY)
    axes.spines[:].set_color("#cccccc")
    return axes


def _tamping_scene(problem: TampingProblem, routes: tuple[Route, ...]) -> _Scene:
    locations = {job.name: job.location for job in problem.jobs}
    visits = {route.vehicle: [locations[name] for name in route.visits] for route in routes}
    tours = [
        _Tour(machine.name, colour(index), machine.start, visits[machine.name], machine.end)
        for index, machine in enumerate(problem.machines)
        if machine.name in visits
    ]
    names: dict[int, list[str]] = {}
    for job in sorted(problem.jobs, key=lambda job: -job.cost_per_day):  # labelled first
        names.setdefault(job.location, []).append(job.name)
    depots = {depot for machine in problem.machines for depot in (machine.start, machine.end)}
    urgent = {job.location for job in problem.jobs if job.cost_per_day}
    return _Scene(tours, sorted(depots), names, urgent, "customer cost")


def _routing_scene(problem: RoutingProblem, routes: tuple[Route, ...]) -> _Scene:
    kinds = {kind.name: (index, kind.depot) for index, kind in enumerate(problem.fleet)}
    if problem.multi_trip:
        vehicles = dict.fromkeys(route.vehicle for route in routes)
        kinds = {name: (index, 0) for index, name in enumerate(vehicles)}
    # A trip's colour tells its vehicle; where there are too many routes to name, its type.
    by_kind = problem.multi_trip or (len(kinds) > 1 and len(routes) > _MAX_LEGEND_ROUTES)
    tours = []
    for number, route in enumerate(routes):
        index, depot = kinds[route.vehicle]
        label = f"route {number + 1}" if len(kinds) == 1 else f"{number + 1}: {route.vehicle}"
        label, shade = (route.vehicle, index) if by_kind else (label, number)
        end = None if problem.open_routes else depot
        tours.append(_Tour(label, colour(shade), depot, list(route.visits), end))
    names = {customer: [str(customer)] for customer in range(1, problem.customers + 1)}
    pickups = {request.pickup for request in problem.requests}
    marked = (pickups, "pickup") if pickups else (set(problem.backhauls), "backhaul")
    return _Scene(tours, list(problem.depot_nodes), names, *marked)


def _draw_tour(axes: "Axes", points: NDArray[np.float64], tour: _Tour, *, detailed: bool) -> None:
    path = points[[tour.start, *tour.stops, *([] if tour.end is None else [tour.end])]]
    axes.plot(*points[tour.stops].T, color=tour.colour, linewidth=1.4 if detailed else 0.8)
    for leg in [path[:2]] if tour.end is None else [path[:2], path[-2:]]:
        axes.plot(*leg.T, "--", color=tour.colour, linewidth=1 if detailed else 0.4, alpha=0.7)
    steps = np.diff(path, axis=0)
    lengths = np.hypot(*steps.T)
    long = lengths > 0.08 * np.ptp(path, axis=0).max()  # an arrow would bury a short leg
    if detailed and long.any():
        # Off the middle, so that the arrows of a trip out and back do not cover each other.
        axes.quiver(
            *(path[:-1] + 0.6 * steps)[long].T,
            *(steps[long] / lengths[long, None]).T,
            color=tour.colour,
            angles="xy",
            pivot="mid",
            units="inches",
            scale_units="inches",
            scale=10,
            width=0.02,
            headwidth=4,
            headlength=5,
            headaxislength=4,
        )


def _draw_stops(axes: "Axes", points: NDArray[np.float64], scene: _Scene) -> None:
    from bpc.plots.labels import label_points

    count = len(scene.names)
    colours = {stop: tour.colour for tour in scene.tours for stop in tour.stops}
    area = float(np.clip(1500 / max(count, 1), 5, 30))
    skipped = scene.skipped
    dots = [stop for stop in scene.names if stop not in skipped]
    depots, stops = points[scene.depots], points[dots]
    if skipped:
        x, y = points[sorted(skipped)].T
        axes.scatter(x, y, s=area + 10, marker="x", c="black", zorder=4)
    axes.scatter(depots[:, 0], depots[:, 1], s=90, marker="s", c="white", edgecolors="k", zorder=3)
    axes.scatter(
        stops[:, 0],
        stops[:, 1],
        s=[2 * area if stop in scene.marked else area for stop in dots],
        c=[colours.get(stop, GREY) for stop in dots],
        edgecolors=["black" if stop in scene.marked else "none" for stop in dots],
        zorder=4,
    )
    if count <= _MAX_LABELLED_STOPS:
        limit = 16 if count <= 30 else 9
        labels = [
            (_caption(names, limit), tuple(points[stop])) for stop, names in scene.names.items()
        ]
        label_points(axes, labels, 9 if count <= 30 else 7)


def _caption(names: list[str], limit: int) -> str:
    if len(names) > 2:
        return f"{shown(names[0], limit)} +{len(names) - 1}"
    return ", ".join(shown(name, limit) for name in names)


def _draw_legend(axes: "Axes", scene: _Scene, *further: tuple[Any, str]) -> None:
    from matplotlib.lines import Line2D

    marker: dict[str, Any] = {"linestyle": "none", "markeredgecolor": "black"}
    lines = {tour.label: tour.colour for tour in scene.tours}
    lines = lines if len(lines) <= _MAX_LEGEND_ROUTES else {}
    entries = [(Line2D([], [], color=shade), label) for label, shade in lines.items()]
    entries.append((Line2D([], [], marker="s", color="white", **marker), scene.base))
    entries += further
    if scene.marked:
        entries.append((Line2D([], [], marker="o", color="#999999", **marker), scene.mark))
    if scene.skipped:
        entries.append((Line2D([], [], marker="x", **marker), "not served"))
    below = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "borderaxespad": 2.5}
    literal_legend(axes, entries, 20, ncols=len(entries) if len(entries) <= 6 else 5, **below)
