"""The table of formats, and the path from a file name to a problem."""

import os
from collections.abc import Callable
from dataclasses import replace
from importlib import import_module
from pathlib import Path

from fptas.model.bounds import exact_bounds
from fptas.model.columns import is_single
from fptas.model.errors import InputError, excerpt
from fptas.model.problem import Problem
from fptas.model.reading import Reading
from fptas.readers.choices import DECIMALS, Choices
from fptas.readers.detection import detect
from fptas.readers.document import Document
from fptas.readers.files.decoding import decode
from fptas.readers.files.source import is_workbook, load

# Each format's module and function. A reader is imported when its format is met.
_READERS = {
    "kplib": ("lists.benchmarks", "read_kplib"),
    "pisinger": ("lists.benchmarks", "read_pisinger"),
    "pisinger-csv": ("lists.benchmarks", "read_pisinger_csv"),
    "jooken": ("lists.benchmarks", "read_jooken"),
    "opb": ("constraints.opb", "read_opb"),
    "latte": ("constraints.latte", "read_latte"),
    "csv": ("tables.table", "read_table"),
    "list": ("lists.bare_list", "read_list"),
    "json": ("lists.native", "read_json"),
    "workbook": ("tables.table", "read_table"),
    "lp": ("constraints.programs", "read_lp"),
    "mps": ("constraints.programs", "read_mps"),
}
FORMATS = tuple(_READERS)

_TABLES = ("csv", "workbook")
# A list or a table without a header can start just like these.
_NUMBERS_ONLY = ("kplib", "pisinger", "jooken", "latte")
_OTHER_READINGS = (
    ". If it is another format: --format list takes every number as a weight, --column picks "
    "from a table, and --decimal point reads a line such as 1 234 as one number."
)


def read_problem(
    source: str | Path,
    *,
    format: str | None = None,
    instance: int | None = None,
    sheet: str | int | None = None,
    header: bool | None = None,
    column: str | int | None = None,
    bound_column: str | int | None = None,
    lower_column: str | int | None = None,
    unit_column: str | int | None = None,
    name_column: str | int | None = None,
    probability_column: str | int | None = None,
    bounds: object = None,
    encoding: str | None = None,
    decimal: str | None = None,
    names: bool = False,
    probabilities: bool | None = False,
) -> Reading:
    """Read a file, or standard input for "-". The options are the flags of the same names.

    `names` and `probabilities` ask for those too. `probabilities=None` takes only valid ones.
    """
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {type(source).__name__}")
    _check_choice("--format", format, FORMATS)
    _check_choice("--decimal", decimal, DECIMALS)
    if instance is not None and (not isinstance(instance, int) or instance < 1):
        raise InputError(f"--instance: {excerpt(instance)} is not a whole number ≥ 1")
    if header not in (None, True, False):
        raise InputError(f"header: {excerpt(header)} is not True, False or None")
    _check_bounds(bounds)
    choices = Choices(
        format,
        instance,
        _text(sheet),
        header,
        column=_text(column),
        bound_column=_text(bound_column),
        lower_column=_text(lower_column),
        unit_column=_text(unit_column),
        name_column=_text(name_column),
        probability_column=_text(probability_column),
        bounds=bounds,
        decimal=decimal,
        names=names or name_column is not None,
        probabilities=probabilities,
    )
    name = "standard input" if source == "-" else str(source)
    hint = ""
    try:
        document, format = _open(load(source), encoding, choices)
        name += f" (read as {format})"
        _check_flags_apply(choices, format)
        if choices.format is None and format in _NUMBERS_ONLY:
            hint = _OTHER_READINGS
        problem = _reader(format)(document)
        hint = ""
        if bounds is not None and format not in (*_TABLES, "mps"):
            problem = _bounded(problem, bounds)
    except InputError as error:
        raise InputError(f"{name}: {error}{hint}") from None
    notes = tuple(dict.fromkeys(document.notes))
    return Reading(
        problem,
        format,
        notes,
        document.names,
        document.probabilities,
        document.decimal,
        document.unit,
    )


def _open(data: bytes, encoding: str | None, choices: Choices) -> tuple[Document, str]:
    document = Document("", choices, choices.decimal)
    if is_workbook(data):
        from fptas.readers.tables.workbook import open_workbook

        if choices.format not in (None, *_TABLES):
            raise InputError(f"this is a workbook, so --format {choices.format} does not apply")
        open_workbook(data, document)
        return document, "workbook"
    if choices.format == "workbook":
        raise InputError("this is not an xlsx, xls or ods workbook")
    document.text = decode(data, encoding, document.notes)
    if not document.text or document.text.isspace():
        raise InputError("it is empty")
    return document, choices.format or detect(document)


def _reader(format: str) -> Callable[[Document], Problem]:
    module, function = _READERS[format]
    reader: Callable[[Document], Problem] = getattr(
        import_module(f"fptas.readers.{module}"), function
    )
    return reader


def _text(given: object) -> str | None:
    return None if given is None else str(given)


def _check_choice(flag: str, value: str | None, choices: tuple[str, ...]) -> None:
    if value is not None and value not in choices:
        raise InputError(f"{flag}: {excerpt(value)} is not one of {', '.join(choices)}")


def _check_bounds(bounds: object) -> None:
    if bounds is None:
        return
    if not is_single(bounds) or (
        isinstance(bounds, str) and len(bounds.replace(",", " ").split()) > 1
    ):
        raise InputError("--bounds takes one value for a file; a list goes with --weights")
    exact_bounds([bounds], 1, lambda _: "--bounds")


def _bounded(problem: Problem, bounds: object) -> Problem:
    if (problem.bounds != 1).any() or problem.least is not None:
        raise InputError("--bounds does not apply: the file holds its own bounds")
    return replace(problem, bounds=exact_bounds(bounds, len(problem), str)[1])


def _check_flags_apply(choices: Choices, format: str) -> None:
    if format != "pisinger-csv" and choices.instance not in (None, 1):
        raise InputError("--instance: the file holds only one instance")
    if format != "workbook" and choices.sheet is not None:
        raise InputError("--sheet applies only to a workbook")
    if format not in _TABLES and (
        flags := choices.table_flags() + ["--header"] * bool(choices.header)
    ):
        raise InputError(f"{flags[0]} applies only to the csv format and to workbooks")
    if format not in (*_TABLES, "list") and choices.decimal == "comma":
        raise InputError(
            "--decimal comma applies only to the csv and list formats, and to workbooks"
        )
    if format in ("opb", "latte", "lp") and choices.bounds is not None:
        raise InputError("--bounds does not apply: the file holds its own bounds")
