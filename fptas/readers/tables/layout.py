"""A table's delimiter and header, found from its first rows."""

import re
from dataclasses import dataclass
from itertools import pairwise

from fptas.model import limits
from fptas.model.errors import InputError, excerpt
from fptas.readers.cells.numbers import is_missing, is_number, looks_like_value
from fptas.readers.cells.units import is_unit, split_unit
from fptas.readers.document import Document
from fptas.readers.flags import SEPARATORS, checked_separator
from fptas.readers.guesses import Way, ambiguous
from fptas.readers.tables import headings
from fptas.readers.tables.rows import DECLARATION, Row, has_row_names, is_comment, rows

ONE_COLUMN = SEPARATORS["none"]

_DELIMITERS = ("\t", ";", ",", "|", " ", ONE_COLUMN)  # the earlier wins a tie
_SAMPLE_ROWS = 100
_SAMPLE_CELLS = 20_000
_NO_UNIT = re.compile(r"[-–]?|\(?\D{0,4}000s?\)?")  # or thousands


@dataclass(frozen=True)
class Layout:
    """`above`, `header` and `sample` are the first rows that are not empty."""

    delimiter: str
    above: list[Row]
    header: Row | None
    sample: list[Row]
    has_named_column: bool
    is_cut: bool  # whether more rows may follow the sample
    units: Row | None = None  # a second row of the header

    def fit(self) -> float:
        """The share of the sample that has a number and the width of the first row."""
        if not self.sample:
            return 0.0
        width = len((self.header or self.sample[0])[1])
        fitting = [len(row) == width and any(map(is_number, row)) for _, row in self.sample]
        return sum(fitting) / len(fitting)

    def reach(self) -> float:
        """Below 1 if most rows are passed over, as when only a footnote splits into numbers."""
        return min(len(self.sample) / max(len(self.above), 1), 1)


def find_layout(document: Document) -> Layout:
    given = document.delimiter or document.choices.separator
    if not given and (declared := DECLARATION.match(document.text)):
        given = checked_separator(declared[1], "line 1")
    layouts = [
        layout
        for delimiter in given or _DELIMITERS
        if (layout := _layout(document, delimiter)) and (given or _is_plausible(layout))
    ]
    if not layouts:
        cause = next((f": line {at[0]} {why}" for at, why in document.unsure.items()), "")
        way = "" if document.delimiter else ": pass --separator, or name the format with --format"
        raise InputError(f"no column of numbers is found{cause}{way}")
    if given:
        return layouts[0]
    if indexed := [layout for layout in layouts if _is_indexed(layout)]:
        return max(indexed, key=Layout.fit)
    best = max(layouts, key=lambda layout: (layout.has_named_column, layout.fit() * layout.reach()))
    single = layouts[-1]
    if single.delimiter != ONE_COLUMN or single.fit() < 1 or document.choices.column is not None:
        return best
    if document.decimal:
        return single
    split = [
        (line, row[0]) for line, row in single.sample if re.search("[, ]", split_unit(row[0])[0])
    ]
    if split and any(_rivals(layout, single) for layout in layouts):
        raise ambiguous(
            f"line {split[0][0]}: {excerpt(split[0][1])}",
            Way("one number", "--decimal point or --decimal comma"),
            Way("two columns", "--column"),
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
    is_cut = len(sample) == _SAMPLE_ROWS or sum(len(row) for _, row in sample) > _SAMPLE_CELLS
    if document.choices.header is False:
        return Layout(delimiter, [], None, sample, False, is_cut) if sample else None
    cells = [row for _, row in sample]
    named = at = _named_header(cells, document.choices.column, delimiter)
    if at is None:
        if (first := _first_data_row(cells)) is None:
            return None
        if document.choices.header and not first:
            at = 0
        elif first and (len(cells[first - 1]) > 1 or len(cells[first]) == 1):
            at, width = first - 1, max(len(cells[first]), 2)
            while at and _is_below_header(cells[at], cells[first]):
                at -= 1
            at = at if _filled(cells[at]) >= width else first - 1
        else:
            return Layout(delimiter, sample[:first], None, sample[first:], False, is_cut)
    has_units = at + 2 < len(cells) and _is_row_of_units(cells[at + 1])
    units = sample[at + 1] if has_units and not document.choices.keeps(sample[at + 1][0]) else None
    body = sample[at + 1 + bool(units) :]
    if not body and named is None:
        return None
    return Layout(delimiter, sample[:at], sample[at], body, named is not None, is_cut, units)


def _is_below_header(row: list[str], item: list[str]) -> bool:
    """A row of units; or one such as 'Shelter,', which leaves all the numbers without a name."""
    names = (name for name, cell in zip(row, item, strict=False) if is_number(cell))
    return _is_row_of_units(row) or (len(row) == len(item) > 1 and not any(map(str.strip, names)))


def _is_row_of_units(row: list[str]) -> bool:
    """Such as ',kg,pcs' or '(name),(€000)'. An item's row would have a name, or a number."""
    if len(row) > 1 and not row[0] and all(_NO_UNIT.fullmatch(cell.strip()) for cell in row):
        return True
    cells = [cell.strip() for cell in row if not is_missing(cell)]
    bare = [cell.strip("()[]").removeprefix("in ") for cell in cells]
    if all(re.fullmatch(r"[(\[].*[)\]]", cell) for cell in cells):
        return len(cells) > 1 or not all(map(is_number, bare))
    is_unnamed = is_missing(row[0]) or is_unit(bare[0]) or headings.has(row[0], headings.UNIT)
    has_unit = any(map(is_unit, bare[bool(row[1:]) and not is_missing(row[0]) :]))
    return is_unnamed and has_unit and not any(map(is_number, cells))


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
        if any(map(looks_like_value, row)) and not _is_numbered_header(row):
            return at
    return None


def _is_numbered_header(row: list[str]) -> bool:
    """Such as 'name,2024', or the ',0' that pandas writes above unnamed columns."""
    return row[:2] == ["", "0"] or headings.words(row[0]) in ("id", "item", "name")


def _filled(row: list[str]) -> int:
    return sum(1 for cell in row if cell.strip())
