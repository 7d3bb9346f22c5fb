"""`bpc generate`: write a seeded random instance."""

import argparse

from bpc.cli import exit_status
from bpc.cli.options import add_option
from bpc.errors import InputError
from bpc.files.atomic import write_text
from bpc.kinds.registry import kinds

HELP = "write a seeded random instance"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the arguments of the command."""
    able = [kind for kind in kinds() if kind.generator_options]
    parser.add_argument("kind", choices=[kind.name for kind in able], help="of problem")
    added = set()
    for kind in reversed(able):
        group = parser.add_argument_group(kind.name)
        for option in kind.generator_options:
            if option.name not in added:
                added.add(option.name)
                add_option(group, option)
    parser.add_argument("--output", metavar="PATH", help="default: standard output")


def run(arguments: argparse.Namespace) -> int:
    """Run the command, and return its exit status."""
    kind = next(kind for kind in kinds() if kind.name == arguments.kind)
    defaults = {option.name: option.default for option in kind.generator_options}
    for name in arguments.options.keys() - defaults.keys():
        raise InputError(f"--{name.replace('_', '-')} does not apply to {kind.name} problems")
    text = kind.generate(**defaults | arguments.options)
    if arguments.output is None:
        print(text, end="")
    else:
        write_text(arguments.output, text)
    return exit_status.SUCCESS
