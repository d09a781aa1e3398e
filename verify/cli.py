"""The `fptas-verify` command."""

import argparse
import traceback
from collections.abc import Sequence

from fptas import __version__
from fptas.suite.commands import PAST_LIMIT, attach_negative_values, run_command, tell
from verify.commands import certificate, check, claim, fuzz

_COMMANDS = {
    "check": (check, "check the guarantee on instance files"),
    "claim": (claim, "confirm or refute a count from any source"),
    "fuzz": (fuzz, "search generated instances for a violation"),
    "certificate": (certificate, "recompute a Fourier enclosure from its certificate"),
}
_EXIT_CODES = "exit codes: 0 passed, 1 a violation, 2 bad input, 3 could not check"


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="fptas-verify",
        description="Verify knapsack counters.",
        epilog=_EXIT_CODES,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, (module, summary) in _COMMANDS.items():
        module.add_arguments(
            commands.add_parser(
                name, help=summary, description=summary, epilog=_EXIT_CODES, allow_abbrev=False
            )
        )

    def command() -> int:
        namespace = parser.parse_args(attach_negative_values(argv))
        return int(_COMMANDS[namespace.command][0].run(namespace))

    try:
        return run_command(parser.prog, command)
    except Exception:  # Python would exit with 1, which here means a violation
        traceback.print_exc()
        tell(f"{parser.prog}: the checker itself failed, which says nothing about the subject")
        return PAST_LIMIT
