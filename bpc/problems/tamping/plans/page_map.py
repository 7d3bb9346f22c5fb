"""The map on a plan's page: the tracks, and on them the ways that the machines drive."""

from collections.abc import Container, Mapping
from itertools import pairwise

from bpc.framework.documents import PageMap
from bpc.framework.drawing import colour, positions_from_costs, shown
from bpc.problems.tamping.plans.itinerary import Step
from bpc.problems.tamping.problem import TampingProblem
from bpc.problems.tamping.work import Machine

_LANE, _ALL_LANES = 3.5, 16.0  # machines that share a track are drawn side by side


def map_of(problem: TampingProblem, steps: Mapping[Machine, list[Step]]) -> str:
    """Return the page's section."""
    given, railway = problem.coordinates, problem.railway
    rows = positions_from_costs(problem.travel_cost) if given is None else given
    junctions = railway.junctions if railway and given is not None else {}
    picture = PageMap({**dict(enumerate(rows.tolist())), **junctions})
    points = picture.points
    for tail, head in {tuple(sorted(ends)) for ends in (railway.tracks if railway else ())}:
        if tail in points and head in points:
            picture.line([points[tail], points[head]], "#dddddd", 9)
    lane = min(_LANE, _ALL_LANES / len(steps))
    for k, own in enumerate(steps.values()):
        offset = lane * (k - (len(steps) - 1) / 2)
        for tail, head in sorted(_driven(problem, own, points)):
            if step := points[head] - points[tail]:
                aside = 1j * offset * step / abs(step)
                picture.line([points[tail] + aside, points[head] + aside], colour(k), 2.5)
    _draw_places(problem, steps, picture)

    remark = "Squares are depots, dots are jobs, and a cross is a job left undone."
    if not railway:
        remark += " Trips are straight lines, as the tracks are not known."
    if given is None:
        remark += " Positions are estimated from the travel costs."
    return picture.section(((m.name, colour(k)) for k, m in enumerate(steps)), remark)


def _driven(
    problem: TampingProblem, steps: list[Step], points: Container[int]
) -> set[tuple[int, int]]:
    """Return the stretches that a machine drives in either direction."""
    stretches = set()
    for step in steps:
        ends = step.origin, step.location
        way = problem.railway.way(*ends) if problem.railway else ends
        stretches |= {(min(own), max(own)) for own in pairwise(p for p in way if p in points)}
    return stretches


def _draw_places(
    problem: TampingProblem, steps: Mapping[Machine, list[Step]], picture: PageMap
) -> None:
    shades = {s.location: colour(k) for k, own in enumerate(steps.values()) for s in own if s.job}
    jobs: dict[int, list[str]] = {}
    for job in sorted(problem.jobs, key=lambda job: -job.cost_per_day):  # labelled first
        jobs.setdefault(job.location, []).append(job.name)
    depots = dict.fromkeys(end for machine in steps for end in (machine.start, machine.end))
    for location in depots:
        picture.square(location)
    for location, names in jobs.items():
        picture.dot(location, shades.get(location), ", ".join(names))
    for location in depots | dict.fromkeys(jobs):
        place = [shown(problem.place(location), 20)] if problem.railway else []
        names = jobs.get(location, [])
        listed = [shown(name, 14) for name in names[:2]] + [f"+{len(names) - 2}"] * (len(names) > 2)
        if text := ": ".join([*place, ", ".join(listed)] if listed else place):
            picture.label(location, text)
