"""The map on a plan's page: the tracks, and on them the ways that the machines drive."""

from collections.abc import Iterator, Mapping
from itertools import pairwise

import numpy as np

from bpc.framework.drawing import colour, positions_from_costs, shown
from bpc.problems.tamping.plans.itinerary import Step
from bpc.problems.tamping.plans.text import markup_text
from bpc.problems.tamping.problem import TampingProblem
from bpc.problems.tamping.work import Machine

Points = dict[int, complex]  # in the picture

_WIDTH, _HEIGHT, _MARGIN = 1100, 760, 70
_LANE, _ALL_LANES = 3.5, 16.0  # machines that share a track are drawn side by side
_LETTER, _LINE = 6.2, 12  # about the size of a label's letter


def map_of(problem: TampingProblem, steps: Mapping[Machine, list[Step]]) -> str:
    """Return a key and an SVG picture."""
    points, height = _points(problem)
    tracks = problem.railway.tracks if problem.railway else {}
    shapes = [
        _line([points[tail], points[head]], "#dddddd", 9)
        for tail, head in {tuple(sorted(ends)) for ends in tracks}
        if tail in points and head in points
    ]
    lane = min(_LANE, _ALL_LANES / len(steps))
    for k, own in enumerate(steps.values()):
        offset = lane * (k - (len(steps) - 1) / 2)
        for tail, head in sorted(_driven(problem, own, points)):
            if step := points[head] - points[tail]:
                aside = 1j * offset * step / abs(step)
                shapes.append(_line([points[tail] + aside, points[head] + aside], colour(k), 2.5))
    shapes += _places(problem, steps, points)

    names = (
        f'<span style="color:{colour(k)}">━ {markup_text(m.name)}</span>'
        for k, m in enumerate(steps)
    )
    remark = "Squares are depots, dots are jobs, and a cross is a job left undone."
    if not problem.railway:
        remark += " Trips are straight lines, as the tracks are not known."
    if problem.coordinates is None:
        remark += " Positions are estimated from the travel costs."
    picture = f'<svg viewBox="0 0 {_WIDTH} {height:.0f}" role="img">\n' + "\n".join(shapes)
    return f'<p class="key">{"".join(names)}{remark}</p>{picture}</svg>'


def _points(problem: TampingProblem) -> tuple[Points, float]:
    """Return the points whose position is known, and the height of the picture."""
    given = problem.coordinates
    rows = positions_from_costs(problem.travel_cost) if given is None else given
    known = dict(enumerate(map(tuple, rows)))
    if problem.railway and given is not None:
        known |= problem.railway.junctions
    values = np.array(list(known.values())) * (1, -1)
    values -= (values.min(axis=0) + values.max(axis=0)) / 2
    values /= (np.ptp(values, axis=0) / (_WIDTH - 2 * _MARGIN, _HEIGHT - _MARGIN)).max() or 1
    height = float(np.ptp(values[:, 1])) + _MARGIN
    values += _WIDTH / 2, height / 2
    return {key: complex(*value) for key, value in zip(known, values, strict=True)}, height


def _driven(problem: TampingProblem, steps: list[Step], points: Points) -> set[tuple[int, int]]:
    """Return the stretches that a machine drives in either direction."""
    stretches = set()
    for step in steps:
        ends = step.origin, step.location
        way = problem.railway.way(*ends) if problem.railway else ends
        stretches |= {(min(own), max(own)) for own in pairwise(p for p in way if p in points)}
    return stretches


def _line(points: list[complex], shade: str, width: float) -> str:
    path = " ".join(f"{point.real:.1f},{point.imag:.1f}" for point in points)
    return f'<polyline points="{path}" stroke="{shade}" stroke-width="{width}"/>'


def _places(
    problem: TampingProblem, steps: Mapping[Machine, list[Step]], points: Points
) -> Iterator[str]:
    shades = {s.location: colour(k) for k, own in enumerate(steps.values()) for s in own if s.job}
    jobs: dict[int, list[str]] = {}
    for job in sorted(problem.jobs, key=lambda job: -job.cost_per_day):  # labelled first
        jobs.setdefault(job.location, []).append(job.name)
    depots = dict.fromkeys(end for machine in steps for end in (machine.start, machine.end))
    for location in depots:
        x, y = points[location].real - 7, points[location].imag - 7
        yield f'<rect x="{x:.1f}" y="{y:.1f}" width="14" height="14" fill="white" stroke="black"/>'
    for location, names in jobs.items():
        at = points[location]
        if location not in shades:
            yield from (_line([at - arm, at + arm], "black", 2) for arm in (5 + 5j, 5 - 5j))
            continue
        yield (
            f'<circle cx="{at.real:.1f}" cy="{at.imag:.1f}" r="5.5" fill="{shades[location]}" '
            f'stroke="white"><title>{markup_text(", ".join(names))}</title></circle>'
        )
    taken: list[tuple[complex, float]] = []
    for location in depots | dict.fromkeys(jobs):
        place = [shown(problem.place(location), 20)] if problem.railway else []
        names = jobs.get(location, [])
        listed = [shown(name, 14) for name in names[:2]] + [f"+{len(names) - 2}"] * (len(names) > 2)
        if text := ": ".join([*place, ", ".join(listed)] if listed else place):
            yield _label(text, points[location], taken)


def _label(text: str, point: complex, taken: list[tuple[complex, float]]) -> str:
    """Put a text at the first corner of a point where it covers no other, or leave it out."""
    width = _LETTER * len(text)
    for corner in (9 - 8j, 9 + 17j, -9 - width - 8j, -9 - width + 17j):
        at = point + corner
        is_free = all(
            abs((at - other).imag) > _LINE or not -width < (at - other).real < length
            for other, length in taken
        )
        if is_free and 0 <= at.real <= _WIDTH - width:
            taken.append((at, width))
            return f'<text x="{at.real:.1f}" y="{at.imag:.1f}">{markup_text(text)}</text>'
    return ""
