"""The savings algorithm of Clarke and Wright (1964)."""

import numpy as np

from bpc.problems.routing.baselines.instance import Instance


def parallel_savings(instance: Instance) -> list[list[int]]:
    """Go through all savings once, from the greatest, and make each merge that is feasible.

    Of equal savings, that of the customers with the higher numbers comes first.
    """
    routes = _Routes(instance)
    savings = routes.savings
    pairs = np.triu(np.ones(savings.shape, bool), 1) if instance.symmetric else savings > -np.inf
    tails, heads = np.nonzero(pairs & (savings > -np.inf))
    order = np.argsort(savings[tails, heads], kind="stable")[::-1]
    for tail, head in zip(tails[order].tolist(), heads[order].tolist(), strict=True):
        if not routes.wants(savings[tail, head]):
            break
        routes.merge(tail, head)
    return routes.all()


def sequential_savings(instance: Instance) -> list[list[int]]:
    """Extend one route at a time, by the greatest saving that is feasible at either of its ends.

    Each begins with the greatest saving among the customers that are left.
    """
    routes = _Routes(instance)
    savings, size = routes.savings, len(routes.savings)
    waiting = instance.customers
    while waiting and not instance.is_out_of_time:
        customer = waiting[savings[np.ix_(waiting, waiting)].max(axis=1).argmax()]
        is_growing = True
        while is_growing:
            first, last = routes.of[customer][0], routes.of[customer][-1]
            offers = np.concatenate([savings[last], savings[:, first]])
            is_growing = any(
                routes.merge(*((last, k) if k < size else (k - size, first)))
                for k in np.argsort(-offers, kind="stable").tolist()
                if routes.wants(offers[k])
            )
        waiting = [other for other in waiting if routes.of[other] is not routes.of[customer]]
    return routes.all()


class _Routes:
    """At first each customer has a route of its own."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self._count, distance = instance, len(instance.customers), instance.distance
        self.of = {customer: [customer] for customer in instance.customers}
        self.savings = distance[:, :1] + distance[0] - distance
        self.savings[0] = self.savings[:, 0] = -np.inf
        np.fill_diagonal(self.savings, -np.inf)

    def wants(self, saving: float) -> bool:
        """A merge that saves nothing is still made while there are too many routes."""
        instance = self._instance
        pays = saving >= 0 or (saving > -np.inf and self._count > instance.most)
        return pays and self._count > instance.fewest and not instance.is_out_of_time

    def merge(self, tail: int, head: int) -> bool:
        """Join two routes by an arc between their ends, if that is feasible."""
        one, other, can_turn = self.of[tail], self.of[head], self._instance.symmetric
        if can_turn:
            one, other = (
                one[:: 1 if one[-1] == tail else -1],
                other[:: 1 if other[0] == head else -1],
            )
        if self.of[tail] is self.of[head] or (one[-1], other[0]) != (tail, head):
            return False
        joined = one + other
        for route in (joined, joined[::-1]) if can_turn else (joined,):
            if self._instance.allows(route):
                self.of |= dict.fromkeys(route, route)
                self._count -= 1
                return True
        return False

    def all(self) -> list[list[int]]:
        return [route for customer, route in self.of.items() if route[0] == customer]
