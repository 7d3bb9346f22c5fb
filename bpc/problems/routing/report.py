"""The conventions under which a problem is solved, in words. Every run states them."""

from bpc.problems import Problem, RoutingProblem, TampingProblem, TwoEchelonProblem, VehicleType
from bpc.result import plain


def rules(problem: Problem) -> dict[str, str]:
    """Return the rounding and the fleet rule of a problem, as keys of a JSON result."""
    if isinstance(problem, TampingProblem):
        bound = "at most" if problem.allow_idle else "exactly"
        return {"rounding": "none", "fleet": f"{bound} {counted(len(problem.machines), 'machine')}"}
    if isinstance(problem, TwoEchelonProblem):
        return {"rounding": problem.rounding, "fleet": _two_echelon_rule(problem)}
    return {"rounding": problem.rounding, "fleet": _fleet_rule(problem)}


def counted(count: int, noun: str) -> str:
    """Return "1 job" or "2 jobs"."""
    return f"{count} {noun}{'' if count == 1 else 's'}"


def vehicle_count(kind: VehicleType) -> str:
    """Say how many vehicles of a type may drive."""
    least, most = kind.min_count, kind.max_count
    if most is None:
        return f"at least {least}" if least else "any number"
    if least == most:
        return f"exactly {most}"
    return f"{least} to {most}" if least else f"at most {most}"


def _two_echelon_rule(problem: TwoEchelonProblem) -> str:
    parts = [
        f"any number of {noun}s" if most is None else f"at most {counted(most, noun)}"
        for noun, most in (("truck", problem.max_trucks), ("vehicle", problem.max_vehicles))
    ]
    first, *others = set(problem.satellite_vehicles)
    if others:
        parts.append("each satellite with its own count")
    elif first is not None:
        parts.append(f"at most {first} at a satellite")
    return ", ".join(parts)


def _fleet_rule(problem: RoutingProblem) -> str:
    parts, fleet = [], problem.fleet
    if problem.vehicles is not None:
        parts.append(f"exactly {counted(problem.vehicles, 'vehicle')}")
    elif problem.max_vehicles is not None:
        parts.append(f"at most {counted(problem.max_vehicles, 'vehicle')}")
    counts = {vehicle_count(kind) for kind in fleet}
    by_depot = len(fleet) == len({kind.depot for kind in fleet})
    groups = counted(len(fleet), "depot" if by_depot else "type")
    if len(counts) > 1:
        parts.append(f"each of {groups} has its own count")
    elif len(fleet) > 1:
        parts.append(f"{counts.pop()} {'at' if by_depot else 'of'} each of {groups}")
    elif counts != {"any number"}:
        parts.append(f"{counts.pop()} of one type")
    parts = parts or ["any number of vehicles"]
    if problem.multi_trip:
        parts.append("each with any number of trips")
    if problem.fewest_vehicles:
        parts.append("as few as possible")
    if len(costs := {kind.fixed_cost for kind in fleet}) == 1 and (cost := costs.pop()):
        parts.append(f"each at a cost of {plain(cost)}")
    return ", ".join(parts)
