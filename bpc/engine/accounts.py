"""The accounts of two searches that follow each other."""

from collections import Counter
from dataclasses import replace

from bpc.result import Result


def following(first: Result, second: Result) -> Result:
    """Return the second result with the effort of both, and its history on their joint clock."""
    spent = Counter(first.time_spent)
    spent.update(second.time_spent)
    return replace(
        second,
        nodes=first.nodes + second.nodes,
        seconds=first.seconds + second.seconds,
        time_spent=dict(spent),
        history=tuple((first.seconds + at, cost, bound) for at, cost, bound in second.history),
    )
