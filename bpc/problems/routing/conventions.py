"""What a reader knows of a problem beyond its rules: how its solutions are written."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Conventions:
    """None of this changes which routes are valid, or what they cost.

    Attributes
    ----------
    vehicles
        The type of each vehicle, where route k of a `.sol` file belongs to vehicle k.
    ids
        What the file calls each node, by which a tour lists them.
    cost_scale, rounds_legs
        Published costs are so many times ours, perhaps with each leg rounded on that scale.
    from_tables
        Distances are then kilometres, and times are minutes since midnight.
    has_speed
        If not, the travel times mean nothing.
    load_names
        Those of the kinds of load.
    """

    vehicles: tuple[str, ...] = ()
    ids: tuple[int, ...] = ()
    cost_scale: float = 1.0
    rounds_legs: bool = False
    from_tables: bool = False
    has_speed: bool = True
    load_names: tuple[str, ...] = ()
