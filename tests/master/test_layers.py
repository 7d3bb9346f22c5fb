"""Stacking rows by their sets of nodes loses none of their entries."""

import numpy as np

from master.layers import as_border, as_clique, stacked

SIZE = 9
RANDOM = np.random.default_rng(0)
SET, SUBSET = np.isin(np.arange(SIZE), [1, 2, 4, 7]), np.isin(np.arange(SIZE), [2, 4])


def test_weights():
    border = (SET[:, None] != SET).astype(np.int8)
    arrays = [border, 2 * border, 0 * border, RANDOM.integers(0, 3, border.shape, np.int8)]
    assert len(as_border(border).arcs) == 0
    members, slots, values = stacked([as_border(array) for array in arrays], SIZE)
    assert np.array_equal((members[:, None] != members) + values[slots], np.dstack(arrays))


def test_memories_gain_only_loops():
    drawn = np.triu(RANDOM.random((SIZE, SIZE)) < 0.2, 1)
    clique, drawn = SET[:, None] & SET, drawn | drawn.T
    arrays = [clique, drawn, drawn | SUBSET[:, None] & SUBSET, clique > clique, clique == clique]
    assert len(as_clique(clique, SUBSET).arcs) == 0
    members, slots, values = stacked([as_clique(array, SUBSET) for array in arrays], SIZE)
    expected = np.dstack([array | np.diag(array.any(axis=0)) for array in arrays])
    assert np.array_equal(members[:, None] & members | values[slots], expected)
