"""`fptas probability`."""

import argparse
import time
from fractions import Fraction

from fptas.cli import answering
from fptas.cli.arguments import job_from, read_items
from fptas.cli.constraint import add_constraint_arguments, split_values
from fptas.cli.posing import posed
from fptas.cli.terminal import ProgressBar
from fptas.model.display import duration, exact_text, scientific
from fptas.model.errors import InputError, LimitError, excerpt
from fptas.model.numbers import exact_number
from fptas.model.probability import Probability
from fptas.model.reading import Reading
from fptas.readers.cells.numbers import spelt_number
from fptas.solving.options import make_options

HELP = "the probability that independent items meet one constraint"

_JSON_PLACES = 17


def add_arguments(parser: argparse.ArgumentParser) -> None:
    answering.add_question_arguments(
        parser, ("exact", "fourier", "halman"), ("backend", "schedule")
    )
    add_constraint_arguments(parser)
    parser.add_argument(
        "--probabilities",
        metavar="0.5,20%",
        help="that each item is taken, or one for all (default: the file's column)",
    )
    parser.add_argument("--size", help=argparse.SUPPRESS)  # so that it is refused by name
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print one JSON object")
    add("--full", action="store_true", help="print the bounds as exact fractions")


def run(arguments: argparse.Namespace) -> int:
    from fptas.model.chances import read_chances
    from fptas.solving.probability import probability_problem

    if arguments.size is not None:
        raise InputError("--size together with probabilities is not supported")
    options = make_options(arguments.eps, arguments.method)
    with ProgressBar("counting") as bar:
        job = job_from(arguments, bar)
        reading = read_items(arguments, probabilities=arguments.probabilities is None or None)
        reading = posed(reading, arguments)
        chances = read_chances(_probabilities(reading, arguments), _place)
        answering.tell_notes(reading)
        if not arguments.json:
            print(f"read    {reading.summary()}", flush=True)
        started, failure = time.perf_counter(), None
        try:
            found = probability_problem(reading.problem, chances, options, job)
        except LimitError as error:
            if not isinstance(error.best, Probability):
                raise
            found, failure = error.best, error
    seconds = time.perf_counter() - started
    if arguments.json:
        fields = _fields(found, arguments.full) | {"limit": failure and str(failure)}
        answering.print_json(fields, reading, reading.summary(), seconds)
    else:
        print(f"chance  {_text(found, arguments.full, complete=failure is None)}")
        print(f"method  {found.method}, {duration(seconds)}")
    if failure:
        raise failure
    return 0


def _place(index: int) -> str:
    return f"--probabilities, value {index + 1}"


def _probabilities(reading: Reading, arguments: argparse.Namespace) -> list[Fraction]:
    if arguments.probabilities is None:
        if reading.probabilities is None:
            raise InputError(
                "the input has no probabilities: give --probabilities or --probability-column"
            )
        return list(reading.probabilities)
    values = []
    for index, text in enumerate(split_values(arguments.probabilities, reading.decimal)):
        number = spelt_number(text.removesuffix("%"), _place(index), reading.decimal)
        values.append(exact_number(number, _place(index)) / (100 if text.endswith("%") else 1))
        if not 0 <= values[-1] <= 1:
            raise InputError(f"{_place(index)}: {excerpt(text)} is not a number from 0 to 1")
    return values * len(reading.problem) if len(values) == 1 else values


def _ends(found: Probability, places: int | None) -> tuple[str, str]:
    """Rounded outwards to this many digits, or exact."""
    if places is None:
        return exact_text(found.lower), exact_text(found.upper)
    return (
        scientific(*found.lower.as_integer_ratio(), up=False, places=places),
        scientific(*found.upper.as_integer_ratio(), up=True, places=places),
    )


def _fields(found: Probability, full: bool) -> dict[str, object]:
    lower, upper = _ends(found, None if full else _JSON_PLACES)
    return {
        "lower": lower,
        "upper": upper,
        "exact": found.exact,
        "method": found.method,
        "eps": answering.eps_field(found.eps),
        "log10": found.log10 if found.upper else None,
    }


def _text(found: Probability, full: bool, complete: bool) -> str:
    (a, b), (c, d) = found.lower.as_integer_ratio(), found.upper.as_integer_ratio()
    lower, upper = _ends(found, None if full else answering.places_to_part(a * d, c * b))
    if not complete:
        return f"between {lower} and {upper} (the best so far)"
    if not found.exact:
        return f"between {lower} and {upper} (ε = {exact_text(found.eps)})"
    if lower == upper:
        return f"exactly {lower}"
    return f"between {lower} and {upper} (exact: --full shows the fraction)"
