"""For a problem's report: numbers as people read them, and as JSON holds them."""

from bpc.result import finite, plain
from bpc.words import amount, counted, day_name, hours, some, vehicle_limit

__all__ = ["amount", "counted", "day_name", "finite", "hours", "plain", "some", "vehicle_limit"]
