"""Problems that take two searches, which the user sees as one."""

from bpc.two_stage.fewest_vehicles import run_fewest_first
from bpc.two_stage.multi_trip import run_multi_trip

__all__ = ["run_fewest_first", "run_multi_trip"]
