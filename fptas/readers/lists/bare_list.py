"""Nothing but weights: one a line, or several with separators between them."""

import re
from array import array
from collections.abc import Sequence
from itertools import islice

import numpy as np

from fptas.model import limits
from fptas.model.errors import InputError, excerpt
from fptas.model.integers import exact_sum
from fptas.model.problem import Problem, make_problem
from fptas.readers.cells.numbers import is_number, measured_column
from fptas.readers.cells.units import split_unit
from fptas.readers.document import Document, note_gaps, numbered_header
from fptas.readers.guesses import Way, ambiguous, warning

_SEPARATOR = re.compile("[ \t,;]")
_BLOCK = 1 << 18


def read_list(document: Document) -> Problem:
    _check_length(document)
    if document.may_be_printed():
        from fptas.readers.lists.printed import is_printed, read_printed

        if is_printed(document.text):
            return read_printed(document)
    cells, lines = [], array("i")
    for number, line in document.content():
        cells.append(line.rstrip(",; \t") if line[-1] in ",;" else line)
        lines.append(number)
    if not cells:
        raise InputError("it holds no numbers")
    note_gaps(lines, document)
    delimiter = ""
    several = [
        index
        for index, cell in enumerate(cells)
        if not cell.isdigit() and _SEPARATOR.search(split_unit(cell)[0]) and not _is_quoted(cell)
    ]
    if several and not _one_a_line(cells, lines, several, document):
        delimiter = _delimiter(cells, lines, several, document)
        cells, lines = _split(cells, lines, delimiter)
    if '"' in document.text:
        cells = [cell[1:-1] if _is_quoted(cell) else cell for cell in cells]

    if not delimiter and cells[0] == "0" and len(cells) > 1 and _may_have_header(document):
        raise numbered_header(lines[0], "0")

    def place(index: int) -> str:
        return f"line {lines[index]}" + (f", item {index + 1}" if delimiter else "")

    if "" in cells:
        raise InputError(f"{place(cells.index(''))}: the weight is empty")
    problem = make_problem(measured_column(cells, place, document, delimiter), weight_place=place)
    last = int(problem.weights[-1]) if len(problem) > 2 else 0
    if last and not delimiter and exact_sum(problem.weights) == 2 * last:
        total = Way("a total, as it equals the sum of the others", f"--skip {lines[-1]}")
        document.notes.append(warning(f"line {lines[-1]}", "an item", total))
    return problem


def _may_have_header(document: Document) -> bool:
    return document.choices.format is None and document.choices.header is None


def _check_length(document: Document) -> None:
    """Refuse too many numbers before any is split off. Lines have been counted already."""
    text = document.text
    if len(text) <= 2 * limits.MAX_ITEMS:
        return
    if all(len(line) < 100 and is_number(line) for _, line in islice(document.content(), 10)):
        return
    numbers = 0
    for start in range(0, len(text), _BLOCK):
        block = text[start - 1 : start + _BLOCK] if start else " " + text[:_BLOCK]
        codes = np.frombuffer(block.encode(errors="replace"), np.uint8)
        gaps = (codes <= ord(" ")) | (codes == ord(",")) | (codes == ord(";"))
        numbers += int(np.count_nonzero(gaps[:-1] > gaps[1:]))
        if numbers > limits.MAX_ITEMS:
            raise InputError(f"it has too many items: the limit is {limits.MAX_ITEMS:,}")


def _is_quoted(cell: str) -> bool:
    return cell[:1] == '"' == cell[-1:] and cell.count('"') == 2


def _one_a_line(
    cells: list[str], lines: Sequence[int], several: list[int], document: Document
) -> bool:
    """Whether the commas and spaces belong to the numbers, as in 1,5 and 1 234."""
    if not all(is_number(cells[index]) for index in several):
        return False
    first = cells[several[0]]
    if len(cells) == 1 and len(_SEPARATOR.findall(first)) > 1:
        return False
    if document.decimal:
        return True
    # Tables and wrapped lists have a short line only at the end.
    ragged = len(several) < len(cells) - (several[-1] != len(cells) - 1)
    if ragged and not any(" " in cells[index] for index in several):
        return True
    if document.choices.format == "list":
        return False
    raise ambiguous(
        f"line {lines[several[0]]}: {excerpt(first)}",
        Way("one number", "--decimal point or --decimal comma"),
        Way("a table", "--column with a number"),
        Way("several weights", "--format list"),
    )


def _delimiter(
    cells: list[str], lines: Sequence[int], several: list[int], document: Document
) -> str:
    place = f"line {lines[several[0]]}: {excerpt(cells[several[0]])}"
    if len(cells) > 1 and document.choices.format is None:
        raise InputError(
            f"{place} is not one number: pass --column with a number if this is a table, "
            "or --format list if every number is a weight"
        )
    text = "\n".join(cells)
    if ";" in text:
        return ";"
    if "\t" in text and " " not in text and ",\t" not in text:
        return "\t"
    if not re.search("[ \t]", text):
        return ","
    if re.search(r"[0-9],[0-9]", text) and not document.decimal:
        raise InputError(
            f"{place} is ambiguous, as both spaces and commas stand between digits: use one "
            "separator, or pass --decimal if the commas belong to the numbers"
        )
    return " "


def _split(
    cells: list[str], lines: Sequence[int], delimiter: str
) -> tuple[list[str], "array[int]"]:
    pattern = re.compile(r"[ \t]*+,[ \t]++|[ \t]++,?" if delimiter == " " else delimiter)
    parts: list[str] = []
    places = array("i")
    for cell, line in zip(cells, lines, strict=True):
        if delimiter in ", " and (match := re.search(r"[0-9][, ]0[0-9][0-9]\b", cell)):
            raise InputError(
                f"line {line}: {excerpt(match[0])} looks like a thousands separator: "
                "write one number a line"
            )
        row = pattern.split(cell)
        parts += map(str.strip, row)
        places.extend([line] * len(row))
    return parts, places
