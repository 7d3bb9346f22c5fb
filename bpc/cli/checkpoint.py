"""Keep the best solution of a running solve, so that a killed run loses nothing."""

from collections.abc import Sequence
from dataclasses import replace

from bpc.cli.outputs import save_result
from bpc.cli.terminal import tell_notes
from bpc.errors import InputError
from bpc.kinds.problem import Problem
from bpc.result import Progress, Result, Route
from bpc.solutions import check


class Checkpoint:
    """A progress callback that replaces the file `path`, if any, at each better solution."""

    def __init__(self, problem: Problem, path: str | None) -> None:
        self._problem = problem
        self._path = path
        self._warned = False
        self._best = Result(problem.name, "unknown", None, None, None, None, 0, 0.0, ())

    def __call__(self, event: Progress) -> None:
        if event.phase == "compiling":
            return
        self._best = replace(
            self._best, lower_bound=event.lower_bound, nodes=event.nodes, seconds=event.seconds
        )
        if event.event == "solution":
            self.keep(event.routes)

    def keep(self, routes: Sequence[Route]) -> None:
        """Take valid routes as the best so far, and save them."""
        verdict = check(self._problem, routes)
        self._best = replace(
            self._best, status="feasible", objective=verdict.cost, routes=verdict.routes
        )
        if self._path is None:
            return
        try:
            save_result(self._path, self._problem, self._best)
        except InputError as error:  # a full disk must not end the search, and may clear
            if not self._warned:
                tell_notes([f"{error}; the search goes on"])
            self._warned = True

    def interrupted(self) -> Result:
        """Return the result of a run that ends here."""
        return replace(self._best, stopped_by="interrupt")
