"""What a kind of problem gives. docs/guides/own-problem.md has examples."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from bpc.checking.verdict import Verdict
from bpc.drawing.sequences import draw_sequences
from bpc.files.notation import Notation
from bpc.files.tables.header import Layout
from bpc.kinds.options import Option
from bpc.kinds.problem import Problem
from bpc.kinds.report import Description, Report
from bpc.kinds.source import Source
from bpc.result import Result, Route

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from bpc.engine.formulation import Formulation
    from bpc.engine.model import Model
    from bpc.engine.preparation import Run

P = TypeVar("P", bound=Problem)


class Kind(Generic[P]):
    """A kind of problem. A subclass gives `name`, `problem`, `read`, `check` and `formulate`.

    The rest has defaults. A kind holds no state, and is registered with `register` or by an entry
    point in the group "bpc.kinds".

    Attributes
    ----------
    name
        Its name in messages and in `bpc generate`.
    problem
        The subclass of `Problem` that holds an instance.
    formats
        The names of its formats for `--format`. By default it has one, called `name`.
    options, generator_options
        The keywords that `read` and `generate` take.
    tables, table_format
        If it is read from a folder or a workbook: the tables, and the name of that format.
    methods, outputs, charts
        What it has beyond the usual: names for `solve`, suffixes for `write`, names for `chart`.
    trusted
        Whether tests hold its formulation against its check. If not, each solution is compared.
    """

    name: str
    problem: type[P]
    formats: Sequence[str] = ()
    options: Sequence[Option] = ()
    generator_options: Sequence[Option] = ()
    tables: Sequence[Layout] = ()
    table_format: str | None = None
    methods: Sequence[str] = ()
    outputs: Sequence[str] = ()
    charts: Sequence[str] = ()
    trusted: bool = False

    def owns(self, problem: Problem) -> bool:
        """Return whether a problem is of this kind.

        Parameters
        ----------
        problem
            An instance of any kind.
        """
        return isinstance(problem, self.problem)

    def recognise(self, source: Source) -> bool | str | None:
        """Return whether a source is meant as this kind's or, of several formats, as which.

        Parameters
        ----------
        source
            The file, or the tables.
        """
        return False

    def read(self, source: Source, **options: Any) -> P:
        """Return the problem in a source.

        Parameters
        ----------
        source
            The file, or the tables.
        **options
            Those of the kind's `options` that the user gave.
        """
        raise NotImplementedError

    def check(self, problem: P, routes: Mapping[int, Route]) -> Verdict:
        """Price and validate routes, from the problem's own definition.

        Parameters
        ----------
        problem
            An instance.
        routes
            The routes by their numbers. None is empty, but any may have a vehicle or a visit that
            the problem does not know.
        """
        raise NotImplementedError

    def formulate(self, problem: P) -> "Formulation":
        """Return a formulation whose fleets and vertices are named as `check` knows them.

        Parameters
        ----------
        problem
            An instance.
        """
        raise NotImplementedError

    def plugins(self, problem: P) -> Sequence[object]:
        """Return separators, branching rules, heuristics and bounders for that formulation.

        Parameters
        ----------
        problem
            An instance.
        """
        return ()

    def model(self, problem: P) -> "Model":
        """Return the model. Override it, in place of `formulate`, if names do not make routes.

        Parameters
        ----------
        problem
            An instance.
        """
        from bpc.engine.model import NamedModel

        check = partial(self.verdict, problem)
        return NamedModel(problem.name, self.formulate(problem), check, self.plugins(problem))

    def verdict(self, problem: P, routes: Sequence[Route]) -> Verdict:
        """Number a list of routes, and check those that are not empty.

        Parameters
        ----------
        problem
            An instance.
        routes
            The routes of a solution, in order.
        """
        return self.check(problem, {k: route for k, route in enumerate(routes, 1) if route.visits})

    def reasons(self, problem: P) -> Sequence[str]:
        """Return plain reasons that each rule out every solution. They are taken as proofs.

        Parameters
        ----------
        problem
            An instance.
        """
        return ()

    def solve(self, problem: P, run: "Run") -> Result:
        """Do a run, by one search unless the kind has a better way.

        Parameters
        ----------
        problem
            An instance.
        run
            Its model, the parameters and the other arguments of `bpc.solve`.
        """
        from bpc.engine.runs import run_search

        return run_search(run)

    def draft(self, problem: P, routes: Sequence[Route]) -> Sequence[Route] | None:
        """Return what can be kept of an initial solution that is out of date; None to refuse it.

        The routes must have vehicles and visits of the problem. The search mends the rest.

        Parameters
        ----------
        problem
            An instance.
        routes
            The initial solution, which the check has refused.
        """
        return None

    def changes(self, problem: P, given: Sequence[Route], result: Result) -> Sequence[str]:
        """Say how a result's solution differs from the initial one.

        Parameters
        ----------
        problem
            An instance.
        given
            The initial solution, which may be out of date.
        result
            What the run returned.
        """
        return ()

    def describe(self, problem: P) -> Description:
        """Put an instance into words.

        Parameters
        ----------
        problem
            An instance.
        """
        return Description()

    def report(self, problem: P, routes: Sequence[Route]) -> Report:
        """Put a solution into words.

        Parameters
        ----------
        problem
            An instance.
        routes
            A valid solution, as `check` priced it.
        """
        return Report()

    def notation(self, problem: P) -> Notation:
        """Return how routes are written.

        Parameters
        ----------
        problem
            An instance.
        """
        return Notation()

    def rows(self, problem: P, routes: Sequence[Route]) -> Iterable[Mapping[str, Any]]:
        """Return a solution as the rows of a table.

        Parameters
        ----------
        problem
            An instance.
        routes
            A valid solution, as `check` priced it.
        """
        for number, route in enumerate(routes, 1):
            day = {} if route.day is None else {"day": route.day}
            for index, visit in enumerate(route.visits):
                goods = {"delivery": route.deliveries[index]} if route.deliveries else {}
                yield {"route": number, "vehicle": route.vehicle, **day, "visit": visit, **goods}

    def write(self, problem: P, result: Result, suffix: str) -> str | bytes:
        """Return the content of an output file.

        Parameters
        ----------
        problem
            An instance.
        result
            What the run returned.
        suffix
            The end of the file's name, which is one of `outputs`.
        """
        raise NotImplementedError

    def read_output(self, problem: P, path: Path, notes: list[str]) -> list[Route] | None:
        """Return the routes in an output file, or None to have it read as any other solution.

        Parameters
        ----------
        problem
            An instance.
        path
            The file.
        notes
            A list to which remarks on the file are added.
        """
        return None

    def draw(self, problem: P, routes: Sequence[Route], axes: "Axes") -> None:
        """Draw a solution, or the instance alone if there are no routes.

        Parameters
        ----------
        problem
            An instance.
        routes
            A valid solution, as `check` priced it.
        axes
            The matplotlib axes to draw on.
        """
        draw_sequences(axes, routes)

    def chart(
        self, problem: P, routes: Sequence[Route], axes: "Axes", name: str
    ) -> tuple[float, float]:
        """Draw a chart, and return the width and height that suit it, in inches.

        Parameters
        ----------
        problem
            An instance.
        routes
            A valid solution, as `check` priced it.
        axes
            The matplotlib axes to draw on.
        name
            One of `charts`.
        """
        raise NotImplementedError

    def generate(self, **options: Any) -> str:
        """Return the text of a random instance.

        Parameters
        ----------
        **options
            A value for each of `generator_options`.
        """
        raise NotImplementedError
