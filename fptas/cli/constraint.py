"""The flags that pose a constraint, with their numbers read as the file spells its own."""

import argparse
import re
from dataclasses import replace
from fractions import Fraction

from fptas.model.errors import InputError, excerpt
from fptas.model.integers import exact_dot
from fptas.model.numbers import exact_number
from fptas.model.problem import SENSES, UNBOUNDED, Problem, unequal_refusal
from fptas.model.reading import Reading
from fptas.readers.cells.numbers import spelt_number
from fptas.readers.cells.units import same_unit, split_unit


def add_constraint_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the constraint (default: the file's)").add_argument
    add("--capacity", metavar="C", help="a number, or a share of the total weight such as 50%%")
    add("--sense", choices=SENSES, help="how the weight compares with C (default: le)")
    add("--between", metavar="LOW,HIGH", help="a range that includes both ends")


def constrained(
    reading: Reading, arguments: argparse.Namespace, *, unequal: bool = False
) -> Reading:
    """The reading under the flags' constraint, or else its own, which may be != if `unequal`."""
    reading = _with_flags(reading, arguments)
    if reading.problem.excluded is not None and not unequal:
        raise unequal_refusal()
    return reading


def _with_flags(reading: Reading, arguments: argparse.Namespace) -> Reading:
    problem, between = reading.problem, getattr(arguments, "between", None)
    if between is not None:
        if arguments.capacity is not None or arguments.sense:
            raise InputError("--between stands in place of --capacity and --sense")
        if len(ends := split_values(between, reading.decimal)) != 2:
            raise InputError("--between takes two numbers, as in --between 10,20 or '1,5;2,5'")
        low, high = (flag_number(end, "--between", reading) for end in ends)
        if low > high:
            raise InputError("--between takes the lower end first")
        return replace(reading, problem=problem.asking((low, high)))
    capacity = problem.posed_capacity
    if arguments.capacity is not None:
        capacity = flag_number(arguments.capacity, "--capacity", reading)
    if capacity is None:
        raise InputError("the input has no capacity: give --capacity or --between")
    return replace(reading, problem=problem.asking(capacity, arguments.sense or problem.sense))


def split_values(text: str, decimal: str | None = None) -> list[str]:
    """Commas separate the values, unless semicolons do, or spaces beside a decimal comma."""
    if ";" in (text := text.strip()):
        return re.split(r"\s*;\s*", text)
    if decimal == "comma" and re.search(r"\s", text):
        return re.split(r"\s*,\s+|\s+", text)
    return re.split(r"\s*,\s*|\s+", text) if text else []


def flag_number(text: str, flag: str, reading: Reading) -> Fraction:
    """A number with the file's decimal mark and perhaps its unit, or a percentage of the total."""
    number, unit = split_unit(text)
    value = exact_number(spelt_number(number, flag, reading.decimal), flag)
    if unit == "%":
        if reading.unit == "%" and (total := _total(reading.problem, flag)) != 100:
            raise InputError(
                f"{flag}: {excerpt(text)} is ambiguous, as the weights are percentages that do not "
                f"add up to 100: write {number} for that weight, or {value * total / 100} for that "
                "share of their total"
            )
        return value * _total(reading.problem, flag) / 100
    if unit and not same_unit(unit, reading.unit):
        known = f"are in {excerpt(reading.unit)}" if reading.unit else "have none"
        raise InputError(
            f"{flag}: {excerpt(text)} has a unit, and the weights {known}: give a plain number"
        )
    return value


def _total(problem: Problem, flag: str) -> Fraction:
    """The weight of taking everything."""
    if (problem.bounds == UNBOUNDED).any() or (problem.weights < 0).any():
        raise InputError(
            f"{flag}: a percentage of the total needs items that are bounded, and neither negative "
            "nor negated: give a number"
        )
    return Fraction(problem.offset + exact_dot(problem.weights, problem.bounds), problem.scale)
