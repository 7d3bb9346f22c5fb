"""Multi-trip routing: routes are trips, and a solution's trips must fit into the vehicles' time."""

from bpc.formulations.multi_trip.model import MultiTripModel

__all__ = ["MultiTripModel"]
