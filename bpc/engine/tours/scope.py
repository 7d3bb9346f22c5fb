"""Which formulations are a single tour, and which of their resources can rule one out."""

import numpy as np

from bpc.engine.formulation import Formulation
from pricing.network import Network, Resource


def applies(formulation: Formulation) -> bool:
    """Return whether the formulation is one tour, with costs on arcs and at most one limit."""
    if len(formulation.fleets) != 1 or formulation.size < 2:
        return False
    fleet = formulation.fleets[0]
    network = fleet.network
    return (
        fleet.minimum <= fleet.maximum == 1
        and not (formulation.variables or formulation.rows or formulation.penalties)
        and not formulation.base_cost
        and np.array_equal(network.items, np.arange(formulation.items + 1))
        and network.arc_costs_only
        and not any(getattr(resource, "resets", None) for resource in network.resources)
        and len(binding_resources(network)) <= 1
    )


def binding_resources(network: Network) -> list[Resource]:
    """Return the resources that a tour through everyone might exceed."""
    return [r for r in network.resources if isinstance(r, Resource) and not _is_ample(r)]


def limits_only_the_total(resource: Resource) -> bool:
    """Return whether no window matters to a visit straight after the start or before the end."""
    opens_late = resource.lower > resource.lower[0] + resource.consumption[0]
    closes_early = resource.upper < resource.upper[0] - resource.consumption[:, 0]
    return not (opens_late | closes_early)[1:].any()


def _is_ample(resource: Resource) -> bool:
    """Bound each arc by a share for its tail and one for its head, which is exact for a load."""
    consumption = resource.consumption.copy()
    leaving = np.append(0.0, consumption[1:, 0])
    np.fill_diagonal(consumption, -np.inf)
    entering = (consumption - leaving[:, None]).max(axis=0)
    start = (resource.lower - entering).max()
    most = start + entering.sum() + leaving.sum() - leaving
    return bool((most <= resource.upper + resource.tolerance).all())
