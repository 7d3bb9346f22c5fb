"""What jobs must pay for days beyond their earliest, as a night holds only so much."""

import numpy as np

from bpc.engine.formulation import Formulation, Outline
from bpc.engine.nights.relaxation import earliest_days, most_lenient, share_a_calendar, steps_of


def queueing_cost(formulation: Formulation, outline: Outline) -> float:
    """At best jobs are done in order of cost for their length, and may be split by midnight."""
    if not share_a_calendar(formulation, outline):
        return 0.0
    networks = [fleet.network for fleet in formulation.fleets]
    rates, latest, tolerance = most_lenient(formulation)
    steps = np.min([steps_of(network)[1:, 1:].min(axis=1) for network in networks], axis=0)
    # A visit takes its step to the next, or if it is a night's last, what is left after its start.
    night = max(latest.max(), (latest + steps).min())
    lengths = np.minimum(steps, night - latest)
    room = sum(fleet.maximum for fleet in formulation.fleets) * (night + tolerance) * (1 + 1e-9)
    if not (0 < room < np.inf and (rates * lengths).any()):
        return 0.0

    # The first bound has charged each job up to its own earliest day, and at most these rates.
    days = np.array([earliest_days(network)[1:] for network in networks])
    dearest = np.max([own.shifts.cost_per_day[1:] for own in networks if own.shifts], axis=0)
    long = np.flatnonzero(lengths > 0)
    order = long[np.argsort(-rates[long] / lengths[long], kind="stable")]
    done = np.append(0, lengths[order].cumsum())
    left = np.append(rates[order][::-1].cumsum()[::-1], 0)
    waiting = np.interp(np.arange(room, done[-1], room), done, left).sum()
    total = (waiting + rates.sum() * days.min()) * (1 - 1e-9)
    return max(float(total - (dearest * days.max(axis=0)).sum()), 0.0)
