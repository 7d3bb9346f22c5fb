"""Hold every problem and method against brute force, on many seeded tiny cases.

Each seed gives the same batch of cases on every run, so a long run can be split or resumed by its
range of seeds: `property_cases.py 0 400` runs 20,000 cases. With --large they have big-M entries,
infinities, large fixed costs and offsets, and Unix times. With --items they are models with several
vertices for an item, free vertices, resets and networks that differ. With --calendar they are
tamping problems with all rules mixed, and with --rules routing problems with breaks, reloads, locks
and the like, which have large numbers with --large-rules. With --problem they are of a further
problem. With --hard, any of these get the techniques that otherwise wait for long routes or many
items. It needs pytest and hypothesis.
"""

import argparse
import sys
import time
import traceback
from collections import Counter
from contextlib import nullcontext
from functools import partial
from importlib import import_module
from pathlib import Path
from types import ModuleType

from hypothesis import HealthCheck, Phase, given, seed, settings

CASES_PER_SEED = 50
TESTS = Path(__file__).resolve().parent.parent / "tests" / "bpc"


def outcome(trials: ModuleType, trial: object) -> str:
    """Run a case, and print it if it fails."""
    try:
        return trials.run(trial)
    except Exception:
        print(f"FAILED: {trials.__name__}.run({trial})", traceback.format_exc(limit=-2), sep="\n")
        return "FAILED"


def numbered_batch(module: str, number: int) -> Counter[str]:
    """Count the outcomes of one seed's cases, from a module that numbers them."""
    trials, first = import_module(module), number * CASES_PER_SEED
    return Counter(outcome(trials, case) for case in range(first, first + CASES_PER_SEED))


def ordinary_batch(strategy: str, problem: str | None, number: int) -> Counter[str]:
    """Count the outcomes of one seed's ordinary cases."""
    trials = import_module("trials")
    outcomes: Counter[str] = Counter()

    @seed(number)
    @settings(
        max_examples=CASES_PER_SEED,
        phases=[Phase.generate],
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )
    @given(trials.problem_trial(problem, number) if problem else getattr(trials, strategy)(number))
    def each(trial: object) -> None:
        outcomes[outcome(trials, trial)] += 1

    each()
    return outcomes


def main() -> int:
    """Run a range of seeds; the exit status is 1 if any case fails."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("first", type=int, help="the first seed")
    parser.add_argument("stop", type=int, help="the seed after the last")
    family = partial(parser.add_argument, action="store_const", dest="module")
    family("--large", const="large_trials", help="draw large numbers")
    family("--large-rules", const="large_rule_trials", help="draw them under the rules of --rules")
    family("--items", const="item_trials", help="draw models on items")
    mix = partial(parser.add_argument, action="store_const", dest="strategy", default="any_trial")
    mix("--calendar", const="calendar_trial", help="draw tamping with a calendar")
    mix("--rules", const="rule_trial", help="draw routing with breaks, reloads, locks and more")
    problems = ("dial-a-ride", "periodic", "inventory", "stochastic")
    parser.add_argument("--problem", choices=problems, help="draw cases of this problem")
    parser.add_argument("--hard", action="store_true", help="treat the cases as hard ones")
    arguments = parser.parse_args()
    sys.path[:0] = (
        str(TESTS / folder)
        for folder in ("properties", "problems/multi_trip", "problems/two_echelon")
    )
    run_batch = partial(ordinary_batch, arguments.strategy, arguments.problem)
    if arguments.module:
        run_batch = partial(numbered_batch, arguments.module)
    outcomes: Counter[str] = Counter()
    for number in range(arguments.first, arguments.stop):
        with import_module("trials").as_if_hard(number % 2) if arguments.hard else nullcontext():
            outcomes += run_batch(number)
        summary = ", ".join(f"{count} {name}" for name, count in sorted(outcomes.items()))
        cpu = time.process_time()
        print(f"after seed {number}: {outcomes.total()} cases, {summary}; {cpu:.0f} s", flush=True)
    return 1 if outcomes["FAILED"] else 0


if __name__ == "__main__":
    sys.exit(main())
