"""The flags that pose a constraint, with their numbers read as the file spells its own."""

import argparse
import re
from dataclasses import replace
from fractions import Fraction

from fptas.model.errors import InputError, excerpt
from fptas.model.integers import exact_dot
from fptas.model.numbers import exact_number
from fptas.model.problem import SENSES, UNBOUNDED, Problem, unequal_refusal
from fptas.model.reading import Reading, brief
from fptas.readers.cells.numbers import spellings, spelt_number
from fptas.readers.cells.units import same_unit, split_unit
from fptas.readers.guesses import Evidence, Way, settle


def add_constraint_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the constraint (default: the file's)").add_argument
    add("--capacity", metavar="C", help="a number, or a share of the total weight such as 50%%")
    add("--sense", choices=SENSES, help="how the weight compares with C (default: le)")
    add("--between", metavar="LOW,HIGH", help="a range that includes both ends")


def constrained(
    reading: Reading, arguments: argparse.Namespace, *, unequal: bool = False
) -> Reading:
    """The reading under the flags' constraint, or else its own, which may be != if `unequal`."""
    notes = list(reading.notes)
    reading = replace(_with_flags(reading, arguments, notes), notes=tuple(notes))
    if reading.problem.excluded is not None and not unequal:
        raise unequal_refusal()
    return reading


def _with_flags(reading: Reading, arguments: argparse.Namespace, notes: list[str]) -> Reading:
    problem, between = reading.problem, getattr(arguments, "between", None)
    if problem.is_void:
        return reading
    if between is not None:
        if arguments.capacity is not None or arguments.sense:
            raise InputError("--between stands in place of --capacity and --sense")
        if len(ends := split_values(between, reading.decimal)) != 2:
            raise InputError("--between takes two numbers, as in --between 10,20 or '1,5;2,5'")
        low, high = (flag_number(end, "--between", reading, arguments, notes) for end in ends)
        if low > high:
            raise InputError("--between takes the lower end first")
        return replace(reading, problem=problem.asking((low, high)))
    capacity = problem.posed_capacity
    if arguments.capacity is not None:
        capacity = flag_number(arguments.capacity, "--capacity", reading, arguments, notes)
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


def flag_number(
    text: str, flag: str, reading: Reading, arguments: argparse.Namespace, notes: list[str]
) -> Fraction:
    """A number with the file's decimal mark and perhaps its unit, or a percentage of the total."""
    number, unit = split_unit(text)
    mark = arguments.decimal or _mark_of(number, flag, reading, notes)
    value = exact_number(spelt_number(number, flag, mark), flag)
    if unit == "%":
        if reading.unit == "%" and (total := _total(reading.problem, flag)) != reading.whole:
            raise InputError(
                f"{flag}: {excerpt(text)} is ambiguous, as the weights are percentages that do not "
                f"add up to 100: write {brief(value * reading.whole / 100)} for that weight, or "
                f"{brief(value * total / 100)} for that share of their total"
            )
        return value * _total(reading.problem, flag) / 100
    if unit and not same_unit(unit, reading.unit):
        known = f"are in {excerpt(reading.unit)}" if reading.unit else "have none"
        raise InputError(
            f"{flag}: {excerpt(text)} has a unit, and the weights {known}: give a plain number"
        )
    return value


def _mark_of(number: str, flag: str, reading: Reading, notes: list[str]) -> str | None:
    """The file's, unless only a decimal point brings a number such as 3.125 among its sums."""
    point, comma = spellings(number)
    if reading.decimal != "comma" or "." not in number or not (point and comma):
        return reading.decimal
    problem = reading.problem
    small, large = (abs(exact_number(each, flag)) * problem.scale for each in (point, comma))
    sizes = abs(problem.weights.astype(object))
    is_beyond = (problem.bounds != UNBOUNDED).all() and large > exact_dot(sizes, problem.bounds)
    evidence = Evidence.PROOF if is_beyond and small >= min(sizes, default=0) else Evidence.HINT
    ways = (
        Way(f"{comma}, by the file's decimal comma", comma),
        Way(f"{point}, with a decimal point", point.replace(".", ",")),
    )
    return "point" if settle(f"{flag} {number}", *ways, evidence, notes) else "comma"


def _total(problem: Problem, flag: str) -> Fraction:
    """The weight of taking everything."""
    if (problem.bounds == UNBOUNDED).any() or (problem.weights < 0).any():
        raise InputError(
            f"{flag}: a percentage of the total needs items that are bounded, and neither negative "
            "nor negated: give a number"
        )
    return Fraction(problem.offset + exact_dot(problem.weights, problem.bounds), problem.scale)
