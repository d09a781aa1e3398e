"""A header that starts with #: NumPy's savetxt writes one, and '#' may name the row numbers."""

import re

from fptas.readers.cells.numbers import is_number
from fptas.readers.document import Document
from fptas.readers.tables import headings

_START = re.compile(r"(?:#.{0,999}\n){0,20}?(#.{1,999})\n([^#\n].{0,999})\n([^#\n].{0,999})")


def commented_header(text: str) -> re.Match[str] | None:
    """The last of the opening comments, if it names the columns of the two rows below it."""
    if not (start := _START.match(text)):
        return None
    delimiter = next((each for each in "\t;," if each in start[1]), None)
    names = (start[1] if delimiter else start[1][1:]).split(delimiter)
    rows = [line.split(delimiter) for line in start.groups()[1:]]
    weights = headings.weight_columns(names, exactly=True)
    if not weights or any(len(row) != len(names) or not is_number(row[weights[0]]) for row in rows):
        return None
    has_bounds = any(headings.has(name, headings.QUANTITY | headings.BOUND) for name in names)
    values = headings.AMOUNT | headings.PROFIT
    if not (has_bounds or any(headings.is_label(n) or headings.has(n, values) for n in names)):
        return None  # prose, such as '# random weights'
    size = rows[0][0].strip()
    if len(names) == 2 and not has_bounds and delimiter in (None, "\t") and size.isdecimal():
        below = text[start.end(2) :].strip()
        is_solved = {*below.rpartition("\n")[2].split()} <= {"0", "1"}
        if below.count("\n") + 1 in (int(size), int(size) + is_solved):
            return None  # Pisinger's `n C`, above n rows and perhaps a solution
    return start


def uncomment_header(document: Document) -> None:
    """A column that is called just # is left unnamed, like the index of pandas."""
    text = document.text
    if header := commented_header(text):
        document.text = text[: header.start(1)] + text[header.start(1) + 1 :]
