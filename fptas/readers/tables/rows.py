"""A table's text, split into rows and cells."""

import csv
import re
from collections.abc import Iterator
from itertools import islice

from fptas.model import limits
from fptas.model.errors import InputError
from fptas.readers.cells.numbers import is_number
from fptas.readers.document import COMMENT, Document

DECLARATION = re.compile(r'(?i)"?sep=(.)"?[ ,;\t]*\n')

Row = tuple[int, list[str]]  # the line on which it ends, and its cells


def span(line: int, row: list[str]) -> range:
    """The lines of a row, as a quoted cell may hold line ends."""
    return range(line - "".join(row).count("\n"), line + 1)


def rows(document: Document, delimiter: str, *, strict: bool = True) -> Iterator[Row]:
    reader = csv.reader(
        _lines(document, delimiter), delimiter=delimiter, skipinitialspace=True, strict=strict
    )
    last = 0
    try:
        for row in reader:
            last = reader.line_num
            if row:
                yield last, row
    except csv.Error as error:
        if strict:
            cause = "a quote is out of place or never closed"
            if "limit" in str(error):
                limit = csv.field_size_limit()
                cause = f"a quote is open, or a cell passes the limit of {limit:,} characters"
            raise InputError(f"line {last + 1}: {cause}") from None


def _lines(document: Document, delimiter: str) -> Iterator[str]:
    lines = document.lines()
    if not document.delimiter and DECLARATION.match(document.text):
        next(lines)
        yield "\n"
    padded_quote = re.compile(f'(?<=") ++(?={re.escape(delimiter)})')
    for number, line in enumerate(lines, 1):
        if len(line) > limits.MAX_ROW_LENGTH:
            raise InputError(
                f"line {number} is too long: the limit is {limits.MAX_ROW_LENGTH:,} characters"
            )
        if delimiter == " ":
            line = line.strip().replace("\t", " ")
        elif '" ' in line:
            line = padded_quote.sub("", line)
        yield line.rstrip(" ") + "\n"


def is_comment(row: list[str], delimiter: str) -> bool:
    if len(row) > 1:
        return delimiter == " " and row[0] == "#"
    return COMMENT.match(row[0]) is not None


def has_row_names(document: Document, sample: list[Row], delimiter: str) -> bool:
    """Whether each row starts with a name that the header lacks, as R's write.table has it."""
    if len(sample) < 2 or document.delimiter or any(map(is_number, sample[0][1])):
        return False
    header, *body = (cells for _, cells in sample)
    if any(len(row) != len(header) + 1 for row in body):
        return False
    lines = [line for _, line in islice(document.content(), len(sample))]
    if not any(row[-1] for row in body):  # a stray delimiter, unless only row numbers are quoted
        return delimiter == "\t" and all(
            re.match(rf'"{number}"\t[-\d]', line) for number, line in enumerate(lines[1:], 1)
        )
    quoted = all(line.startswith('"') for line in lines)
    if quoted and delimiter in "\t ":
        return True
    # Where pandas prints a table, it indents the header and counts from 0.
    first = 0 if delimiter == document.text[0] == " " and body[0][0] == "0" else 1
    numbered = all(row[0] == str(number) for number, row in enumerate(body, first))
    # An unquoted 1,5 or 1 500 also has one part more than its header.
    split = delimiter == "," or (
        delimiter == " " and first == 1 and any(re.match(r"\d{3}\b", row[-1]) for row in body)
    )
    return numbered and (quoted or not split)
