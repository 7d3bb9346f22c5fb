"""Strong branching in phases: pseudo-costs, then the LP alone, then a little pricing."""

import itertools
import logging
from collections import defaultdict
from collections.abc import Hashable, Sequence

import numpy as np

from bpc.engine.plugins import BranchingRule, Candidate
from bpc.engine.search.branching.rules import ArcRule
from bpc.engine.search.branching.vertices import PrecedenceRule, VertexRule
from bpc.engine.search.column_generation import ColumnGeneration
from bpc.engine.search.context import Context
from bpc.engine.search.node import Node, Precedence, Window
from bpc.engine.search.routes import Routes
from bpc.engine.search.state import State

log = logging.getLogger("bpc.search")

COLUMNS_KEPT = 3000
MIN_CANDIDATES = 4
CHILD_SOLVES, MAX_LEVELS, EFFORT = 12, 8, 0.12
FINALISTS, PRICING_ROUNDS = 3, 4
EARLY_CANDIDATES, EARLY_GAIN = 4, 0.12  # the geometric mean of the two gains, as a share of the gap


class StrongBranching:
    """Picks the candidate whose branches raise the bound most, by the product of the gains."""

    def __init__(
        self,
        context: Context,
        routes: Routes,
        generation: ColumnGeneration,
        rules: Sequence[BranchingRule],
    ) -> None:
        self._context, self._routes, self._generation = context, routes, generation
        self._rules, items = rules, context.items
        # A solution in which none of these finds anything is whole, but for ties and cycles.
        self._last_resorts: list[BranchingRule] = [ArcRule(bool(routes.mirrors))]
        self._last_resorts += [VertexRule(routes, items, arcs=True)]
        self._last_resorts += [PrecedenceRule(items)] * items.has_free
        # For each key: the gains for a unit of change, down and up, as they were seen.
        self._history: defaultdict[Hashable, list[np.ndarray]] = defaultdict(list)

    def branch(self, state: State, node_work: int) -> list[Node]:
        """Return the two children, or none if no rule finds anything fractional."""
        context, node = self._context, state.node
        candidates = self._shortlist([list(rule.candidates(state)) for rule in self._rules])
        for rule in self._last_resorts:
            candidates = candidates or self._shortlist([list(rule.candidates(state))])
        if not candidates:
            return []
        node.master.drop_slack_cuts()
        if node.pool is None:
            node.master.keep_cheapest(COLUMNS_KEPT)
        if context.parameters.strong_branching <= 1:
            return [node.child(decision) for decision in candidates[0].decisions()]

        base = context.solve_lp(node).value
        gap = max(context.gap_above(base), 1e-9)
        # Without pricing gains are overstated, so even those beyond the gap tell candidates apart.
        most = gap if node.pool is not None else 10 * gap
        start = context.work
        child_work = CHILD_SOLVES * context.sifter.recent_work + node_work / 4 * (node.pool is None)
        trials: list[tuple[float, Candidate, list[Node]]] = []
        for candidate in candidates:
            if len(trials) >= MIN_CANDIDATES:
                # Choosing well is worth a share of the subtree that the best split so far implies.
                levels = min(gap / np.sqrt(trials[0][0]), MAX_LEVELS)
                worth = EFFORT * max(2**levels, 4) * child_work
                if context.work - start > min(worth, 2 * node_work):
                    break
            children = [node.child(decision) for decision in candidate.decisions()]
            gains = np.clip([self._lp_value(child) - base for child in children], 1e-3 * gap, most)
            self._history[candidate.key].append(gains / _distances(candidate))
            trials.append((gains.prod(), candidate, children))
            trials.sort(key=lambda trial: -trial[0])
            for _, _, losers in trials[FINALISTS:]:
                losers.clear()
            if gains.min() >= gap and node.pool is not None:
                break

        best_score, best = -1.0, trials[0]
        for trial in trials[:FINALISTS] if node.pool is None else ():
            # Pricing only lowers an LP's value, so a finalist's first score limits its second.
            if trial[0] <= best_score:
                break
            gains = np.clip(
                [self._priced_value(child) - base for child in trial[2]], 1e-3 * gap, gap
            )
            log.debug("  %s %.2f: %s", trial[1].key, trial[1].fraction, gains / gap)
            if gains.prod() > best_score:
                best_score, best = gains.prod(), trial
        log.debug("branch on %s, %d tried", best[1].key, len(trials))
        for child in best[2]:
            child.master = child.master.copy()
        return best[2]

    def branch_early(self, state: State) -> list[Node]:
        """Return the children of an early rule's split, if it gains more than cuts would."""
        context, node = self._context, state.node
        early = [rule for rule in self._rules if getattr(rule, "early", False)]
        base = state.relaxation.solution.value
        gap = max(context.gap_above(base), 1e-9)
        best_score, best = EARLY_GAIN * gap, list[Node]()
        offers = [list(rule.candidates(state)) for rule in early]
        trials = []
        for candidate in self._shortlist(offers)[:EARLY_CANDIDATES]:
            children = [node.child(decision) for decision in candidate.decisions()]
            gains = np.clip([self._lp_value(child) - base for child in children], 0.02 * gap, gap)
            trials.append((np.sqrt(gains.prod()), candidate, children))
        for score, candidate, children in sorted(trials, key=lambda trial: -trial[0]):
            # Pricing is dear and only lowers a score, so the first split that passes is taken.
            if score <= best_score or best:
                break
            gains = np.clip(
                [self._priced_value(child) - base for child in children], 0.02 * gap, gap
            )
            log.debug("  early %s %.2f: %s", candidate.key, candidate.fraction, gains / gap)
            if np.sqrt(gains.prod()) > best_score:
                best_score, best = np.sqrt(gains.prod()), children
        self._routes.enter(node)
        for child in best:
            child.like_root = node.like_root
        return best

    def _shortlist(self, offers: list[list[Candidate]]) -> list[Candidate]:
        """Take in turn from the best by pseudo-cost, and from each rule's most fractional."""
        known = [c for offer in offers for c in offer if c.key in self._history]
        known.sort(
            key=lambda c: -(np.mean(self._history[c.key][-4:], axis=0) * _distances(c)).prod()
        )
        fresh = [
            sorted(
                (c for c in offer if c.key not in self._history),
                key=lambda c: abs(c.fraction - 0.5),
            )
            for offer in offers
        ]
        unknown = [c for turn in itertools.zip_longest(*fresh) for c in turn if c is not None]
        mixed = [c for turn in itertools.zip_longest(known, unknown) for c in turn if c is not None]
        return mixed[: max(self._context.parameters.strong_branching, 1)]

    def _lp_value(self, child: Node) -> float:
        if isinstance(child.decisions[-1], Window | Precedence):
            self._routes.purge(child)
        return self._generation.estimate(child, rounds=0)

    def _priced_value(self, child: Node) -> float:
        self._routes.purge(child)
        return self._generation.estimate(child, PRICING_ROUNDS)


def _distances(candidate: Candidate) -> np.ndarray:
    return np.array([candidate.fraction, 1 - candidate.fraction])
