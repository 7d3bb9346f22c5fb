"""Limited-memory rank-1 (subset-row) cuts over one to five items."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import permutations
from typing import Literal

import numpy as np

from master.columns import Columns, Floats
from master.items import Items
from master.rows import Rank1Row, Row
from master.separation.rank1_search import (
    UNIT,
    Patterns,
    Scratch,
    Support,
    mark_memory,
    score_triples,
    wander,
)

Memory = Literal["arcs", "few vertices", "vertices", "full"]
FEW_VERTICES = 14  # with "few vertices", a cut that needs more has its memory by arcs

# The multipliers that are not dominated for four and five rows (Pecin, Pessoa, Poggi, Uchoa and
# Santos 2017), as numerators and a denominator.
PATTERNS = (
    ((2, 1, 1, 1), 3),
    ((1, 1, 1, 1, 1), 3),
    ((1, 1, 1, 1, 1), 2),
    ((2, 2, 1, 1, 1), 4),
    ((3, 1, 1, 1, 1), 4),
    ((3, 2, 2, 1, 1), 5),
    ((2, 2, 2, 1, 1), 3),
    ((3, 3, 2, 2, 1), 4),
)
MIN_VIOLATION = 0.02
MAX_TRIPLES, KEPT_TRIPLES, SEED_SCORE = 100_000, 400, 0.7
# The search for larger sets: its steps in all and from one triple, and how many sets it hands on.
STEPS, STEPS_FROM_SEED, KEPT = 2000, 10, 1000
SCALE = 256  # of merits, as whole numbers
# A cut over more items has more memory and a denser row, so it must be violated more.
SIZE_HANDICAP = {1: 2.0, 3: 1.0, 4: 0.8, 5: 0.7}


# Merit, denominator, and (item, numerator) by item. Thousands are made, so it is a plain tuple.
Candidate = tuple[float, int, tuple[tuple[int, int], ...]]


def rank1_cuts(
    routes: Columns,
    amounts: Floats,
    items: Items,
    existing: Sequence[Row],
    *,
    max_rows: int,
    limit: int,
    memory: Memory,
    random: np.random.Generator,
    least: float = MIN_VIOLATION,
) -> list[Rank1Row]:
    """Return up to `limit` cuts over at most `max_rows` items each, violated by over `least`.

    A cut that exists already, and is violated for lack of memory, comes back with more.
    """
    fractional = amounts < 1 - 1e-6
    routes, amounts, size = items.on_nodes(routes[fractional]), amounts[fractional], items.size
    known = {
        (row.denominator, row.numerators.tobytes()): row.memory
        for row in existing
        if isinstance(row, Rank1Row)
    }
    candidates = set(_candidates(_support(routes, amounts, items), max_rows, least, random))

    cuts: list[Rank1Row] = []
    # Spreading the cuts over the items gains more than many alike ones in one place.
    appearances, allowed = [0] * size, max(8 * limit // size, 4)
    for _, denominator, terms in sorted(candidates, reverse=True):
        if any(appearances[item] >= allowed for item, _ in terms):
            continue
        numerators = np.zeros(size, np.int8)
        for item, numerator in terms:
            numerators[item] = numerator
            appearances[item] += 1
        before = known.get((denominator, numerators.tobytes()))
        cuts.append(_with_memory(numerators, denominator, routes, memory, before))
        if len(cuts) == limit:
            break
    return cuts


def _support(routes: Columns, amounts: Floats, items: Items) -> Support:
    counts = np.zeros((items.size, len(routes)), np.int8)
    np.add.at(counts, (routes.paths, np.arange(len(routes))[:, None]), 1)
    counts = counts[: items.count + 1]
    counts[0] = 0
    # Of items that are in the same routes, one will do.
    first = {line.tobytes(): item for item, line in reversed([*enumerate(counts)])}
    counts *= np.isin(np.arange(len(counts)), [*first.values()])[:, None]
    route, served = np.nonzero(counts.T)
    starts = np.searchsorted(route, np.arange(len(routes) + 1))
    return Support(amounts, counts, starts, np.ascontiguousarray(served))


def _candidates(
    support: Support, max_rows: int, least: float, random: np.random.Generator
) -> Iterator[Candidate]:
    size = len(support.counts)
    yield from _violated(
        np.arange(size)[:, None], (support.counts // 2) @ support.amounts, (1,), 2, size, least
    )

    visited = (support.counts > 0).astype(np.float64)
    together = np.einsum("ir,jr->ij", visited * support.amounts, visited)
    triples, scores = np.empty((MAX_TRIPLES, 3), np.int64), np.empty(MAX_TRIPLES)
    found = score_triples(support, together, SEED_SCORE, triples, scores)
    yield from _violated(triples[:found], scores[:found], (1, 1, 1), 2, KEPT_TRIPLES, least)

    if found and max_rows > 3:
        seeds = np.zeros((STEPS, 4), np.int64)
        seeds[:, 1:] = random.permuted(triples[random.integers(found, size=STEPS)], axis=1)
        yield from _larger(support, seeds, max_rows, least)


def _larger(
    support: Support, seeds: np.ndarray, max_rows: int, least: float
) -> Iterator[Candidate]:
    """Yield cuts over four or five items."""
    multipliers, patterns = _patterns(max_rows)
    size, routes = support.counts.shape
    scratch = Scratch(
        np.zeros((size, 16), np.int32),
        np.zeros(size, np.bool_),
        np.zeros(routes, np.int8),
        np.zeros_like(patterns.start),
        np.zeros_like(patterns.start),
        np.zeros(2**18, np.bool_),
    )
    found = np.empty((STEPS, 7), np.int64)
    found = found[: wander(support, patterns, scratch, seeds, STEPS_FROM_SEED, found)]
    found = found[np.argsort(-found[:, 6], kind="stable")[:KEPT]]
    violated = found[:, 6] > least * SIZE_HANDICAP[5] * UNIT * SCALE
    for *items, pattern, merit in found[violated].tolist():
        numerators, denominator = multipliers[pattern]
        terms = sorted(term for term in zip(items, numerators, strict=True) if all(term))
        yield merit / (UNIT * SCALE), denominator, tuple(terms)


@cache
def _patterns(max_rows: int) -> tuple[list[tuple[tuple[int, ...], int]], Patterns]:
    """Return the multipliers for five places, in every order in which the last one counts."""
    multipliers = [
        (order, denominator)
        for numerators, denominator in PATTERNS
        if len(numerators) <= max_rows
        for order in sorted(set(permutations((*numerators, 0)[:5])))
        if order[-1]
    ]
    # Whole vectors are the quickest to work on.
    multipliers += multipliers[:1] * (-len(multipliers) % 8)
    numerators, denominators = map(np.array, zip(*multipliers, strict=True))
    bounds = numerators.sum(axis=1) // denominators
    handicaps = [SIZE_HANDICAP[size] for size in (numerators > 0).sum(axis=1)]
    scales = np.rint(SCALE * np.array(handicaps) / np.sqrt(bounds))
    masks = np.arange(32)[:, None] >> np.arange(5) & 1
    table = (masks @ numerators.T // denominators * scales).astype(np.int32)
    start = (-UNIT * bounds * scales).astype(np.int32)
    return multipliers, Patterns(start, table[:16], table[16:] - table[:16])


def _violated(
    members: np.ndarray,
    scores: Floats,
    numerators: tuple[int, ...],
    denominator: int,
    kept: int,
    least: float,
) -> Iterator[Candidate]:
    bound = sum(numerators) // denominator
    merits = (scores - bound) * SIZE_HANDICAP[len(numerators)] / np.sqrt(max(bound, 1))
    violated = np.flatnonzero(scores - bound > least)
    best = violated[np.argsort(-merits[violated], kind="stable")[:kept]]
    for merit, items in zip(merits[best].round(6).tolist(), members[best].tolist(), strict=True):
        yield merit, denominator, tuple(sorted(zip(items, numerators, strict=True)))


def _with_memory(
    numerators: np.ndarray,
    denominator: int,
    routes: Columns,
    kind: Memory,
    before: np.ndarray | None,
) -> Rank1Row:
    size = len(numerators)
    if kind == "full":
        return Rank1Row(numerators, denominator, np.ones((size, size), np.bool_))
    if kind == "few vertices":
        cut = _with_memory(numerators, denominator, routes, "vertices", before)
        if cut.memory.any(axis=0).sum() <= FEW_VERTICES:
            return cut
    members = numerators > 0
    memory = members[:, None] & members
    if before is not None:
        memory |= before
    if kind == "vertices":
        memory[0] = memory.any(axis=0)
    mark_memory(routes.paths, numerators, denominator, kind == "vertices", memory)
    if kind == "vertices":
        memory = memory[0, :, None] & memory[0]
    return Rank1Row(numerators, denominator, memory)
