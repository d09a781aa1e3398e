"""`fptas curve`."""

import argparse
import sys
import time
from pathlib import Path
from typing import TextIO

from fptas.cli.arguments import add_shared_arguments, check_outputs, job_from, read_items
from fptas.cli.files import replacing, writing
from fptas.cli.terminal import ProgressBar, tell
from fptas.methods import METHODS
from fptas.model.contract import Enclosure, Options
from fptas.model.curve import Curve
from fptas.model.display import duration, exact_text
from fptas.model.errors import InputError
from fptas.model.integers import digits
from fptas.model.job import Job
from fptas.model.problem import void_refusal
from fptas.solving.curve import curve_problem
from fptas.solving.options import make_options

HELP = "the number of selections of weight ≤ x, for every x"

_PLOT_SUFFIXES = (".png", ".svg", ".pdf")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_shared_arguments(parser, [name for name, row in METHODS.items() if row.curve], "auto")
    parser.set_defaults(method=None, backend=None, schedule=None)  # to see which were given
    add = parser.add_argument_group("output (default: CSV on standard output)").add_argument
    add("--csv", metavar="OUT", help="write the columns x, lower, upper")
    add("--plot", metavar="OUT", help=f"draw the guaranteed band: {', '.join(_PLOT_SUFFIXES)}")


def run(arguments: argparse.Namespace) -> int:
    options = _options(arguments)
    check_outputs(arguments.file, arguments.csv, arguments.plot)
    if arguments.plot and Path(arguments.plot).suffix.lower() not in _PLOT_SUFFIXES:
        raise InputError(f"--plot: the name must end in one of {', '.join(_PLOT_SUFFIXES)}")
    with ProgressBar("curve") as bar:
        job = job_from(arguments, bar)
        if (reading := read_items(arguments)).problem.is_void:
            raise void_refusal()
        for line in (*(f"note: {note}" for note in reading.notes), f"read    {reading.summary()}"):
            tell(line)
        started = time.perf_counter()
        curve = curve_problem(reading.problem, options, job)
        seconds = duration(time.perf_counter() - started)
        bar.tell(f"curve   {len(curve):,} points by {curve.method}, {seconds}")
        if arguments.csv:
            with writing(arguments.csv) as file:
                _write_csv(curve, file, job)
    if arguments.plot:
        from fptas.cli.plot import draw

        with replacing(arguments.plot) as path:
            draw(curve, path)
    elif not arguments.csv:
        _write_csv(curve, sys.stdout, Job())
    return 0


def _options(arguments: argparse.Namespace) -> Options:
    """A backend or a schedule asks for the FPTAS, the only method that has them."""
    backend, schedule = arguments.backend or "auto", arguments.schedule or "tuned"
    implied = "gmw" if backend != "auto" or arguments.schedule else "auto"
    return make_options(arguments.eps, arguments.method or implied, backend, schedule)


def _write_csv(curve: Curve, file: TextIO, job: Job) -> None:
    """Each row's bounds hold from its x up to the next row's."""
    file.write("x,lower,upper\n")
    for row, (x, upper) in enumerate(curve.points()):
        if row % 1024 == 0:
            job.on_progress(row / len(curve))
        lower = Enclosure.from_upper(upper, curve.factor).lower
        file.write(f"{exact_text(x)},{digits(lower)},{digits(upper)}\n")
