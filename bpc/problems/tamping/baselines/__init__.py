"""The methods and bounds of Theurich, Fischer and Scheithauer (2021), for comparison."""

BASELINES = ("append", "include", "milp")
