"""The solver's settings."""

import difflib
import math
import tomllib
from dataclasses import dataclass, field, fields
from numbers import Integral, Real
from os import PathLike
from typing import Any

from bpc.errors import InputError
from bpc.files.text import read_text


def _number(default: float | None, least: float, most: float = math.inf) -> Any:
    return field(default=default, metadata={"range": (least, most)})


@dataclass(frozen=True, kw_only=True)
class Parameters:
    """The limits of a run, and a switch for each technique.

    docs/reference/parameters.md says more about each.

    Attributes
    ----------
    time_limit, gap, node_limit, memory_limit
        The run stops after so many seconds, at this relative gap, after so many nodes, or at so
        many megabytes.
    threads, seed
        The most threads to use, and the seed of the random choices.
    lp_engine, dense_simplex
        The LP solver, "glop" or "highs"; and whether our own simplex method has the first try.
    heuristic_share, restricted_master, diving
        The work for heuristics, as a share of that on bounds; and switches for two of them.
    dual_warm_start, box, smoothing
        Switches for the ways to steady the duals.
    heuristic_pricing, recombination, bidirectional
        Switches for the ways to speed up pricing.
    ng_size, max_ng_size
        The first size of the ng sets, and the size to which they may grow.
    capacity_cuts, rank1_rows, thorough_root, pricing_work_limit
        Which cuts are added, and when cutting ends.
    elimination, enumeration_limit, mip_columns
        Whether arcs are removed by reduced cost, and how many routes may be listed or go to the MIP
        solver.
    branch_on, strong_branching, cluster_branching, day_branching
        What the tree branches on, and how many candidates are tried.
    single_tour, edge_search, night_bound
        Switches for the methods that suit one vehicle, long routes, and many tamping jobs.
    """

    time_limit: float | None = _number(None, 0)
    gap: float = _number(0.0, 0, 1)
    node_limit: int | None = _number(None, 1)
    memory_limit: float | None = _number(None, 1)
    threads: int = _number(1, 1, 1024)
    seed: int = _number(0, 0, 2**63 - 1)
    lp_engine: str = field(default="glop", metadata={"choices": ("glop", "highs")})
    dense_simplex: bool = True

    heuristic_share: float = _number(0.15, 0, 100)
    restricted_master: bool = True
    diving: bool = True

    dual_warm_start: bool = True
    box: bool = True
    smoothing: bool = True
    heuristic_pricing: bool = True
    recombination: bool = True
    bidirectional: bool = True
    ng_size: int = _number(8, 1, 63)
    max_ng_size: int = _number(16, 1, 63)

    capacity_cuts: bool = True
    rank1_rows: int = field(default=5, metadata={"choices": (0, 3, 4, 5)})
    thorough_root: bool = False
    pricing_work_limit: float = _number(6e9, 0)

    elimination: bool = True
    enumeration_limit: int = _number(2_000_000, 0, 2**30)
    mip_columns: int = _number(300, 0)

    branch_on: str = field(default="arcs", metadata={"choices": ("arcs", "sets", "both")})
    strong_branching: int = _number(40, 0)
    cluster_branching: bool = True
    day_branching: bool = True

    single_tour: bool = True
    edge_search: bool = True
    night_bound: bool = True

    def __post_init__(self) -> None:
        for setting in fields(self):
            value = getattr(self, setting.name)
            if value is None and setting.default is None:
                continue
            if "choices" in setting.metadata:
                valid = value in setting.metadata["choices"]
                wanted = " or ".join(map(repr, setting.metadata["choices"]))
            elif "range" in setting.metadata:
                least, most = setting.metadata["range"]
                whole = setting.type in (int, int | None)
                valid = isinstance(value, Integral if whole else Real) and not isinstance(
                    value, bool
                )
                valid = valid and least <= value <= most
                limits = f"of at least {least}" if most == math.inf else f"from {least} to {most}"
                wanted = f"a {'whole ' if whole else ''}number {limits}"
            else:
                valid, wanted = isinstance(value, bool), "true or false"
            if not valid:
                raise InputError(f"{setting.name} must be {wanted}, not {value!r}")

    @classmethod
    def from_toml(cls, path: str | PathLike[str]) -> "Parameters":
        """Read settings from a file. Those that it does not name keep their defaults.

        Parameters
        ----------
        path
            A TOML file of ``name = value`` lines.
        """
        text = read_text(path, holds_names=lambda text: False)
        names = [setting.name for setting in fields(cls)]
        try:
            settings = tomllib.loads(text)
            for name in sorted(settings.keys() - names):
                hints = [
                    f"; did you mean {n!r}?" for n in difflib.get_close_matches(name, names, 1)
                ]
                raise InputError(f"there is no parameter {name!r}{''.join(hints)}")
            return cls(**settings)
        except (tomllib.TOMLDecodeError, InputError) as error:
            raise InputError(f"{path}: {error}") from None
