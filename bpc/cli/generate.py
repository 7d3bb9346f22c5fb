"""`bpc generate`: write a seeded random instance."""

import argparse

from bpc.cli import exit_status
from bpc.cli.options import fraction, integer
from bpc.files.atomic import write_text
from bpc.problems.tamping.json_file import tamping_json

HELP = "write a seeded random instance"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the arguments of the command."""
    add = parser.add_argument
    add("kind", choices=["tamping"], help="tamping: jobs on a random rail network")
    add("--jobs", type=integer(1), default=12, metavar="N", help="default: %(default)s")
    add("--machines", type=integer(1), default=3, metavar="M", help="default: %(default)s")
    add("--seed", type=integer(0), default=0, metavar="N", help="default: %(default)s")
    add(
        "--cost-share",
        type=fraction,
        default=0.5,
        metavar="FRACTION",
        help="of the jobs that have a customer cost (default: %(default)s)",
    )
    add(
        "--max-cost",
        type=integer(1),
        default=1000,
        metavar="COST",
        help="greatest cost per day (default: %(default)s)",
    )
    add("--output", metavar="PATH", help="default: standard output")


def run(arguments: argparse.Namespace) -> int:
    """Run the command, and return its exit status."""
    from bpc.generators import generate_tamping  # networkx is slow to import

    problem = generate_tamping(
        arguments.jobs,
        arguments.machines,
        seed=arguments.seed,
        cost_share=arguments.cost_share,
        max_cost=arguments.max_cost,
    )
    if arguments.output is None:
        print(tamping_json(problem), end="")
    else:
        write_text(arguments.output, tamping_json(problem))
    return exit_status.SUCCESS
