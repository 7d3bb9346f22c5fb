"""Branch-and-cut over edges, for symmetric problems whose routes are long.

There the master over routes is at its slowest, while capacity cuts alone come nearest to its bound.
"""
