"""Problems that take two searches, which the user sees as one."""

from bpc.problems.multi_trip.searches import run_multi_trip
from bpc.problems.routing.fewest_vehicles import run_fewest_first

__all__ = ["run_fewest_first", "run_multi_trip"]
