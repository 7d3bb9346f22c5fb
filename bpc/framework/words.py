"""For a problem's report: numbers as people read them, and as JSON holds them."""

from bpc.result import finite, plain
from bpc.words import amount, counted, hours, some

__all__ = ["amount", "counted", "finite", "hours", "plain", "some"]
