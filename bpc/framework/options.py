"""The options that mean the same for several kinds of problem."""

from bpc.kinds.options import CUSTOMERS, MAX_DURATION, MAX_VEHICLES, ROUNDING, VEHICLES

__all__ = ["CUSTOMERS", "MAX_DURATION", "MAX_VEHICLES", "ROUNDING", "VEHICLES"]
