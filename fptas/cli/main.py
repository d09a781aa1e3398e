"""The `fptas` command."""

import argparse
from collections.abc import Sequence

from fptas import __version__
from fptas.cli import banzhaf, count, curve, probability, read, sample
from fptas.cli.terminal import attach_negative_values, run_command

_COMMANDS = {
    "count": count,
    "curve": curve,
    "probability": probability,
    "banzhaf": banzhaf,
    "sample": sample,
    "read": read,
}


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="fptas",
        description="Count knapsack solutions, with a proven enclosure.",
        epilog="Exit codes: 0 done, 2 bad input or usage, 3 past a limit.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, module in _COMMANDS.items():
        command = commands.add_parser(
            name, help=module.HELP, description=module.HELP, allow_abbrev=False
        )
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    arguments = parser.parse_args(attach_negative_values(argv))
    return run_command("fptas", lambda: arguments.run(arguments))
