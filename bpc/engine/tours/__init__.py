"""Exact methods for problems in which one vehicle visits everyone.

One long route is the worst case for a master over routes, so these methods have none.
"""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from bpc.engine.tours.scope import applies, binding_resources, limits_only_the_total

if TYPE_CHECKING:
    from bpc.engine.search.context import Context

__all__ = ["applies", "bounds"]


def bounds(context: "Context") -> Iterator[float]:
    """Yield lower bounds on any solution better than the incumbent, and offer those it finds.

    A bound is infinite if there is no such solution. The formulation must pass `applies`.
    """
    network = context.formulation.fleets[0].network
    clock = next(iter(binding_resources(network)), None)
    # A mere limit on the total does not order the visits, and the cheapest tour may well keep it.
    if clock is None or limits_only_the_total(clock):
        from bpc.engine.tours.circuit import circuit_bounds

        yield from circuit_bounds(context, network.cost)
    if clock is not None:
        from bpc.engine.tours.timed import timed_bounds

        yield from timed_bounds(context, network.cost, clock)
