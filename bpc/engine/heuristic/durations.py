"""A `DurationLimit` on the first clock, priced from summaries and not arc by arc.

Take any part of a route, driven without waiting. Each of its windows is met if it sets out at some
times: from `EARLY` on it waits nowhere, and until `LATE` it misses nothing. So it lasts its `LEGS`
and, if the first comes after the second, their difference.
"""

import numpy as np
from numpy.typing import NDArray

from bpc.engine.formulation import Formulation
from pricing.duration import DurationLimit
from pricing.jit import inlined
from pricing.network import Floats, Resource

# Columns of a roster's `spans`, for the part up to a visit; add REST for the part from it on.
LEGS, EARLY, LATE, REST = range(4)
MOST, LAST_DEPARTURE, FIRST_RETURN = range(3)  # Columns of `Data.durations`.


def duration_limits(formulation: Formulation) -> Floats:
    """Return a row for each fleet; or no row, unless all custom resources are such limits."""
    limits = np.tile([np.inf, np.inf, 0.0], (len(formulation.fleets), 1))
    for row, fleet in zip(limits, formulation.fleets, strict=True):
        resources = fleet.network.resources
        match [own for own in resources if not isinstance(own, Resource)]:
            case []:
                pass
            case [DurationLimit() as own] if own.clock is resources[0]:
                row[:] = own.most, own.last_departure, own.first_return
            case _:
                return limits[:0]
    return limits if np.isfinite(limits[:, MOST]).any() else limits[:0]


@inlined
def summarise_spans(
    spans: Floats, route: NDArray[np.uint32], first: int, last: int, legs: Floats, windows: Floats
) -> None:
    """Update the spans of a route, with both its ends, that has changed from `first` to `last`."""
    for position in range(first, len(route) - 1):
        before, here = route[position - 1], route[position]
        driven = spans[here, LEGS] = spans[before, LEGS] + legs[before, here]
        spans[here, EARLY] = max(spans[before, EARLY], windows[here, 0] - driven)
        spans[here, LATE] = min(spans[before, LATE], windows[here, 1] - driven)
    for position in range(last, 0, -1):
        here, after = route[position], route[position + 1]
        leg = legs[here, after]
        spans[here, REST + LEGS] = spans[after, REST + LEGS] + leg
        spans[here, REST + EARLY] = max(spans[after, REST + EARLY] - leg, windows[here, 0])
        spans[here, REST + LATE] = min(spans[after, REST + LATE] - leg, windows[here, 1])


@inlined
def duration(
    spans: Floats, before: int, after: int, between: float, early: float, late: float
) -> float:
    """How long a route lasts that takes so much time `between` two visits.

    `early` and `late` are those of that part, on the clock at `before`.
    """
    driven = spans[before, LEGS]
    early = max(spans[before, EARLY], max(early, spans[after, REST + EARLY] - between) - driven)
    late = min(spans[before, LATE], min(late, spans[after, REST + LATE] - between) - driven)
    return driven + between + spans[after, REST + LEGS] + max(early - late, 0.0)
