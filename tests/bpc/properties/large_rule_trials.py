"""The numbered cases with large numbers under breaks, reloads, locks and the like."""

from functools import partial

import large_trials
from large_numbers import rules

run = partial(large_trials.run, kind=rules)
