"""`fptas sample`."""

import argparse
import os
import time
from collections.abc import Sequence
from typing import TextIO

from fptas.cli import answering
from fptas.cli.arguments import check_outputs, job_from, read_items
from fptas.cli.constraint import add_constraint_arguments
from fptas.cli.files import writing
from fptas.cli.posing import posed
from fptas.cli.spreadsheet import text_cell
from fptas.cli.terminal import ProgressBar, tell
from fptas.model.display import duration
from fptas.model.errors import InputError
from fptas.model.integers import IntArray, digits, magnitude
from fptas.model.reading import plural

HELP = "draw exactly uniform selections that meet one constraint"

_JSON_INTEGERS = 1 << 53  # larger ones would be rounded by many readers of JSON


def add_arguments(parser: argparse.ArgumentParser) -> None:
    answering.add_question_arguments(parser, (), ("eps", "method", "backend", "schedule"))
    add_constraint_arguments(parser)
    answering.add_size_argument(parser)
    parser.add_argument("--draws", type=int, default=1, metavar="N", help="(default: 1)")
    parser.add_argument("--seed", type=int, help="(default: a fresh one, which is printed)")
    add = parser.add_argument_group("output (default: CSV on standard output)").add_argument
    add("--csv", metavar="OUT", help="write a row for each draw and a column for each item")
    add("--json", action="store_true", help="print one JSON object")


def run(arguments: argparse.Namespace) -> int:
    from fptas.solving.sampling.choose import sample_problem

    size = answering.size_from(arguments)
    seed = int.from_bytes(os.urandom(6), "big") if arguments.seed is None else arguments.seed
    if arguments.json and arguments.csv == "-":
        raise InputError("--json and --csv - would both write to standard output")
    check_outputs(arguments.file, arguments.csv)
    with ProgressBar("sampling") as bar:
        job = job_from(arguments, bar)
        reading, size = answering.take_size(read_items(arguments, names=True, sized=True), size)
        reading = posed(reading, arguments)
        answering.tell_notes(reading)
        if not arguments.json:
            tell(f"read    {answering.summary(reading, size)}")
        started = time.perf_counter()
        rows, method = sample_problem(reading.problem, size, arguments.draws, seed, job)
    seconds = time.perf_counter() - started
    if not arguments.json:
        tell(f"sample  {plural(len(rows), 'draw')} by {method}, seed {seed}, {duration(seconds)}")
    if arguments.csv or not arguments.json:
        names = reading.names or [f"x{place}" for place in range(1, rows.shape[1] + 1)]
        with writing(arguments.csv or "-") as file:
            _write_csv(names, rows, file)
    if arguments.json:
        short = magnitude(rows.ravel()) <= _JSON_INTEGERS
        samples = rows.tolist() if short else [list(map(digits, row)) for row in rows.tolist()]
        fields = {"samples": samples, "names": reading.names, "seed": seed, "method": method}
        answering.print_json(fields, reading, answering.summary(reading, size), seconds)
    return 0


def _write_csv(names: Sequence[str], rows: IntArray, file: TextIO) -> None:
    file.write(",".join(map(text_cell, names)) + "\n")
    text = digits if rows.dtype == object else str
    for row in rows:
        file.write(",".join(map(text, row.tolist())) + "\n")
