"""The sweep algorithm of Gillett and Miller (1974)."""

import numpy as np

from bpc.framework.inputs import Array
from bpc.problems.routing.baselines.instance import Instance


def sweep(instance: Instance, offsets: Array) -> list[list[int]]:
    """Turn a ray round the depot from the first customer on, and fill one vehicle after another.

    `offsets` lead from the depot to each customer. Each joins its route at the cheapest place.
    """
    angles = np.arctan2(offsets[:, 1], offsets[:, 0])
    order = np.lexsort((np.hypot(*offsets.T), (angles - angles[:1]) % (2 * np.pi))) + 1
    distance, routes = instance.distance, list[list[int]]()
    for rank, customer in enumerate(order.tolist()):
        is_needed_alone = len(routes) + len(order) - rank <= instance.fewest
        if routes and not is_needed_alone and not instance.is_out_of_time:
            tails, heads = [0, *routes[-1]], [*routes[-1], 0]
            detours = distance[tails, customer] + distance[customer, heads] - distance[tails, heads]
            places = np.argsort(detours, kind="stable").tolist()
            longer = ([*routes[-1][:place], customer, *routes[-1][place:]] for place in places)
            if route := next(filter(instance.allows, longer), None):
                routes[-1] = route
                continue
        routes.append([customer])
    return routes
