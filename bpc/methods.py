"""The names of the solution methods, apart from the solver so that `--help` need not load it."""

BASELINES = ("append", "include", "milp")
METHODS = ("bpc", "heuristic", *BASELINES)
