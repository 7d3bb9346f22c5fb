"""The relaxation in which any night may follow any other: the trip between them is forgotten."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bpc.engine.formulation import Formulation, Outline
from pricing.network import Floats, Ints, Network, Resource


class Nights(NamedTuple):
    """A solution costs at least `base`, plus its nights' paths, plus each job's rate for each day.

    Attributes
    ----------
    network
        One night of any machine. Its vertices are the jobs that have a rate.
    jobs, rates
        For each of those vertices after 0, its item and its cost for a day.
    base
        Every job's cheapest arc in. The network's arcs cost only what they do beyond that.
    """

    network: Network
    jobs: Ints
    rates: Floats
    base: float


def share_a_calendar(formulation: Formulation, outline: Outline) -> bool:
    """Whether all fleets have the same days and vertices, and every job must be done."""
    shifts = [fleet.network.shifts for fleet in formulation.fleets]
    alike = all(shifts) and len({own.day_length for own in shifts if own}) == 1
    return alike and outline.items.is_plain and not formulation.penalties and formulation.items > 1


def steps_of(network: Network) -> Floats:
    """Return the time from the start of one visit to that of the next; infinite without an arc."""
    return np.where(np.isfinite(network.cost), network.main.consumption, np.inf)


def earliest_days(network: Network) -> Floats:
    """Return a day before which each vertex cannot be visited."""
    clock, shifts = network.main, network.shifts
    assert shifts is not None
    steps = np.where(np.isfinite(network.cost), clock.consumption, clock.upper).min(axis=0)
    ready = np.maximum(clock.lower[0] + steps, clock.lower)
    days = np.maximum(np.ceil((ready - shifts.latest_start) / shifts.day_length - 1e-9), 0)
    return days + shifts.tables[0][np.arange(network.size), shifts.column(days)]


def machines_at_work(formulation: Formulation, days: Ints) -> Ints:
    """Return how many machines may do any job on each of these days."""
    counts = np.zeros(len(days), np.int64)
    for fleet in formulation.fleets:
        shifts = fleet.network.shifts
        assert shifts is not None
        counts += fleet.maximum * ~shifts.closed[1:].all(axis=0)[shifts.column(days)]
    return counts


def most_lenient(formulation: Formulation) -> tuple[Floats, Floats, float]:
    """Return each job's least rate and latest start, and the rounding error of a night's times."""
    networks = [fleet.network for fleet in formulation.fleets]
    shifts = [network.shifts for network in networks if network.shifts is not None]
    rates = np.min([own.cost_per_day[1:] for own in shifts], axis=0)
    latest = np.max([own.latest_start[1:] for own in shifts], axis=0)
    return rates, latest, (formulation.items + 1) * max(own.tolerance for own in networks)


def relaxed(formulation: Formulation, spend: Callable[[int], None]) -> Nights:
    """Return the nights of a feasible formulation whose fleets `share_a_calendar`."""
    rates, latest, tolerance = most_lenient(formulation)
    cost = time = np.full((formulation.size, formulation.size), np.inf)
    for fleet in formulation.fleets:
        cost, time = np.minimum(cost, fleet.network.cost), np.minimum(time, steps_of(fleet.network))
    entries, order = cost.min(axis=0)[1:], np.argsort(rates == 0, kind="stable")
    among, count = np.ix_(order, order), np.count_nonzero(rates)
    cost, time = (cost[1:, 1:] - entries)[among], time[1:, 1:][among]
    # A job without a rate matters only as a way between two others.
    for last in reversed(range(count, len(order))):
        spend(2 * last * last)
        for own in (cost, time):
            rest = own[:last, :last]
            np.minimum(rest, own[:last, last, None] + own[last, :last], out=rest)
    kept, cost, time = order[:count], cost[:count, :count], time[:count, :count]
    upper = np.maximum(latest[kept] + tolerance, 0)
    clock = Resource(
        np.pad(np.where(np.isfinite(time), time, 0), (1, 0)),
        np.zeros(count + 1),
        np.append(upper.max(initial=0), upper),
    )
    network = Network(np.pad(cost, (1, 0)), (clock,))
    return Nights(network, kept + 1, rates[kept], float(entries.sum()))
