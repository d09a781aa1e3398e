"""The table of formats, and the path from a file name to a problem."""

import argparse
import os
from importlib import import_module
from pathlib import Path

from fptas.model.errors import InputError
from fptas.model.problem import Problem, size_refusal
from fptas.model.reading import Reading
from fptas.readers.detection import detect
from fptas.readers.document import Document
from fptas.readers.files.decoding import decode
from fptas.readers.files.source import is_workbook, load
from fptas.readers.flags import Choices, make_choices, options_from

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
    separator: str | None = None,
    header: bool | None = None,
    skip: object = None,
    keep: object = None,
    blanks: str | None = None,
    as_saved: bool = False,
    column: str | int | None = None,
    bound_column: str | int | None = None,
    lower_column: str | int | None = None,
    unit_column: str | int | None = None,
    name_column: str | int | None = None,
    probability_column: str | int | None = None,
    probability_scale: int | None = None,
    bounds: object = None,
    encoding: str | None = None,
    decimal: str | None = None,
    names: bool = False,
    probabilities: bool | None = False,
) -> Reading:
    """Read a file, or standard input for "-". The options are the flags of the same names.

    `names` and `probabilities` ask for those too. `probabilities=None` takes only valid ones.
    """
    options = dict(locals())
    return read_document(options.pop("source"), make_choices(options))[0]


def read_from_arguments(
    source: str | Path,
    namespace: argparse.Namespace,
    *,
    names: bool = False,
    probabilities: bool | None = False,
    sized: bool = False,
) -> Reading:
    """A file that limits the number of items taken is refused, unless the command is `sized`."""
    options = options_from(namespace, names=names, probabilities=probabilities)
    reading = read_problem(source, **options)
    if reading.size and not sized:
        raise size_refusal()
    return reading


def read_document(source: str | Path, choices: Choices) -> tuple[Reading, Document]:
    """The document tells how the reading came about."""
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {type(source).__name__}")
    name, hint = "standard input" if source == "-" else str(source), ""
    try:
        document, format = _open(load(source), choices)
        name += f" (read as {format})"
        is_table = format in _TABLES or (format == "json" and document.holds_records())
        _check_flags_apply(choices, format, is_table)
        if choices.format is None and format in _NUMBERS_ONLY:
            hint = _OTHER_READINGS
        module, function = _READERS[format]
        problem: Problem = getattr(import_module(f"fptas.readers.{module}"), function)(document)
        hint = ""
        if choices.bounds is not None and not is_table and format != "mps":
            if (problem.bounds != 1).any() or problem.least is not None:
                raise InputError("--bounds does not apply: the file holds its own bounds")
            problem = problem.bounded(choices.bounds, str)
    except InputError as error:
        raise InputError(f"{name}: {error}{hint}") from None
    return document.reading(problem, format), document


def _open(data: bytes, choices: Choices) -> tuple[Document, str]:
    document = Document("", choices, choices.decimal)
    if is_workbook(data):
        from fptas.readers.tables.workbook import open_workbook

        if choices.format not in (None, *_TABLES):
            raise InputError(f"this is a workbook, so --format {choices.format} does not apply")
        open_workbook(data, document)
        return document, "workbook"
    if choices.format == "workbook":
        raise InputError("this is not an xlsx, xls or ods workbook")
    document.text, document.found["encoding"] = decode(data, choices.encoding, document.notes)
    if not document.holds_records():  # those are skipped as the rows of a table
        document.drop_skipped_lines()
    if not document.text or document.text.isspace():
        raise InputError("it is empty")
    return document, choices.format or detect(document)


def _check_flags_apply(choices: Choices, format: str, is_table: bool) -> None:
    if format != "pisinger-csv" and choices.instance not in (None, 1):
        raise InputError("--instance: the file holds only one instance")
    if format != "workbook" and choices.sheet is not None:
        raise InputError("--sheet applies only to a workbook")
    if not is_table and (flags := choices.table_flags()):
        raise InputError(f"{flags[0]} applies only to the csv format and to workbooks")
    if format not in (*_TABLES, "list") and choices.decimal == "comma":
        raise InputError(
            "--decimal comma applies only to the csv and list formats, and to workbooks"
        )
    if format in ("opb", "latte", "lp") and choices.bounds is not None:
        raise InputError("--bounds does not apply: the file holds its own bounds")
