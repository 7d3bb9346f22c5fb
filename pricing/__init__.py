"""Resource-constrained shortest paths, as the pricer of any master. See docs/guides/pricer.md."""

from pricing.checking import check_resources
from pricing.custom import CustomResource, ResourceError
from pricing.duration import DurationLimit
from pricing.from_graph import from_networkx
from pricing.network import Latency, Network, Resource
from pricing.pricer import PricedPaths, Pricer
from pricing.shifts import Shifts
from pricing.terms import SubsetRow

__all__ = [
    "CustomResource",
    "DurationLimit",
    "Latency",
    "Network",
    "PricedPaths",
    "Pricer",
    "Resource",
    "ResourceError",
    "Shifts",
    "SubsetRow",
    "check_resources",
    "from_networkx",
]
