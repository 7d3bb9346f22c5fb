"""The protocols through which cuts, branching rules and heuristics join a search."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple, Protocol, runtime_checkable

import numpy as np

from bpc.engine.search.node import Decision
from bpc.engine.search.state import State
from master.rows import Row
from master.sums import SumRow

FRACTIONAL = 1e-5  # a quantity nearer than this to a whole number is not branched on


class Candidate(NamedTuple):
    """A way to split a node.

    Attributes
    ----------
    key
        Names the same split in other nodes, for pseudo-costs.
    fraction
        How far the LP's solution is from the first branch, between 0 and 1.
    decisions
        Builds the two branches. Every solution of the problem must lie in one of them.
    """

    key: Hashable
    fraction: float
    decisions: Callable[[], tuple[Decision, Decision]]


@runtime_checkable
class Separator(Protocol):
    """Finds cuts."""

    def separate(self, state: State) -> Iterable[Row]:
        """Return rows that the LP's solution violates, and no solution of the formulation does.

        Parameters
        ----------
        state
            The node and the solution of its LP.
        """


@runtime_checkable
class BranchingRule(Protocol):
    """Offers ways to split a node. Strong branching chooses among those of all rules.

    A rule with the attribute ``early = True`` is also tried before a node's cuts, and used at once
    if it closes much of the gap. That suits quantities with large fixed costs.
    """

    def candidates(self, state: State) -> Iterable[Candidate]:
        """Return splits whose branches both exclude the LP's solution.

        Parameters
        ----------
        state
            The node and the solution of its LP.
        """


@runtime_checkable
class Heuristic(Protocol):
    """Finds solutions."""

    def improve(self, state: State) -> None:
        """Look for solutions. This is called before any LP, and after each round of cuts.

        Parameters
        ----------
        state
            The node and the solution of its LP. Its `offer` takes new solutions.
        """


@runtime_checkable
class Annealer(Protocol):
    """Takes the place of the built-in annealer, which knows no variables and rows.

    It gets that one's share of the work, also while an LP takes long, perhaps on another thread.
    """

    def anneal(self, state: State) -> int:
        """Make one run, and return its work in about nanoseconds.

        Parameters
        ----------
        state
            It has the best solution so far, and its `offer` takes new ones.
        """


@runtime_checkable
class Bounder(Protocol):
    """Proves bounds by a relaxation of its own, which may settle a problem sooner than the LP."""

    def bounds(self, state: State) -> Iterable[float]:
        """Yield numbers that no solution costs less than. This is called once, before any LP.

        Parameters
        ----------
        state
            It has the formulation, and the cost to beat.
        """


Plugin = Separator | BranchingRule | Heuristic | Annealer | Bounder


def branch_on(key: Hashable, row: SumRow, state: State) -> Iterator[Candidate]:
    """Offer to branch on a sum, if that is not whole in the LP's solution.

    Use it as ``yield from branch_on(...)`` in a rule.

    Parameters
    ----------
    key
        Names the same split in other nodes.
    row
        A sum that is a whole number in every solution. Its limits are ignored.
    state
        The node and the solution of its LP.
    """
    return between(key, state.value(row), lambda: row)


def between(key: Hashable, value: float, row: Callable[[], SumRow]) -> Iterator[Candidate]:
    """As `branch_on`, for a sum whose value is known, and whose row is made only if needed."""
    below, fraction = divmod(value, 1)

    def decisions() -> tuple[SumRow, SumRow]:
        free = replace(row(), lower=-np.inf, upper=np.inf)
        return replace(free, upper=below), replace(free, lower=below + 1)

    if FRACTIONAL < fraction < 1 - FRACTIONAL:
        yield Candidate(key, fraction, decisions)
