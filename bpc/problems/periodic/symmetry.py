"""Days that can trade places. Of the plans that differ only in that, the search needs just one."""

from collections.abc import Sequence

from bpc.problems.periodic.problem import Pattern, PeriodicProblem

Move = tuple[int, ...]  # where each day goes, after a 0


class Symmetry:
    """Fixes the patterns of a few customers, where turning or mirroring the days can always do so.

    Attributes
    ----------
    patterns
        Those of the problem, but with only one for these customers.
    """

    def __init__(self, problem: PeriodicProblem) -> None:
        self._moves = moves = [move for move in _turns(problem.days) if _keeps(problem, move)]
        self.patterns, self._fixed = list(problem.patterns), []
        # Those that are far out and visited often say the most about the others.
        weight = [
            (problem.distance[0, node] + problem.distance[node, 0]) * max(map(len, own), default=0)
            for node, own in enumerate(problem.patterns)
        ]
        for customer in sorted(range(1, len(weight)), key=lambda node: -weight[node]):
            first, *others = problem.patterns[customer]
            if others and {moved(first, move) for move in moves} == {first, *others}:
                self.patterns[customer] = (first,)
                self._fixed.append(customer)
                moves = [move for move in moves if moved(first, move) == first]

    def move_for(self, visited: Sequence[Pattern]) -> Move:
        """Return the move that brings a plan in line, given the days of each node's visits."""

        def fits(move: Move) -> bool:
            return all(moved(visited[c], move) in self.patterns[c] for c in self._fixed)

        return next(filter(fits, self._moves), self._moves[0])


def _turns(days: int) -> list[Move]:
    """Return all ways to turn and to mirror a cycle of days, the first of which moves none."""
    moves = (
        (0, *((shift + sign * day) % days + 1 for day in range(days)))
        for sign in (1, -1)
        for shift in range(days)
    )
    return list(dict.fromkeys(moves))


def _keeps(problem: PeriodicProblem, move: Move) -> bool:
    limits = list(zip(problem.capacity, problem.max_vehicles, problem.max_duration, strict=True))
    if [limits[day - 1] for day in move[1:]] != limits:
        return False
    return all({moved(one, move) for one in own} == set(own) for own in set(problem.patterns))


def moved(pattern: Pattern, move: Move) -> Pattern:
    """Return where a move takes some days."""
    return tuple(sorted(move[day] for day in pattern))
