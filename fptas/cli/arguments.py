"""The flags that `count` and `curve` share, and what they stand for."""

import argparse
import os
import re
import sys
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from fptas.api.arguments import make_job
from fptas.cli.constraint import split_values as split_values
from fptas.cli.files import is_same_file
from fptas.cli.terminal import ProgressBar
from fptas.methods import BACKENDS, SCHEDULES
from fptas.model.errors import InputError, excerpt
from fptas.model.job import Job
from fptas.model.numbers import exact_number
from fptas.model.problem import make_problem
from fptas.readers import Reading, add_reader_arguments, read_from_arguments
from fptas.readers.cells.numbers import spelt_number
from fptas.readers.cells.units import without_unit

_SIZE = re.compile(r"(\d+(?:\.\d*)?)\s*(?:([KMGT])I?)?B?", re.IGNORECASE | re.ASCII)


def add_shared_arguments(
    parser: argparse.ArgumentParser, methods: Iterable[str], default_method: str
) -> None:
    add = parser.add_argument
    add("file", nargs="?", metavar="FILE", help="an instance file, or - for standard input")
    add("--weights", metavar="3,1,4", help="the weights, in place of a file")
    add(
        "--eps", default="0.01", metavar="E", help="upper ≤ (1+E)·lower; 0 is exact (default: 0.01)"
    )
    add("--method", choices=["auto", *methods], default=default_method)
    add("--backend", choices=["auto", *BACKENDS], default="auto", help="of halman and gmw")
    add("--schedule", choices=SCHEDULES, default="tuned", help="of halman and gmw")
    add("--timeout", metavar="SECONDS", help="stop after this long, with exit code 3")
    add("--max-memory", metavar="SIZE", help="such as 500M or 4G (default: half of what there is)")
    add("--verbose", "-v", action="store_true", help="say what was tried, and why")
    add_reader_arguments(parser)


def read_items(
    arguments: argparse.Namespace,
    *,
    names: bool = False,
    probabilities: bool | None = False,
    sized: bool = False,
) -> Reading:
    """The items of FILE or --weights; with their names or probabilities, if a file has them."""
    if (arguments.file is None) == (arguments.weights is None):
        raise InputError("give either a FILE or --weights")
    if arguments.file is not None:
        return read_from_arguments(
            arguments.file, arguments, names=names, probabilities=probabilities, sized=sized
        )
    if arguments.decimal == "comma" and re.fullmatch(r"[^\s;]*,[^\s;]*", arguments.weights.strip()):
        raise InputError("--weights: with --decimal comma, put ; between the values, as in '1,5;2'")
    weights = split_values(arguments.weights, arguments.decimal)
    place = "--weights, value {}".format
    numbers, unit = without_unit(weights, lambda index: place(index + 1))
    bounds = None if arguments.bounds is None else split_values(arguments.bounds)
    problem = make_problem(
        [spelt_number(each, place(at), arguments.decimal) for at, each in enumerate(numbers, 1)],
        bounds=bounds[0] if bounds and len(bounds) == 1 else bounds,
        weight_place=lambda index: place(index + 1),
        bound_place=lambda index: f"--bounds, value {index + 1}",
    )
    return Reading(problem, "command line", decimal=arguments.decimal, unit=unit)


def job_from(arguments: argparse.Namespace, bar: ProgressBar) -> Job:
    job = make_job(arguments.timeout, _bytes(arguments.max_memory))
    note = bar.tell if arguments.verbose else job.note
    return replace(job, on_progress=bar, note=note, warn=bar.tell)


def check_outputs(source: str | None, *outputs: str | None) -> None:
    """Refuse before the work, not after it, and never overwrite the input."""
    taken = [Path(os.path.realpath(source))] if source and source != "-" else []
    for output in outputs:
        if not output or output == "-":
            continue
        path = Path(os.path.realpath(output))
        is_input = source == "-" and is_same_file(output, sys.stdin)
        if (path in taken or is_input) and (path.is_file() or not path.exists()):
            raise InputError(f"cannot write {output}: this command already uses that file")
        if path.is_dir() or not path.parent.is_dir():
            cause = "it is a folder" if path.is_dir() else "its folder does not exist"
            raise InputError(f"cannot write {output}: {cause}")
        taken.append(path)


def _bytes(text: str | None) -> int | None:
    if text is None:
        return None
    if not (match := _SIZE.fullmatch(text.strip())):
        raise InputError(f"--max-memory: {excerpt(text)} is not a size such as 500M or 4G")
    unit: int = 1024 ** " KMGT".index((match[2] or " ").upper())
    return int(exact_number(match[1], "--max-memory") * unit)
