"""The protocols through which cuts, branching rules and heuristics join a search."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple, Protocol, runtime_checkable

import numpy as np

from master.rows import Row
from master.sums import SumRow

if TYPE_CHECKING:
    from bpc.engine.search.node import Decision
    from bpc.engine.search.state import State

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
    decisions: "Callable[[], tuple[Decision, Decision]]"


@runtime_checkable
class Separator(Protocol):
    """Finds cuts."""

    def separate(self, state: "State") -> Iterable[Row]:
        """Return rows that the LP's solution violates, and no solution of the formulation does."""


@runtime_checkable
class BranchingRule(Protocol):
    """Offers ways to split a node. Strong branching chooses among those of all rules.

    A rule with the attribute ``early = True`` is also tried before a node's cuts, and used at once
    if it closes much of the gap. That suits quantities with large fixed costs.
    """

    def candidates(self, state: "State") -> Iterable[Candidate]:
        """Return splits whose branches both exclude the LP's solution."""


@runtime_checkable
class Heuristic(Protocol):
    """Finds solutions."""

    def improve(self, state: "State") -> None:
        """Pass solutions to `state.offer`. Called before any LP, and after each that converged."""


Plugin = Separator | BranchingRule | Heuristic


def branch_on(key: Hashable, row: SumRow, state: "State") -> Iterator[Candidate]:
    """Offer a sum that is a whole number in every solution, if in the LP's it is not.

    The limits of `row` are ignored. Use it as ``yield from branch_on(...)`` in a rule.
    """
    below, fraction = divmod(state.value(row), 1)

    def decisions() -> tuple[SumRow, SumRow]:
        return replace(row, lower=-np.inf, upper=below), replace(row, lower=below + 1, upper=np.inf)

    if FRACTIONAL < fraction < 1 - FRACTIONAL:
        yield Candidate(key, fraction, decisions)
