"""What the commands that answer a question have in common."""

import argparse
import json
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

from fptas.cli.arguments import add_shared_arguments
from fptas.cli.constraint import split_values
from fptas.cli.terminal import tell
from fptas.model.errors import InputError, excerpt
from fptas.model.reading import Reading

JSON_VERSION = 1


def add_question_arguments(
    parser: argparse.ArgumentParser, methods: Iterable[str], idle: Iterable[str]
) -> None:
    """The flags of `count`. Those that are `idle` here are taken, but left out of the help."""
    add_shared_arguments(parser, methods, "auto")
    for action in parser._actions:  # argparse has no public way to reach a flag
        if action.dest in idle:
            action.help = argparse.SUPPRESS


def add_size_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--size", metavar="K", help="take exactly K items, or LOW,HIGH of them")


def size_from(arguments: argparse.Namespace) -> int | tuple[int, int] | None:
    if arguments.size is None:
        return None
    ends = split_values(arguments.size)
    if len(ends) not in (1, 2) or not all(
        e.isascii() and e.isdigit() and len(e) < 19 for e in ends
    ):
        raise InputError(
            f"--size: {excerpt(arguments.size)} is not a whole number, or two as in --size 3,5"
        )
    if int(ends[0]) > int(ends[-1]):
        raise InputError("--size takes the lower end first")
    return int(ends[0]) if len(ends) == 1 else (int(ends[0]), int(ends[1]))


def take_size(
    reading: Reading, given: int | tuple[int, int] | None
) -> tuple[Reading, int | tuple[int, int] | None]:
    """The flag's size replaces the file's."""
    problem, size = reading.problem.take_size(given)
    return replace(reading, problem=problem), size


def summary(reading: Reading, size: int | tuple[int, int] | None = None) -> str:
    if size is None:
        return reading.summary()
    fewest, most = (size, size) if isinstance(size, int) else size
    taken = fewest if fewest == most else f"{fewest} to {most}"
    return f"{reading.summary()}, {taken} taken"


def tell_notes(reading: Reading) -> None:
    for note in reading.notes:
        tell(f"note: {note}")


def print_json(fields: dict[str, object], reading: Reading, read: str, seconds: float) -> None:
    about = {"seconds": seconds, "format": reading.format, "items": len(reading.problem)}
    print(json.dumps({"version": JSON_VERSION} | fields | about | {"read": read}))


def eps_field(eps: Fraction) -> float:
    return float(min(eps, Fraction(10**308)))


def places_to_part(lower: int, upper: int) -> int:
    """Enough significant digits to show where two bounds part."""
    gap = upper - lower
    return min(40, 6 + (max(upper.bit_length() - gap.bit_length() - 8, 0) // 3 if gap else 6))
