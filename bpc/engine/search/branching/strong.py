"""Strong branching in phases: pseudo-costs, a few pivots, many pivots, and a little pricing."""

import itertools
import logging
from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from bpc.engine.plugins import BranchingRule, Candidate
from bpc.engine.search.branching.rules import ArcRule
from bpc.engine.search.branching.vertices import PrecedenceRule, VertexRule
from bpc.engine.search.column_generation import ColumnGeneration
from bpc.engine.search.context import Context
from bpc.engine.search.node import Node, Precedence, Window
from bpc.engine.search.routes import Routes
from bpc.engine.search.state import State
from master.columns import Floats
from master.probing import MasterProbe

log = logging.getLogger("bpc.search")

COLUMNS_KEPT = 3000
BATCH, PROBING_SHARE = 20, 0.3  # batches of candidates are probed for this share of a node's work
FEW_PIVOTS, MANY_PIVOTS, SEMIFINALISTS = 40, 150, 8
PIVOTS_BEFORE_PRICING = 400  # a node that has to be priced is dear, so its split is worth more
FINALISTS, PRICING_ROUNDS, PRICED_SHARE = 3, 4, 0.3
# In lattices a node costs as much as thousands of probes, and few pivots tell little. So there are
# this many times the candidates, the semifinalists and the finalists.
WIDER_IN_LATTICES = 10, 5, 2
EARLY_CANDIDATES, EARLY_GAIN = 4, 0.12  # the geometric mean of the two gains, as a share of the gap


class Trial(NamedTuple):
    """What the two branches of a candidate are estimated to gain."""

    candidate: Candidate
    gains: Floats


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
        """Return the two children, the likelier first; none if nothing is fractional."""
        context, node = self._context, state.node
        usual = context.parameters.strong_branching, SEMIFINALISTS, FINALISTS
        most = np.multiply(usual, WIDER_IN_LATTICES if node.surveyed else 1).tolist()
        candidates = self._shortlist(state, self._rules, most[0])
        for rule in self._last_resorts:
            candidates = candidates or self._shortlist(state, [rule], most[0])
        if not candidates:
            return []
        node.master.drop_slack_cuts()
        if node.pool is None:
            node.master.keep_cheapest(COLUMNS_KEPT)
        if context.parameters.strong_branching <= 1:
            return [node.child(decision) for decision in candidates[0].decisions()]

        base = state.relaxation.solution.value
        gap = max(context.gap_above(base), 1e-9)
        # Without pricing gains are overstated, so even those beyond the gap tell candidates apart.
        limits = 1e-3 * gap, gap if node.pool is not None else 10 * gap
        probe = self._generation.probe(node)
        due, trials = context.work + PROBING_SHARE * node_work, list[Trial]()
        for first in range(0, len(candidates), BATCH):
            batch = candidates[first : first + BATCH]
            trials += self._probed(node, probe, batch, limits, FEW_PIVOTS)
            if context.work > due:
                break
        for trial in trials:
            self._history[trial.candidate.key].append(trial.gains / _distances(trial.candidate))
        ranked = _distinct if node.surveyed else _ranked
        best = [trial.candidate for trial in ranked(trials)[: most[1]]]
        pivots = PIVOTS_BEFORE_PRICING if node.pool is None else MANY_PIVOTS
        finalists = ranked(self._probed(node, probe, best, limits, pivots))[: most[2]]
        log.debug("%d probed, best %s", len(trials), finalists[0].candidate.key)
        if node.pool is not None or len(finalists) == 1:
            candidate, gains = finalists[0]
            return [
                node.child(candidate.decisions()[side]) for side in gains.argsort(kind="stable")
            ]

        best_score, children = -1.0, list[Node]()
        for candidate, probed in finalists:
            if context.work > due + PRICED_SHARE * node_work and children:
                break
            own, gains = self._priced(node, candidate, base, (1e-3 * gap, gap))
            log.debug("  %.30s: %s, probed %s", candidate.key, gains / gap, probed / gap)
            if gains.prod() > best_score:
                best_score, children = gains.prod(), own
        for child in children:
            child.master = child.master.copy()
        return children

    def branch_early(self, state: State) -> list[Node]:
        """Return the children of an early rule's split, if it gains more than cuts would."""
        context, node = self._context, state.node
        early = [rule for rule in self._rules if getattr(rule, "early", False)]
        base = state.relaxation.solution.value
        gap = max(context.gap_above(base), 1e-9)
        candidates = self._shortlist(state, early, context.parameters.strong_branching)
        if not candidates:
            return []
        limits, best = (0.02 * gap, gap), list[Node]()
        probe = self._generation.probe(node)
        trials = self._probed(node, probe, candidates[:EARLY_CANDIDATES], limits, MANY_PIVOTS)
        # Pricing is dear and only lowers a score, so the first split that passes is taken.
        for candidate, probed in _ranked(trials):
            if np.sqrt(probed.prod()) <= EARLY_GAIN * gap:
                break
            children, gains = self._priced(node, candidate, base, limits)
            log.debug("  early %s %.2f: %s", candidate.key, candidate.fraction, gains / gap)
            if np.sqrt(gains.prod()) > EARLY_GAIN * gap:
                best = children
                break
        self._routes.enter(node)
        for child in best:
            child.like_root = node.like_root
        return best

    def _shortlist(
        self, state: State, rules: Sequence[BranchingRule], count: int
    ) -> list[Candidate]:
        """Take in turn from the best by pseudo-cost, and from each rule's most fractional."""
        offers = [list(rule.candidates(state)) for rule in rules]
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
        return mixed[: max(count, 1)]

    def _probed(
        self,
        node: Node,
        probe: MasterProbe,
        candidates: list[Candidate],
        limits: tuple[float, float],
        pivots: int,
    ) -> list[Trial]:
        self._context.budget.poll()
        decisions = [decision for candidate in candidates for decision in candidate.decisions()]
        gains, rows = np.empty(len(decisions)), {}
        for index, decision in enumerate(decisions):
            if isinstance(decision, Window | Precedence):
                self._routes.enter(node.child(decision))
                banned = ~self._routes.admits(probe.columns)
                gains[index] = probe.without_routes(banned, limits[1], pivots)
            else:
                rows[index] = decision
        gains[list(rows)] = probe.with_rows(list(rows.values()), limits[1], pivots)
        return list(map(Trial, candidates, gains.clip(*limits).reshape(-1, 2)))

    def _priced(
        self, node: Node, candidate: Candidate, base: float, limits: tuple[float, float]
    ) -> tuple[list[Node], Floats]:
        children, values = [node.child(decision) for decision in candidate.decisions()], []
        for child in children:
            self._routes.purge(child)
            values.append(self._generation.estimate(child, PRICING_ROUNDS))
        return children, np.clip(np.array(values) - base, *limits)


def _ranked(trials: list[Trial]) -> list[Trial]:
    return sorted(trials, key=lambda trial: -trial.gains.prod())


def _distinct(trials: list[Trial]) -> list[Trial]:
    """Rank one trial for each split. With few and long routes, many candidates make the same."""
    first: dict[tuple[str, ...], Trial] = {}
    for trial in _ranked(trials):
        sides = zip(trial.gains, _distances(trial.candidate), strict=True)
        first.setdefault(tuple(sorted(f"{gain:.3g} {way:.3f}" for gain, way in sides)), trial)
    return list(first.values())


def _distances(candidate: Candidate) -> np.ndarray:
    return np.array([candidate.fraction, 1 - candidate.fraction])
