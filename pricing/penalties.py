"""Penalties of limited-memory rank-1 cuts, with their counters packed into machine words.

Each cut has a counter in a bit field whose top bit is a guard. One addition advances the counters
of a whole word, and the guards tell which of them wrapped, or which of two counters is larger.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pricing.jit import hot_kernel, inlined
from pricing.network import Floats, Ints
from pricing.simd import lowest_bit

WORD_BITS = 63  # the sign bit stays clear


class Penalties(NamedTuple):
    """Costs that a path pays each time a cut's counter reaches its denominator.

    A visit to v adds ``numerators[v, c]`` to the counter of cut c. An arc outside the cut's memory
    first resets the counter.

    Attributes
    ----------
    values
        Shape (C,), non-negative.
    numerators
        Shape (V, C), each less than the denominator; 0 for vertex 0.
    denominators
        Shape (C,).
    inside
        Shape (V, C). An arc between two of these vertices is in the memory.
    slots, further
        Shapes (V, V), symmetric, and (S, C). So is arc (i, j) if ``further[slots[i, j], c]``.
    """

    values: Floats
    numerators: NDArray[np.int8]
    denominators: NDArray[np.int8]
    inside: NDArray[np.bool_]
    slots: NDArray[np.int32]
    further: NDArray[np.int8]


class Counters(NamedTuple):
    """Packed penalties, in W words. Guard bit b of word w has index 64 w + b."""

    keep: NDArray[np.int64]  # (V, V, W): the fields that survive an arc
    add: NDArray[np.int64]  # (V, W)
    bias: NDArray[np.int64]  # (W,): lifts a counter to its guard when it reaches the denominator
    guard: NDArray[np.int64]  # (W,)
    penalty: Floats  # (64 W,)
    modulus: NDArray[np.int64]  # (64 W,): the denominator, in the field's position


def pack(penalties: Penalties | None, size: int) -> Counters:
    """Lay out the counters, dearest first so that a failing dominance test ends early."""
    fields = []
    word, used = -1, WORD_BITS
    if penalties is not None:
        for cut in np.argsort(-penalties.values, kind="stable").tolist():
            if penalties.values[cut] > 0:
                width = int(penalties.denominators[cut] - 1).bit_length() + 1
                if used + width > WORD_BITS:
                    word, used = word + 1, 0
                fields.append((cut, word, used, width))
                used += width
    words = word + 1
    counters = Counters(
        keep=np.zeros((size, size, words), np.int64),
        add=np.zeros((size, words), np.int64),
        bias=np.zeros(words, np.int64),
        guard=np.zeros(words, np.int64),
        penalty=np.zeros(64 * words),
        modulus=np.zeros(64 * words, np.int64),
    )
    if penalties is not None and fields:
        inside, further = (np.zeros((n, words), np.int64) for n in (size, len(penalties.further)))
        _fill(counters, penalties, np.array(fields), inside, further)
    return counters


@hot_kernel
def _fill(
    counters: Counters, penalties: Penalties, fields: Ints, inside: Ints, further: Ints
) -> None:
    """`inside` and `further` start as 0, and take the packed form of those of the penalties."""
    size = len(counters.add)
    for f in range(len(fields)):
        cut, word, shift, width = fields[f, 0], fields[f, 1], fields[f, 2], fields[f, 3]
        top, denominator = 1 << (width - 1), np.int64(penalties.denominators[cut])
        counters.guard[word] |= top << shift
        counters.bias[word] |= (top - denominator) << shift
        counters.penalty[64 * word + shift + width - 1] = penalties.values[cut]
        counters.modulus[64 * word + shift + width - 1] = denominator << shift
        for i in range(size):
            counters.add[i, word] |= np.int64(penalties.numerators[i, cut]) << shift
            inside[i, word] |= penalties.inside[i, cut] * (top - 1) << shift
        for slot in range(len(further)):
            further[slot, word] |= penalties.further[slot, cut] * (top - 1) << shift
    for i in range(size):
        for j in range(size):
            slot = penalties.slots[i, j]
            for word in range(len(counters.guard)):
                counters.keep[i, j, word] = inside[i, word] & inside[j, word] | further[slot, word]


@inlined
def count_visit(counters: Counters, states: NDArray[np.int64], row: int, vertex: int) -> float:
    """Advance states[row] by a visit, and return the penalty that falls due."""
    due = 0.0
    for word in range(len(counters.guard)):
        state = states[row, word] + counters.add[vertex, word]
        wrapped = (state + counters.bias[word]) & counters.guard[word]
        while wrapped:
            index = 64 * word + lowest_bit(wrapped)
            due += counters.penalty[index]
            state -= counters.modulus[index]
            wrapped &= wrapped - 1
        states[row, word] = state
    return due


@inlined
def begun_penalties(
    counters: Counters, states: NDArray[np.int64], row: int, tail: int, head: int
) -> float:
    """Return the sum of the penalties whose counters are above 0 after an arc."""
    total = 0.0
    for word in range(len(counters.guard)):
        guard = counters.guard[word]
        begun = ~(guard - (states[row, word] & counters.keep[tail, head, word])) & guard
        while begun:
            total += counters.penalty[64 * word + lowest_bit(begun)]
            begun &= begun - 1
    return total


@inlined
def lead_covers_penalties(
    counters: Counters,
    lead: float,
    states: NDArray[np.int64],
    row: int,
    other_states: NDArray[np.int64],
    other_row: int,
) -> bool:
    """Whether a lead in cost outweighs every penalty that a label is closer to than another."""
    for word in range(len(counters.guard)):
        guard = counters.guard[word]
        closer = ~((other_states[other_row, word] | guard) - states[row, word]) & guard
        while closer:
            lead -= counters.penalty[64 * word + lowest_bit(closer)]
            if lead < 0:
                return False
            closer &= closer - 1
    return True


@inlined
def joined_cost(
    counters: Counters,
    cost: float,
    limit: float,
    states: NDArray[np.int64],
    row: int,
    other_states: NDArray[np.int64],
    other_row: int,
) -> float:
    """Add the penalties of counters that wrap when two halves meet; give up beyond `limit`."""
    for word in range(len(counters.guard)):
        total = states[row, word] + other_states[other_row, word]
        wrapped = (total + counters.bias[word]) & counters.guard[word]
        while wrapped:
            cost += counters.penalty[64 * word + lowest_bit(wrapped)]
            if cost > limit:
                return cost
            wrapped &= wrapped - 1
    return cost
