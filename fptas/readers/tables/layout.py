"""A table's delimiter and header, found from its first rows."""

import re
from dataclasses import dataclass
from itertools import pairwise

from fptas.model import limits
from fptas.model.errors import InputError, excerpt
from fptas.readers.cells.numbers import is_number
from fptas.readers.cells.units import split_unit
from fptas.readers.document import Document
from fptas.readers.tables import headings
from fptas.readers.tables.rows import DECLARATION, Row, has_row_names, is_comment, rows

ONE_COLUMN = "\x1f"  # a delimiter that splits nothing

_DELIMITERS = ("\t", ";", ",", "|", " ", ONE_COLUMN)  # the earlier wins a tie
_SAMPLE_ROWS = 100
_SAMPLE_CELLS = 20_000


@dataclass(frozen=True)
class Layout:
    """`above`, `header` and `sample` are the first rows that are not empty."""

    delimiter: str
    above: list[Row]
    header: Row | None
    sample: list[Row]
    has_named_column: bool

    def fit(self) -> float:
        """The share of the sample that has a number and the width of the first row."""
        if not self.sample:
            return 0.0
        width = len((self.header or self.sample[0])[1])
        fitting = [len(row) == width and any(map(is_number, row)) for _, row in self.sample]
        return sum(fitting) / len(fitting)


def find_layout(document: Document) -> Layout:
    if document.delimiter:
        if layout := _layout(document, document.delimiter):
            return layout
        raise InputError("no column of numbers is found")
    declared = DECLARATION.match(document.text)
    if declared and (declared[1].isalnum() or declared[1] in '".-'):
        raise InputError(f"line 1: {excerpt(declared[1])} cannot separate cells")
    layouts = [
        layout
        for delimiter in (declared[1] if declared else _DELIMITERS)
        if (layout := _layout(document, delimiter)) and (declared or _is_plausible(layout))
    ]
    if not layouts:
        raise InputError("no column of numbers is found: name the format with --format")
    if indexed := [layout for layout in layouts if _is_indexed(layout)]:
        return max(indexed, key=Layout.fit)
    best = max(layouts, key=lambda layout: (layout.has_named_column, layout.fit()))
    single = layouts[-1]
    if single.delimiter != ONE_COLUMN or single.fit() < 1 or document.choices.column is not None:
        return best
    if document.decimal:
        return single
    split = [
        (line, row[0]) for line, row in single.sample if re.search("[, ]", split_unit(row[0])[0])
    ]
    if split and any(_rivals(layout, single) for layout in layouts):
        raise InputError(
            f"line {split[0][0]}: {excerpt(split[0][1])} is ambiguous: pass --decimal point or "
            "--decimal comma if it is one number, or --column if these are columns"
        )
    return single if single.header and not split else best


def _is_indexed(layout: Layout) -> bool:
    """Whether the header leaves the first column unnamed, as pandas and R do for their index."""
    names = layout.header[1] if layout.header and not layout.above else ["any"]
    return len(names) > 1 and not names[0] and all(names[1:]) and layout.fit() == 1


def _is_plausible(layout: Layout) -> bool:
    """Whether the delimiter splits the first row. One column may be named 'Weight, kg'."""
    cells = (layout.header or layout.sample[0])[1]
    if layout.delimiter != ONE_COLUMN:
        return len(cells) > 1
    return layout.header is None or not re.search("[\t;|]|,(?! )", cells[0])


def _rivals(layout: Layout, single: Layout) -> bool:
    """Whether rows such as 1,5 or 1 500, each a number, also make a table."""
    if layout.delimiter == ",":
        return layout.header is not None or (layout.fit() == 1 and not single.has_named_column)
    all_but_one = 1 - 1 / max(len(layout.sample), 2)
    return layout.delimiter == " " and layout.header is not None and layout.fit() >= all_but_one


def _sample(document: Document, delimiter: str) -> list[Row]:
    """The first rows that hold something; fewer of them if they are very wide."""
    sample: list[Row] = []
    cells = 0
    for line, row in rows(document, delimiter, strict=False):
        if len(row) > limits.MAX_COLUMNS:
            raise InputError(f"line {line} has too many cells: the limit is {limits.MAX_COLUMNS:,}")
        if any(map(str.strip, row)) and not is_comment(row, delimiter):
            sample.append((line, row))
            cells += len(row)
        if len(sample) == _SAMPLE_ROWS or (len(sample) > 4 and cells > _SAMPLE_CELLS):
            break
    return sample


def _layout(document: Document, delimiter: str) -> Layout | None:
    sample = _sample(document, delimiter)
    if has_row_names(document, sample, delimiter):
        sample[0][1].insert(0, "")
    cells = [row for _, row in sample]
    if document.choices.header is False:
        return Layout(delimiter, [], None, sample, False) if sample else None
    at = _named_header(cells, document.choices.column, delimiter)
    if at is not None:
        return Layout(delimiter, sample[:at], sample[at], sample[at + 1 :], True)
    first = _first_data_row(cells)
    if first is None:
        return None
    if document.choices.header and not first:
        return Layout(delimiter, [], sample[0], sample[1:], False) if len(sample) > 1 else None
    if first and (len(cells[first - 1]) > 1 or len(cells[first]) == 1):
        return Layout(delimiter, sample[: first - 1], sample[first - 1], sample[first:], False)
    return Layout(delimiter, sample[:first], None, sample[first:], False)


def _named_header(table: list[list[str]], column: str | None, delimiter: str) -> int | None:
    """The first row that names the weights above a number; failing that, above anything."""
    name = None if column is None or re.fullmatch(r"#\d+|[1-9]\d{0,2}", column) else column

    def weights(row: list[str], exactly: bool) -> list[int]:
        return headings.named(row, name) if name else headings.weight_columns(row, exactly=exactly)

    numeric = [any(map(is_number, row)) for row in table]
    for at, (row, below) in enumerate(pairwise(table)):
        if numeric[at] and any(numeric[:at]):
            continue  # an item that happens to be called 'weight'
        if any(index < len(below) and is_number(below[index]) for index in weights(row, False)):
            return at
    for at, row in enumerate(table):
        if numeric[at]:
            break
        is_title = _filled(row) < max(map(_filled, table[at : at + 2]))
        if not is_title and weights(row, len(row) == 1 or delimiter == " "):
            return at
    return None


def _first_data_row(table: list[list[str]]) -> int | None:
    for at, row in enumerate(table):
        following = table[at + 1] if at + 1 < len(table) else row
        if len(row) == 1 < len(following) and not is_number(row[0]):
            continue  # a title
        if any(map(headings.looks_like_value, row)) and not _is_numbered_header(row):
            return at
    return None


def _is_numbered_header(row: list[str]) -> bool:
    """Such as 'name,2024', or the ',0' that pandas writes above unnamed columns."""
    return row[:2] == ["", "0"] or headings.words(row[0]) in ("id", "item", "name")


def _filled(row: list[str]) -> int:
    return sum(1 for cell in row if cell.strip())
