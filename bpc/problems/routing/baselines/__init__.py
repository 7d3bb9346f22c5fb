"""The classical heuristics of Toth and Vigo (2002), chapter 5, for comparison."""

IMPROVED = "-3opt"
BASELINES = tuple(
    name + suffix
    for suffix in ("", IMPROVED)
    for name in ("savings", "savings-sequential", "sweep")
)
